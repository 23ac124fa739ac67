namespace NetSurv.Nonparametric;

/// <summary>
/// Expected survival through an interval by Ederer II (Ederer and Heise 1959). A patient's match in the population is followed for as
/// long as the patient is. With p* the match's survival through the interval:
/// <code>sum(p*) / n, over the n patients in the interval</code>
/// </summary>
internal static class Ederer2Interval
{
    public static double Expected(IntervalSums sums) => sums[Sum.ExpectedSurvival] / sums[Sum.AtRisk];
}
