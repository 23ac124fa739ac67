using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The covariates of the risk sets' items, less their means among the deaths. At the estimates those are also the risk sets' average
/// means, so that little cancels in the information, and exp(xb) does not overflow.
/// </summary>
internal sealed class CentredDesign
{
    private readonly DesignRows rows;

    public CentredDesign(SemiparametricForm form, Table data, RiskSets sets)
    {
        // Factors that only make strata come last, and may have hundreds of indicators that no term needs.
        var full = form.Terms.Covariates;
        int needed = form.Columns.SelectMany(full.Parts).Select(part => part.Variable + 1).DefaultIfEmpty().Max();
        var design = full with { Variables = full.Variables[..needed] };
        rows = design.Bind(data).Take(sets.Rows, sets.Run);
        Columns = [.. form.Columns.Select(column => column < full.Start(needed) ? column : column - (full.Width - design.Width))];
        Centres = new double[Columns.Length + 1];
        Ranges = new double[Columns.Length];
        Measure(sets);
    }

    /// <summary>Where the form's columns stand in a filled tile.</summary>
    public int[] Columns { get; }

    /// <summary>Each column's mean among the deaths, and then the offset's.</summary>
    public double[] Centres { get; }

    /// <summary>Each column's greatest value less its least.</summary>
    public double[] Ranges { get; }

    public Tile CreateTile() => new(rows.OffsetColumn + 1);

    public void Fill(ReadOnlySpan<int> items, Tile tile, bool consecutive = false)
    {
        rows.Fill(items, tile, consecutive);
        for (int c = 0; c < Centres.Length; c++)
        {
            var centre = new Lane(Centres[c]);
            foreach (ref var lane in tile.Lanes(Place(c)))
                lane -= centre;
        }
    }

    /// <summary>The centred linear predictor of a filled tile, from a coefficient for each column.</summary>
    public void Predictor(Tile tile, double[] coefficients, Span<Lane> into)
    {
        tile.Lanes(rows.OffsetColumn).CopyTo(into);
        for (int c = 0; c < Columns.Length; c++)
            Lanes.AddScaled(into, coefficients[c], tile.Lanes(Columns[c]));
    }

    private int Place(int c) => c < Columns.Length ? Columns[c] : rows.OffsetColumn;

    private void Measure(RiskSets sets)
    {
        int width = Centres.Length;
        double[] least = [.. Enumerable.Repeat(double.MaxValue, width)];
        double[] most = [.. Enumerable.Repeat(double.MinValue, width)];
        double[] sums = sets.Run.SumBlocks(sets.Rows.Length, width + 1, (start, end, block) =>
        {
            Tile tile = CreateTile(), work = new(2);
            double[] lows = [.. Enumerable.Repeat(double.MaxValue, width)];
            double[] highs = [.. Enumerable.Repeat(double.MinValue, width)];
            foreach (var items in new RowTiles(start, end))
            {
                rows.Fill(items, tile, consecutive: true);
                work.Resize(items.Length).GatherWeights(0, sets.Weights, items);
                work.Load(1, sets.Deaths.AsSpan(items[0], items.Length));
                Lanes.Multiply(work.Lanes(0), work.Lanes(0), work.Lanes(1));
                block[width] += Lanes.Dot(work.Lanes(0), work.Lanes(1));
                for (int c = 0; c < width; c++)
                {
                    block[c] += Lanes.Dot(work.Lanes(0), tile.Lanes(Place(c)));
                    var (low, high) = Lanes.Range(tile.Lanes(Place(c)));
                    lows[c] = Math.Min(lows[c], low);
                    highs[c] = Math.Max(highs[c], high);
                }
            }
            lock (least)
            {
                for (int c = 0; c < width; c++)
                {
                    least[c] = Math.Min(least[c], lows[c]);
                    most[c] = Math.Max(most[c], highs[c]);
                }
            }
        });
        for (int c = 0; c < width; c++)
            Centres[c] = sums[c] / sums[width];
        for (int c = 0; c < Ranges.Length; c++)
            Ranges[c] = most[c] - least[c];
    }
}
