namespace NetSurv.Models;

/// <summary>Says when death times are too coarse for methods that take time as continuous.</summary>
internal static class DeathTimeNotes
{
    private const int FewTimes = 30;

    /// <summary>The share of the risk set that dies with a typical death.</summary>
    private const double HeavyTies = 0.02;

    /// <summary>
    /// The start of a sentence, from each stratum's deaths and numbers at risk by time; null if the times are fine enough.
    /// </summary>
    public static string? Describe((double[] Deaths, double[] AtRisk)[] strata)
    {
        double deaths = 0, tied = 0;
        foreach (var (died, atRisk) in strata)
        {
            for (int time = 0; time < died.Length; time++)
            {
                deaths += died[time];
                tied += died[time] * (died[time] - 1) / atRisk[time];
            }
        }
        int fewest = strata.Min(stratum => stratum.Deaths.Length);
        if (fewest < FewTimes)
            return $"{(strata.Length > 1 ? "A stratum has" : "The data have")} only {Words.Count(fewest, "distinct death time")}";
        return tied / deaths > HeavyTies
            ? $"The death times are heavily tied (on average {Words.Percent(tied / deaths)} of those at risk die at once)"
            : null;
    }
}
