using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Consecutive rows of a result, which any source fitted to the same data can fill.</summary>
internal abstract class OutputBlock
{
    /// <summary>The number of result rows.</summary>
    public abstract int Count { get; }

    /// <summary>Each result row's key cells, and its time or percentage.</summary>
    public abstract IEnumerable<(object?[] Key, double Point)> Labels();

    /// <summary>The time or percentage of the i-th result row; NaN if it has no subject, or one that lacks a value.</summary>
    public abstract double PointOfSubject(int i);

    /// <summary>The estimates, in the same order.</summary>
    public abstract Estimate[] Compute(CurveSource source, bool withErrors, RunContext run);

    /// <summary>Shows the block's survival curves to a search for a rise.</summary>
    public abstract void Scan(RisingSurvival search, RunContext run);

    protected Estimate[] AllMissing() => [.. Enumerable.Repeat(Estimate.Missing, Count)];
}

/// <summary>The points of one pattern.</summary>
internal sealed class PatternBlock(PatternRows rows, object?[] key, double[] points) : OutputBlock
{
    public override int Count => points.Length;

    public override IEnumerable<(object?[] Key, double Point)> Labels() => points.Select(point => (key, point));

    public override double PointOfSubject(int i) => points[i];

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run) =>
        rows.For(source, withErrors).ForEach([0], ownPoints: null, run.Inner);

    public override void Scan(RisingSurvival search, RunContext run) => search.ScanEach(rows, [0]);
}

/// <summary>The points of one group's average. Without subjects, there are no estimates.</summary>
internal sealed class AverageBlock(PatternRows rows, WeightedRows? subjects, object?[] key, double[] points) : OutputBlock
{
    public override int Count => points.Length;

    public override IEnumerable<(object?[] Key, double Point)> Labels() => points.Select(point => (key, point));

    public override double PointOfSubject(int i) => subjects is null ? double.NaN : points[i];

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run) =>
        subjects is null ? AllMissing() : rows.For(source, withErrors).ForMean(subjects, run);

    public override void Scan(RisingSurvival search, RunContext run)
    {
        if (subjects is not null)
            search.ScanMean(rows, subjects, run);
    }
}
