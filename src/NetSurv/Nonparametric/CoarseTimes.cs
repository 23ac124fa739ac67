using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>
/// Times in completed months or years, taken as exact, put every death and censoring half a unit too early. A curve at one year then
/// includes the deaths of the thirteenth month.
/// </summary>
internal static class CoarseTimes
{
    private const int FewestDeaths = 20;
    private const int DeathsLookedAt = 200;

    /// <summary>Suggests the option for rounded times if nearly all deaths are at whole months or years, unless the cohort has.</summary>
    public static Note? Suggestion(Cohort cohort)
    {
        if (cohort.Outcomes.HasIntervals || cohort.History.Notes.Any(note => note.Code == Code.TiedTimes))
            return null;
        int[] deaths = [.. Enumerable.Range(0, cohort.Count).Where(cohort.Outcomes.IsDeath).Take(DeathsLookedAt)];
        if (deaths.Length < FewestDeaths || RoundingGrid.Find(cohort, deaths) is not { IsCentred: false, Unit: not TimeUnit.Day } grid)
            return null;
        string text = $"The times of death are whole {grid.Name}s, and are taken as exact. {grid.Remedy}";
        return Note.Of(Code.TiedTimes, text) with { IsWarning = grid.Unit == TimeUnit.Year };
    }
}
