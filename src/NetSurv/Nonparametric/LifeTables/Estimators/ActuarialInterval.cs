namespace NetSurv.Nonparametric;

/// <summary>
/// The actuarial estimate of survival through an interval (Cutler and Ederer 1958), in which the censored are at risk for half of it:
/// <code>p = 1 - d / n', where n' = n - w / 2</code>
/// The variance of ln p is Greenwood's.
/// </summary>
internal static class ActuarialInterval
{
    /// <summary>A share of deaths this close to 1 differs from it by rounding only.</summary>
    private const double Everyone = 1 - 1e-13;

    public static SurvivalProduct Observed(IntervalSums sums, IntervalSums squares)
    {
        double deaths = sums[Sum.Deaths];
        double dying = deaths / EffectiveAtRisk(sums);
        if (dying > Everyone)
            return SurvivalProduct.Zero;
        return new(1 - dying, Greenwood.LogVariance(deaths, EffectiveAtRisk(sums), squares[Sum.Deaths], EffectiveAtRisk(squares)));
    }

    private static double EffectiveAtRisk(IntervalSums sums) => sums[Sum.AtRisk] - sums[Sum.Censored] / 2;
}
