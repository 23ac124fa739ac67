using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Consecutive rows of a result, which any source fitted to the same data can fill.</summary>
internal abstract class OutputBlock
{
    /// <summary>The number of result rows.</summary>
    public abstract int Count { get; }

    /// <summary>Each result row's key cells, and its time or percentage.</summary>
    public abstract IEnumerable<(object?[] Key, double Point)> Labels();

    /// <summary>The estimates, in the same order.</summary>
    public abstract Estimate[] Compute(CurveSource source, bool withErrors, RunContext run);

    protected Estimate[] AllMissing() => [.. Enumerable.Repeat(Estimate.Missing, Count)];
}

/// <summary>The points of one pattern.</summary>
internal sealed class PatternBlock(PatternRows rows, object?[] key, double[] points) : OutputBlock
{
    public override int Count => points.Length;

    public override IEnumerable<(object?[] Key, double Point)> Labels() => points.Select(point => (key, point));

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run) =>
        rows.For(source, withErrors).ForEach([0], ownPoints: null, run.Inner);
}

/// <summary>The points of one group's average. Without subjects, there are no estimates.</summary>
internal sealed class AverageBlock(PatternRows rows, WeightedRows? subjects, object?[] key, double[] points) : OutputBlock
{
    public override int Count => points.Length;

    public override IEnumerable<(object?[] Key, double Point)> Labels() => points.Select(point => (key, point));

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run) =>
        subjects is null ? AllMissing() : rows.For(source, withErrors).ForMean(subjects, run);
}

/// <summary>The points of some consecutive rows of the table. A row that lacks a value has no estimates.</summary>
internal sealed class RowBlock(PatternRows rows, PredictionData data, int start, int end, object?[] patternKey, Column[] kept, double[] points)
    : OutputBlock
{
    public override int Count => (end - start) * PerRow;

    private int PerRow => data.FollowUp is null ? points.Length : 1;

    public override IEnumerable<(object?[] Key, double Point)> Labels()
    {
        for (int row = start; row < end; row++)
        {
            object?[] key = [.. patternKey, data.Rows.SourceRow(row) + 1, .. kept.Select(column => column[row])];
            for (int i = 0; i < PerRow; i++)
                yield return (key, data.FollowUp?.Exit[row] ?? points[i]);
        }
    }

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run)
    {
        int first = CompleteBefore(start);
        int[] positions = [.. Enumerable.Range(first, CompleteBefore(end) - first)];
        var computed = rows.For(source, withErrors).ForEach(positions, rows.Sides[0].FollowUp?.Exit, run);
        run.Report("Predicting", end, data.Rows.RowCount);
        if (computed.Length == Count)
            return computed;

        var all = AllMissing();
        for (int i = 0; i < positions.Length; i++)
            Array.Copy(computed, i * PerRow, all, (rows.Complete[positions[i]] - start) * PerRow, PerRow);
        return all;
    }

    private int CompleteBefore(int row)
    {
        int found = Array.BinarySearch(rows.Complete, row);
        return found >= 0 ? found : ~found;
    }
}
