using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>
/// Times in completed months or years, taken as exact, put every death and censoring half a unit too early. A curve at one year then
/// includes the deaths of the thirteenth month.
/// </summary>
internal static class CoarseTimes
{
    private const int FewestDeaths = 20;
    private const int DeathsLookedAt = 500;

    /// <summary>Allows for times printed to three decimals, and for deaths at time zero, which were moved by half a day.</summary>
    private const double Tolerance = 0.002;

    /// <summary>Suggests the option for rounded times if nearly all deaths are at whole months or years; else null.</summary>
    public static Note? Suggestion(Cohort cohort)
    {
        if (cohort.Outcomes.HasIntervals)
            return null;
        var deaths = Enumerable.Range(0, cohort.Count).Where(cohort.Outcomes.IsDeath).Take(DeathsLookedAt);
        double[] times = [.. deaths.Select(row => cohort.Exit[row])];
        bool AreWhole(double unit) => times.Count(time => Math.Abs(Math.IEEERemainder(time, unit)) < Tolerance) > 0.95 * times.Length;

        if (times.Length < FewestDeaths || times.Max() < Tolerance || !AreWhole(1.0 / 12))
            return null;
        string unit = AreWhole(1) ? "year" : "month";
        string text = $"The times of death are whole {unit}s, and are taken as exact. If they are completed {unit}s, " +
            $"each is half a {unit} too early on average: give ⟦Rounded={unit}⟧.";
        return Note.Of(Code.TiedTimes, text) with { IsWarning = unit == "year" };
    }
}
