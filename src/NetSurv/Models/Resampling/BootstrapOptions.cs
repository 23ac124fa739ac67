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

    /// <summary>A standard deviation of this many times what the middle of the replicates suggests comes from a few extreme ones.</summary>
    private const double HeavyTails = 1.75;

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
    /// Whether a normal interval was asked for, but would be ruled by a few wild replicates: some are off the estimate's scale, as a
    /// negative hazard is off the log scale, or a few extreme ones make up most of the variance. The percentile interval needs no scale.
    /// </summary>
    internal bool TakesPercentilesInstead(double estimate, double[] replicates, IntervalScale scale)
    {
        if (Interval != BootstrapInterval.Normal || !double.IsFinite(estimate))
            return false;
        var usable = double.IsFinite(scale.Forward(estimate)) ? scale : IntervalScale.Plain;
        double[] scaled = [.. replicates.Where(double.IsFinite).Select(usable.Forward)];
        return !scaled.All(double.IsFinite) || (scaled.Length > 1 && HasHeavyTails(scaled));
    }

    /// <summary>Says why some intervals are not the normal ones that were asked for.</summary>
    internal static Note AboutPercentiles(string what) => Note.Warning(
        Code.Bootstrap,
        $"The bootstrap replicates of {what} are far from normal. Their confidence intervals are percentile intervals, " +
            "and their bootstrap " +
        "standard errors are unreliable.");

    /// <summary>The middle 80% of a normal distribution spans 2.56 standard deviations.</summary>
    private static bool HasHeavyTails(double[] values)
    {
        double[] middle = new Centiles(values).At([10, 90]);
        double usualDeviation = (middle[1] - middle[0]) / 2.56;
        return usualDeviation > 1e-9 * Math.Abs(middle[1]) && StandardDeviation(values) > HeavyTails * usualDeviation;
    }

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
