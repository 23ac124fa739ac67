namespace NetSurv.Nonparametric;

/// <summary>
/// The sums over the patients in one interval of a life table, each patient counted with their own weight. H is a patient's expected
/// hazard over the interval, and p* = exp(-H). u is the Pohar Perme weight. x is the share of the interval after entry, halved on exit.
/// L is the expected survival from entry to the start of the interval.
/// </summary>
internal enum Sum
{
    AtRisk,
    Deaths,
    Censored,
    PersonYears,

    /// <summary>The deaths exactly at the start of the interval.</summary>
    DeathsOnBreak,

    /// <summary>p* over those at risk.</summary>
    ExpectedSurvival,
    ExpectedDeaths,

    /// <summary>u over those at risk.</summary>
    Weight,

    /// <summary>u^2 over those at risk.</summary>
    WeightSquared,

    /// <summary>u over the deaths.</summary>
    WeightedDeaths,

    /// <summary>u^2 over the deaths.</summary>
    WeightSquaredDeaths,

    /// <summary>u x.</summary>
    WeightedExposure,

    /// <summary>u x H.</summary>
    WeightedHazard,

    /// <summary>L over all who have entered.</summary>
    Starters,

    /// <summary>L p* over all who have entered.</summary>
    StartersSurviving,

    /// <summary>L over those whose potential follow-up covers the interval.</summary>
    Followed,

    /// <summary>L p* over those whose potential follow-up covers the interval.</summary>
    FollowedSurviving,

    /// <summary>L over those whose potential follow-up ends inside the interval.</summary>
    Partial,

    /// <summary>L sqrt(p*) over those whose potential follow-up ends inside the interval.</summary>
    PartialSurviving,

    /// <summary>Not a sum: the number of them.</summary>
    Count,
}

/// <summary>One interval's part of an array that has all the sums of all intervals.</summary>
internal readonly struct IntervalSums(double[] all, int interval)
{
    public ref double this[Sum sum] => ref all[interval * (int)Sum.Count + (int)sum];

    /// <summary>The length of that array. The deaths on the last break are kept in one more interval.</summary>
    public static int Length(Intervals intervals) => (intervals.Count + 1) * (int)Sum.Count;
}
