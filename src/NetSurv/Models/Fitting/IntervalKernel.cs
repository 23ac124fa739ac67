using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// For a tile of deaths within intervals, l = ln(1 - exp(-D)), where D is the interval's total hazard. With q = 1 / (exp D - 1) and
/// g the gradient of D, the score is q g and the information is q (1 + q) g g' - q D''. One for each thread.
/// </summary>
internal sealed class IntervalKernel(IntervalHazard hazard, int size, double[]? weights, double[] expected)
{
    // The work tile's columns: the weight w, D, w q, w q (1 + q), and -w q.
    private const int Weight = 0, Total = 1, ByTotal = 2, OuterWeight = 3, CurvatureWeight = 4;

    private readonly Tile work = new(CurvatureWeight + 1);
    private readonly Tile rises = new(1 + size);
    private readonly Tile scratch = new(size);
    private readonly int[] gradientColumns = [.. Enumerable.Range(1, size)];
    private double value;

    /// <summary>The sums are the lower triangle of the information, the score and the value.</summary>
    public static int SumCount(int size) => size * size + size + 1;

    public static Evaluation Unpack(int size, double[] sums) => new(sums[^1], sums[(size * size)..^1], Symmetric.FromLower(size, sums));

    public void Load(ReadOnlySpan<int> rows, double[] parameters)
    {
        hazard.Load(rows, parameters, rises.Resize(rows.Length));
        work.Resize(rows.Length).GatherWeights(Weight, weights, rows);
        work.Gather(Total, expected, rows);
        Lanes.AddScaled(work.Lanes(Total), 1, rises.Lanes(0));
        work[Total][rows.Length..].Fill(1);

        Span<Lane> weight = work.Lanes(Weight), total = work.Lanes(Total);
        Span<Lane> byTotal = work.Lanes(ByTotal), outer = work.Lanes(OuterWeight), curvature = work.Lanes(CurvatureWeight);
        var sum = Lane.Zero;
        for (int i = 0; i < weight.Length; i++)
        {
            Lane surviving = Vector.Exp(-total[i]);
            Lane dying = Lanes.OneMinusExp(total[i], surviving);
            Lane q = surviving / dying;
            sum += weight[i] * Vector.Log(dying);
            byTotal[i] = weight[i] * q;
            outer[i] = byTotal[i] * (Lane.One + q);
            curvature[i] = -byTotal[i];
        }
        value = Vector.Sum(sum);
    }

    public void AddTo(double[] sums)
    {
        Lanes.AddWeightedCrossProducts(rises, gradientColumns, work.Lanes(OuterWeight), scratch, sums);
        hazard.AddCurvature(work[CurvatureWeight], sums);
        for (int j = 0; j < size; j++)
            sums[size * size + j] += Lanes.Dot(work.Lanes(ByTotal), rises.Lanes(1 + j));
        sums[^1] += value;
    }

    /// <summary>The same formulas, with one of the two derivatives taken in the row's offset.</summary>
    public void AddTo(ClusterSums clusters)
    {
        var byOffset = rises.Lanes(1 + clusters.Constant);
        var byRow = scratch.Resize(work.Count).Lanes(0);
        Lanes.Multiply(byRow, work.Lanes(ByTotal), byOffset);
        clusters.AddScores(scratch[0]);
        for (int j = 0; j < size; j++)
        {
            Lanes.Multiply(byRow, work.Lanes(OuterWeight), byOffset);
            Lanes.Multiply(byRow, byRow, rises.Lanes(1 + j));
            Lanes.AddProduct(byRow, work.Lanes(CurvatureWeight), hazard.OffsetCurvature(j, rises));
            clusters.AddInformation(j, scratch[0]);
        }
    }

    public void AddScores(ReadOnlySpan<int> rows, double[] scores)
    {
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < rows.Length; i++)
                scores[rows[i] * size + j] += work.At(ByTotal, i) * rises.At(1 + j, i);
        }
    }
}
