using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>The columns of a model's terms for one tile of rows, and their derivatives in time. One for each thread.</summary>
internal sealed class TermTile
{
    private readonly Term[] terms;
    private readonly Basis[] bases;
    private readonly int[] basisStarts;
    private readonly int offset;
    private readonly int time;

    public TermTile(ModelTerms model)
    {
        (terms, bases) = (model.Terms, model.Bases);
        offset = model.Covariates.Width;
        int one = offset + 1, next = (time = offset + 2) + 1;
        basisStarts = [.. bases.Select(basis => (next += basis.Count) - basis.Count)];
        Columns = [.. terms.Select(term => term.IsTimeDependentEffect ? next++
            : term.HasTime ? basisStarts[term.Basis] + term.Column : term.HasCovariate ? term.Covariate : one)];
        Values = new(next);
        Slopes = new(next);
        Values[one].Fill(1);
    }

    /// <summary>Where each term stands in <see cref="Values"/> and, if it involves time, in <see cref="Slopes"/>.</summary>
    public int[] Columns { get; }

    public Tile Values { get; }

    public Tile Slopes { get; }

    /// <summary>The column of <see cref="Values"/> that holds ones.</summary>
    public int OneColumn => offset + 1;

    /// <summary>The rows' points on the time axis.</summary>
    public Span<Lane> Time => Values.Lanes(time);

    /// <summary>
    /// Fills the terms for some rows, each at its own point x of the model's time axis. Without x, only the terms free of time.
    /// </summary>
    public void Fill(DesignRows design, ReadOnlySpan<int> rows, double[]? x, bool withSlopes = false)
    {
        design.Fill(rows, Values);
        if (x is null)
            return;
        Values.Gather(time, x, rows);
        FillTimedTerms(withSlopes);
    }

    /// <summary>Fills the terms for some rows, which may repeat, with one point x for each.</summary>
    public void FillAt(DesignRows design, ReadOnlySpan<int> rows, ReadOnlySpan<double> x)
    {
        design.Fill(rows, Values);
        Values.Load(time, x);
        FillTimedTerms(withSlopes: false);
    }

    private void FillTimedTerms(bool withSlopes)
    {
        var slopes = withSlopes ? Slopes.Resize(Values.Count) : null;
        for (int b = 0; b < bases.Length; b++)
            bases[b].Evaluate(Time, Values, slopes, basisStarts[b]);
        for (int j = 0; j < terms.Length; j++)
        {
            if (!terms[j].IsTimeDependentEffect)
                continue;
            int source = basisStarts[terms[j].Basis] + terms[j].Column;
            Lanes.Multiply(Values.Lanes(Columns[j]), Values.Lanes(terms[j].Covariate), Values.Lanes(source));
            if (slopes is not null)
                Lanes.Multiply(slopes.Lanes(Columns[j]), Values.Lanes(terms[j].Covariate), slopes.Lanes(source));
        }
    }

    /// <summary>The linear predictor, offset included; with fixedOnly, just its part that is free of time.</summary>
    public void Predictor(double[] coefficients, Span<Lane> into, bool fixedOnly = false)
    {
        Values.Lanes(offset).CopyTo(into);
        for (int j = 0; j < terms.Length; j++)
        {
            if (!fixedOnly || !terms[j].HasTime)
                Lanes.AddScaled(into, coefficients[j], Values.Lanes(Columns[j]));
        }
    }

    /// <summary>Its derivative along the time axis.</summary>
    public void Slope(double[] coefficients, Span<Lane> into)
    {
        into.Clear();
        for (int j = 0; j < terms.Length; j++)
        {
            if (terms[j].HasTime)
                Lanes.AddScaled(into, coefficients[j], Slopes.Lanes(Columns[j]));
        }
    }

    /// <summary>X'WX over all rows, each at its own x.</summary>
    public static Symmetric CrossProducts(ModelTerms model, DesignRows design, double[]? x, double[]? weights, RunContext run)
    {
        int size = model.Count;
        return Symmetric.FromLower(size, run.SumBlocks(
            design.Count, size * size, RowBlocks.Size(design.Count), () => (new TermTile(model), new Tile(size + 1)),
            (start, end, sums, tiles) =>
        {
            var (tile, scratch) = tiles;
            foreach (var rows in new RowTiles(start, end))
            {
                tile.Fill(design, rows, x);
                scratch.Resize(rows.Length).GatherWeights(size, weights, rows);
                Lanes.AddWeightedCrossProducts(tile.Values, tile.Columns, scratch.Lanes(size), scratch, sums);
            }
        }));
    }
}
