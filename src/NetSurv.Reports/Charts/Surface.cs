namespace NetSurv.Reports.Charts;

/// <summary>Values over a grid, for a heat map.</summary>
/// <param name="X">The grid's places across, rising.</param>
/// <param name="Y">Its places up, rising.</param>
/// <param name="Values">For each place up, the values across.</param>
internal sealed record Surface(double[] X, double[] Y, double[][] Values)
{
    /// <summary>
    /// The closed outlines of where the surface is at or above a level, by marching squares. The grid is ringed by nodes that are
    /// below every level, so that an outline which reaches the edge runs along it.
    /// </summary>
    public List<List<Pixel>> OutlinesAbove(double level, Ruler across, Ruler up)
    {
        var following = new Dictionary<Crossing, Crossing>();
        for (int row = -1; row < Y.Length; row++)
        {
            for (int column = -1; column < X.Length; column++)
                JoinCrossings([new(column, row), new(column + 1, row), new(column + 1, row + 1), new(column, row + 1)], level, following);
        }

        List<List<Pixel>> outlines = [];
        foreach (var start in following.Keys.ToArray())
        {
            List<Pixel> outline = [];
            for (var crossing = start; following.Remove(crossing, out var next); crossing = next)
                outline.Add(Place(crossing, level, across, up));
            if (outline.Count > 0)
                outlines.Add(outline);
        }
        return outlines;
    }

    /// <summary>Going round a cell, each side on which the region is left is joined to the next on which it is entered.</summary>
    private void JoinCrossings(ReadOnlySpan<Node> corners, double level, Dictionary<Crossing, Crossing> following)
    {
        for (int side = 0; side < 4; side++)
        {
            var leaving = new Crossing(corners[side], corners[(side + 1) % 4]);
            if (!IsAbove(leaving.Inside, level) || IsAbove(leaving.Outside, level))
                continue;
            int back = side + 2;
            while (!IsAbove(corners[back % 4], level))
                back++;
            following[leaving] = new(corners[back % 4], corners[(back - 1) % 4]);
        }
    }

    private bool IsAbove(Node node, double level) => ValueAt(node) >= level;

    private double ValueAt(Node node) =>
        node.Row < 0 || node.Row == Y.Length || node.Column < 0 || node.Column == X.Length ? double.NaN : Values[node.Row][node.Column];

    private Pixel Place(Crossing crossing, double level, Ruler across, Ruler up)
    {
        Pixel PixelOf(Node node) => new(across[X[node.Column]], up[Y[node.Row]]);

        var inside = PixelOf(crossing.Inside);
        double share = (ValueAt(crossing.Inside) - level) / (ValueAt(crossing.Inside) - ValueAt(crossing.Outside));
        if (double.IsNaN(share))
            return inside;
        var outside = PixelOf(crossing.Outside);
        return new(double.Lerp(inside.X, outside.X, share), double.Lerp(inside.Y, outside.Y, share));
    }

    private readonly record struct Node(int Column, int Row);

    /// <summary>A side of a cell that an outline crosses.</summary>
    private readonly record struct Crossing(Node Inside, Node Outside);
}
