namespace NetSurv.Nonparametric;

/// <summary>
/// Survival through an interval of length k by hazard transformation (Dickman and Coviello 2015), from d deaths in y person-years:
/// <code>p = exp(-k d / y), and ln p has the variance k^2 d / y^2</code>
/// It takes the death rate as constant within the interval, and so allows delayed entry.
/// </summary>
internal static class HazardInterval
{
    public static SurvivalProduct Observed(IntervalSums sums, IntervalSums squares, double length)
    {
        double perDeath = length / sums[Sum.PersonYears];
        return new(Math.Exp(-perDeath * sums[Sum.Deaths]), perDeath * perDeath * squares[Sum.Deaths]);
    }
}
