using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>How limits are read from bootstrap replicates.</summary>
public enum BootstrapInterval
{
    /// <summary>The estimate plus and minus z standard deviations of the replicates.</summary>
    Normal,

    /// <summary>Centiles of the replicates.</summary>
    Percentile,

    /// <summary>Centiles shifted by the replicates' median bias (Efron 1981).</summary>
    BiasCorrected,
}

/// <summary>A bootstrap that resamples people, or clusters where the cohort has them. Replicate k depends only on the seed and k.</summary>
/// <param name="Replicates">How many times to refit.</param>
public sealed record BootstrapOptions(int Replicates)
{
    /// <summary>Every value of every replicate is held in memory.</summary>
    internal const long MostValues = 200_000_000;

    /// <summary>Makes the samples reproducible.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How limits are read from the replicates.</summary>
    public BootstrapInterval Interval { get; init; }

    /// <summary>The replicates' standard deviation, and the confidence interval. A normal one is symmetric on the given scale.</summary>
    internal (double Error, double Lower, double Upper) Summarise(double estimate, double[] replicates, double level, IntervalScale scale)
    {
        double[] sorted = [.. replicates.Where(double.IsFinite).Order()];
        if (sorted.Length < Math.Max(2, replicates.Length / 2) || !double.IsFinite(estimate))
            return (double.NaN, double.NaN, double.NaN);

        double z = Normal.CriticalValue(level);
        double error = StandardDeviation(sorted);
        if (Interval == BootstrapInterval.Normal && !TakesPercentilesInstead(estimate, sorted, scale))
        {
            var (lower, upper) = double.IsFinite(scale.Forward(estimate))
                ? scale.Around(scale.Forward(estimate), z * StandardDeviation([.. sorted.Select(scale.Forward)]))
                : IntervalScale.Plain.Around(estimate, z * error);
            return (error, lower, upper);
        }
        double bias = Interval == BootstrapInterval.BiasCorrected ? MedianBias(estimate, sorted) : 0;
        double[] ends = new Centiles(sorted).At([100 * Normal.Below(2 * bias - z), 100 * Normal.Below(2 * bias + z)]);
        return (error, ends[0], ends[1]);
    }

    /// <summary>
    /// Whether a normal interval was asked for, but some replicates are off the estimate's scale, as a negative hazard is off the log
    /// scale. A plain normal interval would then be ruled by a few wild replicates. The percentile interval needs no scale.
    /// </summary>
    internal bool TakesPercentilesInstead(double estimate, double[] replicates, IntervalScale scale) =>
        Interval == BootstrapInterval.Normal
        && double.IsFinite(scale.Forward(estimate))
        && replicates.Any(value => double.IsFinite(value) && !double.IsFinite(scale.Forward(value)));

    /// <summary>The normal quantile of the share of the replicates that are below the estimate. Ties count half.</summary>
    private static double MedianBias(double estimate, double[] replicates)
    {
        double below = replicates.Count(value => value < estimate) + replicates.Count(value => value == estimate) / 2.0;
        return Normal.Quantile(Math.Clamp(below / replicates.Length, 0.5 / replicates.Length, 1 - 0.5 / replicates.Length));
    }

    private static double StandardDeviation(double[] values)
    {
        double mean = values[0] + values.Average(value => value - values[0]);
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1));
    }
}
