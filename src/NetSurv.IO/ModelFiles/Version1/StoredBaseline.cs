using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>One stratum's baseline in a Cox or EM model, at its distinct times of death.</summary>
internal sealed partial record StoredBaseline(
    double[] Times, double[] AtRisk, double[] Deaths, double[] Jumps, double[]? Variances, float[]? Means, StoredExcess? Excess)
    : IVersion1Record
{
    public static StoredBaseline From(Baseline baseline) => new(
        baseline.Times, baseline.AtRisk, baseline.Deaths, baseline.Jumps, baseline.Variances, baseline.Means,
        baseline.Excess is null ? null : StoredExcess.From(baseline.Excess));

    /// <summary>Checks that there is a value for each time, and that none is negative.</summary>
    public static double[] ForEachTime(double[] values, double[] times, FieldPath at) =>
        at.NotNegative(at.Length(values, times.Length, "one for each time"));

    public Baseline Restore(int columns, bool hasExcess, FieldPath at)
    {
        at["means"].Require(Means is null == Variances is null, "must be null when the variances are, and only then");
        at["excess"].Require(Excess is not null == hasExcess, "must be given in an EM model, and in no other");
        return new()
        {
            Times = at["times"].Rising(at["times"].NotNegative(at["times"].Finite(Times))),
            AtRisk = ForEachTime(AtRisk, Times, at["atRisk"]),
            Deaths = ForEachTime(Deaths, Times, at["deaths"]),
            Jumps = ForEachTime(Jumps, Times, at["jumps"]),
            Variances = Variances is null ? null : ForEachTime(Variances, Times, at["variances"]),
            Means = Means is null ? null : at["means"].Length(Means, (long)Times.Length * columns, "one for each time and column"),
            Excess = Excess?.Restore(Times, at["excess"]),
        };
    }
}

/// <summary>What the EM method adds to a baseline.</summary>
internal sealed partial record StoredExcess(
    double[] Deaths, double[] Hazards, double[] Bandwidths, StoredSmoothed Smoothed, double? Started)
    : IVersion1Record
{
    public static StoredExcess From(ExcessBaseline excess) => new(
        excess.Deaths,
        excess.Hazards,
        excess.Bandwidths,
        new(excess.Smoothed.Times, excess.Smoothed.Hazards, excess.Smoothed.End),
        excess.Started);

    public ExcessBaseline Restore(double[] times, FieldPath at) => new(
        StoredBaseline.ForEachTime(Deaths, times, at["deaths"]),
        at["hazards"].Length(Hazards, times.Length, "one for each time"),
        at["bandwidths"].NotNegative(at["bandwidths"].Length(Bandwidths, times.Length == 0 ? 0 : 4, "one for each quarter of the times")),
        Smoothed.Restore(at["smoothed"]),
        Started);
}

internal sealed partial record StoredSmoothed(double[] Times, double[] Hazards, double End) : IVersion1Record
{
    public SmoothHazard Restore(FieldPath at) => new(
        at["times"].Rising(Times), StoredBaseline.ForEachTime(Hazards, Times, at["hazards"]), at["end"].NotNegative(End));
}
