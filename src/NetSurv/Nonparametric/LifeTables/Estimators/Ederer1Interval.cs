namespace NetSurv.Nonparametric;

/// <summary>
/// Expected survival through an interval by Ederer I (Ederer, Axtell and Cutler 1961). Every patient's match in the population is
/// followed for ever. With L its survival to the start of the interval and p* its survival through it:
/// <code>sum(L p*) / sum(L), over all who have entered</code>
/// </summary>
internal static class Ederer1Interval
{
    public static double Expected(IntervalSums sums) => sums[Sum.StartersSurviving] / sums[Sum.Starters];
}
