namespace NetSurv.Nonparametric;

/// <summary>
/// Expected survival through an interval by Hakulinen (1982). A patient's match in the population is followed for as long as the patient
/// could have been. That follow-up is partial if it ends inside the interval, and is then taken to end at the midpoint. With L the match's
/// survival to the start of the interval and p* its survival through it:
/// <code>
/// W = sum over partial of L sqrt(p*)         M = sum over the rest of L p*
/// D = sum over partial of L (1 - sqrt(p*))   A = sum of L - (W + D) / 2
/// ((-D / 2 + sqrt(D^2 / 4 + 4 A (M + W / 2))) / (2 A))^2
/// </code>
/// </summary>
internal static class HakulinenInterval
{
    public static double Expected(IntervalSums sums)
    {
        double w = sums[Sum.PartialSurviving];
        double d = sums[Sum.Partial] - w;
        double m = sums[Sum.FollowedSurviving];
        double a = sums[Sum.Followed] + sums[Sum.Partial] / 2;
        double root = (-d / 2 + Math.Sqrt(d * d / 4 + 4 * a * (m + w / 2))) / (2 * a);
        return root * root;
    }
}
