namespace NetSurv.Nonparametric;

/// <summary>
/// The weighted sums of one interval of a life table. H is a patient's expected hazard over the interval, p* = exp(-H), u the
/// Pohar Perme weight, x the share of the interval at risk (halved on exit), and L the expected survival from entry to its start.
/// </summary>
internal enum Sum
{
    AtRisk,
    Deaths,
    Censored,
    PersonYears,
    DeathsOnBreak,
    ExpectedSurvival,
    ExpectedDeaths,

    /// <summary>u, u^2, u d, u^2 d, u x and u x H.</summary>
    Weight,
    WeightSquared,
    WeightedDeaths,
    WeightSquaredDeaths,
    WeightedExposure,
    WeightedHazard,

    /// <summary>L and L p* over all who have entered.</summary>
    Starters,
    StartersSurviving,

    /// <summary>L and L p* where potential follow-up covers the interval; L and L sqrt(p*) where it ends inside.</summary>
    Followed,
    FollowedSurviving,
    Partial,
    PartialSurviving,
    Count,
}

/// <summary>One interval's part of an array that has all the sums of all intervals.</summary>
internal readonly struct IntervalSums(double[] all, int interval)
{
    public ref double this[Sum sum] => ref all[interval * (int)Sum.Count + (int)sum];

    /// <summary>The deaths on the last break are kept in one more interval.</summary>
    public static int Length(Intervals intervals) => (intervals.Count + 1) * (int)Sum.Count;
}
