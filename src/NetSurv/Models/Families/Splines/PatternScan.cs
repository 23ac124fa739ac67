using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Searches a cohort for the patient who makes each of many linear functions of the time-dependent covariates least. A pattern is one
/// patient's values of those covariates. The functions are the rows of a tile: column 0 holds the constant, and column 1 + k the factor
/// of covariate k.
/// </summary>
internal sealed class PatternScan(DesignRows design, int[] columns, RunContext run)
{
    /// <summary>For each function, the pattern at which it is least; null where it is nowhere below the limit.</summary>
    public double[]?[] Lowest(Tile functions, double limit) => Scan(functions, limit, firstSuffices: false);

    /// <summary>Whether each function is below the limit for anyone.</summary>
    public bool[] AnyBelow(Tile functions, double limit) =>
        [.. Scan(functions, limit, firstSuffices: true).Select(pattern => pattern is not null)];

    /// <summary>Each covariate's greatest value less its least.</summary>
    public double[] Ranges() => columns.Length == 0 ? [] : design.Ranges().Gather(columns);

    private double[]?[] Scan(Tile functions, double limit, bool firstSuffices)
    {
        if (columns.Length == 0)
            return [.. Enumerable.Range(0, functions.Count).Select(i => functions.At(0, i) < limit ? Array.Empty<double>() : null)];

        int size = RowBlocks.Size(design.Count);
        var blocks = new Least[(design.Count + size - 1) / size][];
        run.ForBlocks(design.Count, (start, end) => blocks[start / size] = ScanBlock(functions, limit, firstSuffices, start, end));
        return [.. Enumerable.Range(0, functions.Count).Select(i => blocks.Select(block => block[i]).MinBy(least => least.Value).Pattern)];
    }

    private Least[] ScanBlock(Tile functions, double limit, bool firstSuffices, int start, int end)
    {
        var found = new Least[functions.Count];
        Array.Fill(found, new(limit, null));
        var tile = new Tile(design.OffsetColumn + 1);
        var bounds = new Tile(1, functions.Count);
        bool withProducts = columns.Any(design.IsProduct);
        foreach (var rows in new RowTiles(start, end))
        {
            design.Fill(rows, tile, consecutive: true, withProducts);
            BoundFromBelow(functions, tile, bounds.Lanes(0));
            for (int i = 0; i < found.Length; i++)
            {
                bool isSettled = firstSuffices && found[i].Pattern is not null;
                if (!isSettled && bounds.At(0, i) < found[i].Value)
                    found[i] = LeastInTile(functions, i, tile, found[i]);
            }
        }
        return found;
    }

    /// <summary>The tile's extreme covariates bound each function from below, which spares most functions a look at each row.</summary>
    private void BoundFromBelow(Tile functions, Tile tile, Span<Lane> bounds)
    {
        functions.Lanes(0).CopyTo(bounds);
        for (int k = 0; k < columns.Length; k++)
        {
            var (least, greatest) = Lanes.Range(tile.Lanes(columns[k]));
            var factors = functions.Lanes(1 + k);
            for (int i = 0; i < factors.Length; i++)
                bounds[i] += Vector.MinNative(least * factors[i], greatest * factors[i]);
        }
    }

    private Least LeastInTile(Tile functions, int function, Tile tile, Least soFar)
    {
        // The offset is not needed, so its column takes the function's values.
        var values = tile.Lanes(design.OffsetColumn);
        values.Fill(new(functions.At(0, function)));
        for (int k = 0; k < columns.Length; k++)
            Lanes.AddScaled(values, functions.At(1 + k, function), tile.Lanes(columns[k]));
        double least = Lanes.Range(values).Least;
        if (!(least < soFar.Value))
            return soFar;
        int row = tile[design.OffsetColumn].IndexOf(least);
        var pattern = new double[columns.Length];
        for (int k = 0; k < columns.Length; k++)
            pattern[k] = tile.At(columns[k], row);
        return new(least, pattern);
    }

    private readonly record struct Least(double Value, double[]? Pattern);
}
