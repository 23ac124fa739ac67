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
    /// <summary>Makes the samples reproducible.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How limits are read from the replicates.</summary>
    public BootstrapInterval Interval { get; init; }

    /// <summary>The replicates' standard deviation and the limits. Normal limits are symmetric on the given scale.</summary>
    internal (double Error, double Lower, double Upper) Summarise(double estimate, double[] replicates, double level, IntervalScale scale)
    {
        double[] sorted = [.. replicates.Where(double.IsFinite).Order()];
        if (sorted.Length < Math.Max(2, replicates.Length / 2) || !double.IsFinite(estimate))
            return (double.NaN, double.NaN, double.NaN);
        double z = Normal.CriticalValue(level), error = StandardDeviation(sorted);
        if (Interval == BootstrapInterval.Normal)
        {
            double centre = scale.Forward(estimate), spread = z * StandardDeviation([.. sorted.Select(scale.Forward)]);
            var (lower, upper) = double.IsFinite(centre + spread)
                ? scale.Around(centre, spread)
                : IntervalScale.Plain.Around(estimate, z * error);
            return (error, lower, upper);
        }
        double below = (sorted.Count(value => value < estimate) + sorted.Count(value => value == estimate) / 2.0) / sorted.Length;
        double bias = Interval == BootstrapInterval.Percentile
            ? 0
            : Normal.Quantile(Math.Clamp(below, 0.5 / sorted.Length, 1 - 0.5 / sorted.Length));
        double[] limits = new Centiles(sorted).At([100 * Normal.Below(2 * bias - z), 100 * Normal.Below(2 * bias + z)]);
        return (error, limits[0], limits[1]);
    }

    private static double StandardDeviation(double[] values)
    {
        double mean = values[0] + values.Average(value => value - values[0]);
        return Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1));
    }
}
