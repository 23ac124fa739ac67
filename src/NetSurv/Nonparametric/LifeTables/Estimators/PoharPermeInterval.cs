namespace NetSurv.Nonparametric;

/// <summary>
/// Net survival through an interval (Pohar Perme, Stare and Estève 2012), in the life-table form of Dickman and Coviello (2015).
/// A patient has the weight u, which is 1 over their expected survival to the midpoint, and the expected hazard H over the interval.
/// x is the share of the interval after their entry, halved if they leave in it.
/// <code>
/// X = sum(u x)    D = sum of u over the deaths    E = sum(u x H) / X
/// actuarial: (1 - D / (X + D / 2)) exp(E)         hazard transformation: exp(E - D / X)
/// variance of the logarithm: (sum of u^2 over the deaths) / X^2
/// </code>
/// </summary>
internal static class PoharPermeInterval
{
    public static SurvivalProduct Net(IntervalSums sums, IntervalSums squares, bool fromHazard, bool allDie)
    {
        double exposure = sums[Sum.WeightedExposure];
        double deaths = sums[Sum.WeightedDeaths];
        double actuarial = allDie ? 0 : 1 - deaths / (exposure + deaths / 2);
        double observed = fromHazard ? Math.Exp(-deaths / exposure) : actuarial;
        double expectedHazard = sums[Sum.WeightedHazard] / exposure;
        return new(Math.Exp(expectedHazard) * observed, squares[Sum.WeightSquaredDeaths] / (exposure * exposure));
    }

    /// <summary>The number of equally weighted patients that those at risk amount to: sum(u)^2 / sum(u^2).</summary>
    public static double EffectiveSize(IntervalSums sums, IntervalSums squares) =>
        sums[Sum.Weight] * sums[Sum.Weight] / squares[Sum.WeightSquared];
}
