using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>How far the columns of a design spread.</summary>
internal static class ColumnRanges
{
    /// <summary>Each design column's greatest value less its least.</summary>
    public static double[] Ranges(this DesignRows design)
    {
        var tile = new Tile(design.OffsetColumn + 1);
        double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, design.OffsetColumn)];
        double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, design.OffsetColumn)];
        foreach (var rows in new RowTiles(0, design.Count))
        {
            design.Fill(rows, tile, consecutive: true);
            for (int column = 0; column < least.Length; column++)
            {
                var (low, high) = Lanes.Range(tile.Lanes(column));
                least[column] = Math.Min(least[column], low);
                greatest[column] = Math.Max(greatest[column], high);
            }
        }
        return [.. greatest.Zip(least, (high, low) => high - low)];
    }
}
