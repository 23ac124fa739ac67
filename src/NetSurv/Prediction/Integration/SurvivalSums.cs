using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>Fills a column for each time with the weights of some subjects, from their ways through the life table.</summary>
internal delegate void TimeWeights(ReadOnlySpan<LifeLine> lines, Tile weights);

/// <summary>
/// Sums over subjects of their survival at some times, each time weighted. A mean curve has one time in each sum, and no weights.
/// An integral has the nodes of a mesh, with one sum for each stretch between the times that it runs up to.
/// </summary>
/// <param name="Times">Times of 0 or more.</param>
/// <param name="Ends">Sum i is over the times from Ends[i - 1] to before Ends[i].</param>
/// <param name="Weigh">Gives each subject its own weight at each time; null for weights of 1.</param>
internal sealed record SurvivalSums(double[] Times, int[] Ends, TimeWeights? Weigh)
{
    /// <summary>A tile's weights at all the times should stay in the cache.</summary>
    private const int WeightsInTile = 1 << 15;

    public static SurvivalSums AtEach(double[] times, TimeWeights? weigh = null) =>
        new(times, [.. Enumerable.Range(1, times.Length)], weigh);

    /// <summary>Over some of the subjects: the sums of weight x S with their gradients, and the sums of the weights alone.</summary>
    public (Curve Survival, Curve Weights) Over(SubjectCurves curves, WeightedRows subjects, int start, int end)
    {
        int size = Math.Clamp(WeightsInTile / Times.Length / 8 * 8, 8, Tile.Rows);
        var weights = new Tile(Times.Length + 1, size);
        var lines = new LifeLine[size];
        var totals = Curve.Zeros([], Ends.Length);
        var tiles = curves.Tiles;
        var byTiles = Curve.Zeros(tiles?.Parameters ?? [], Ends.Length);
        var oneByOne = new CurveSum();
        for (int first = start; first < end; first += size)
        {
            var rows = subjects.Rows.AsSpan(first, Math.Min(size, end - first));
            FillWeights(curves.Rows, rows, subjects.Weights.AsSpan(first, rows.Length), lines, weights);
            AddWeights(weights, totals);
            if (tiles is not null)
                AddTile(tiles, rows, weights, byTiles);
            else
                AddOneByOne(curves, subjects.Rows, first, weights, oneByOne);
        }
        return (tiles is not null ? byTiles : SumBetweenEnds(oneByOne.ToCurve()), totals);
    }

    /// <summary>Each subject's share of the mean, times its weight at each time. The last column holds the shares.</summary>
    private void FillWeights(SubjectRows subjects, ReadOnlySpan<int> rows, ReadOnlySpan<double> shares, LifeLine[] lines, Tile weights)
    {
        var ownShares = weights.Resize(rows.Length)[Times.Length];
        shares.CopyTo(ownShares);
        ownShares[rows.Length..].Clear();
        if (Weigh is null)
        {
            for (int time = 0; time < Times.Length; time++)
                ownShares.CopyTo(weights[time]);
            return;
        }

        // The padding repeats the last subject, with no share.
        var link = subjects.OtherCauses!;
        for (int i = 0; i < ownShares.Length; i++)
            lines[i] = link[rows[Math.Min(i, rows.Length - 1)]];
        Weigh(lines.AsSpan(0, ownShares.Length), weights);
        for (int time = 0; time < Times.Length; time++)
            Lanes.Multiply(weights.Lanes(time), weights.Lanes(time), weights.Lanes(Times.Length));
    }

    private void AddWeights(Tile weights, Curve totals)
    {
        for (int sum = 0, time = 0; sum < Ends.Length; sum++)
        {
            for (; time < Ends[sum]; time++)
                totals.Tile.At(0, sum) += Lanes.Sum(weights.Lanes(time));
        }
    }

    private void AddTile(TileCurves tiles, ReadOnlySpan<int> rows, Tile weights, Curve sums)
    {
        tiles.SetTimes(Times);
        tiles.MoveTo(rows);
        for (int sum = 0, time = 0; sum < Ends.Length; sum++)
        {
            for (; time < Ends[sum]; time++)
                sums.Tile.At(0, sum) += tiles.SumSurvival(time, weights.Lanes(time));
            tiles.FlushGradient(sums, sum);
        }
    }

    private void AddOneByOne(SubjectCurves curves, int[] order, int first, Tile weights, CurveSum atTimes)
    {
        var own = new Tile(1, Times.Length);
        for (int i = 0; i < weights.Count; i++)
        {
            curves.MoveTo(order, first + i);
            weights.CopyRow(i, own[0][..Times.Length]);
            atTimes.Add(1, Mesh.WeightSurvival(curves.CumulativeHazard(Times), own));
        }
    }

    private Curve SumBetweenEnds(Curve atTimes)
    {
        var sums = Curve.Zeros(atTimes.Parameters, Ends.Length);
        for (int column = 0; column < sums.Tile.Columns; column++)
        {
            for (int sum = 0, time = 0; sum < Ends.Length; sum++)
            {
                for (; time < Ends[sum]; time++)
                    sums.Tile.At(column, sum) += atTimes.Tile.At(column, time);
            }
        }
        return sums;
    }
}
