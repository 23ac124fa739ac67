using System.Globalization;

namespace NetSurv.Nonparametric;

/// <summary>An estimated probability, or a ratio of two. A relative or net survival may exceed 1.</summary>
/// <param name="Estimate">Its value.</param>
/// <param name="StandardError">Its standard error.</param>
/// <param name="Lower">The lower confidence limit; null where survival is 0.</param>
/// <param name="Upper">The upper confidence limit; null where survival is 0.</param>
public readonly record struct Proportion(double Estimate, double StandardError, double? Lower, double? Upper)
{
    internal string LimitsText => Lower is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{Lower:F3} to {Upper:F3}");

    /// <summary>Limits are symmetric in ln(-ln S), or in ln S where S is 1 or more, as in Stata's strs.</summary>
    internal static Proportion Survival(double estimate, double standardError, double z)
    {
        if (!(estimate > 0))
            return new(estimate, 0, null, null);
        double spread = z * standardError / estimate;
        if (estimate >= 1)
            return new(estimate, standardError, estimate * Math.Exp(-spread), estimate * Math.Exp(spread));
        double power = Math.Exp(-spread / Math.Log(estimate));
        return new(estimate, standardError, Math.Pow(estimate, power), Math.Pow(estimate, 1 / power));
    }

    /// <summary>A probability of death has the limits of its complement.</summary>
    internal static Proportion Failure(double estimate, double standardError, double z)
    {
        var survival = Survival(1 - estimate, standardError, z);
        return new(estimate, standardError, 1 - survival.Upper, 1 - survival.Lower);
    }

    /// <summary>A cumulative incidence has limits that are symmetric in its logarithm, and at most 1.</summary>
    internal static Proportion Incidence(double estimate, double standardError, double z)
    {
        double spread = estimate > 0 ? Math.Exp(z * standardError / estimate) : 1;
        return new(estimate, standardError, estimate / spread, Math.Min(1, estimate * spread));
    }

    /// <summary>The weighted mean of independent estimates; null if one of them is.</summary>
    internal static Proportion? Mean(IEnumerable<(double Share, Proportion? Part)> parts, double z, bool isFailure = false)
    {
        double mean = 0, variance = 0;
        foreach (var (share, part) in parts)
        {
            if (part is not { } known)
                return null;
            mean += share * known.Estimate;
            variance += share * share * known.StandardError * known.StandardError;
        }
        return isFailure ? Failure(mean, Math.Sqrt(variance), z) : Survival(mean, Math.Sqrt(variance), z);
    }

    internal Proportion Over(double expected) => new(Estimate / expected, StandardError / expected, Lower / expected, Upper / expected);
}
