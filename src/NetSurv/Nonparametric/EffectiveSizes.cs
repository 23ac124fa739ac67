using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>The number of equally weighted patients that weighted ones amount to: sum(u)^2 / sum(u^2) (Kish 1965).</summary>
internal static class EffectiveSizes
{
    /// <summary>That of a weighted mean of strata is 1 / sum(share^2 / size). It is missing if any stratum's is.</summary>
    public static double? OfMean(IEnumerable<(double Share, double? Size)> strata) =>
        1 / strata.Aggregate((double?)0, (sum, stratum) => sum + stratum.Share * stratum.Share / stratum.Size);

    /// <summary>The effective size of some rows' sampling weights, over the number of rows; 1 without such weights.</summary>
    public static double PerSampledPerson(Cohort cohort, int[] rows)
    {
        if (cohort.Options.SamplingWeights is null || rows.Length == 0)
            return 1;
        double total = rows.Sum(cohort.Weight);
        return total * total / rows.Sum(row => cohort.Weight(row) * cohort.Weight(row)) / rows.Length;
    }

    /// <summary>Whether a few patients carry most of the weight. While weights are alike, the size is near the number at risk.</summary>
    public static bool IsTooSmall(double effectiveSize, double atRisk) =>
        effectiveSize < atRisk / 2 && effectiveSize < Math.Max(50, atRisk / 10);
}
