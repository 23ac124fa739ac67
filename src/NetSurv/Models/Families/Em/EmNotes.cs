using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>What makes a fit by the EM method doubtful.</summary>
internal static class EmNotes
{
    private const double LeastExcessShare = 0.3;

    /// <summary>In simulated cohorts, one-sided smoothing overstates age's effect by 2% at 89% excess deaths, and by 6% at 68%.</summary>
    private const double LeastShareForOneSide = 0.8;

    /// <summary>In a window of fewer gaps, a death's own time holds over a third of the kernel.</summary>
    private const double LeastGaps = 3.9;

    public static IEnumerable<Note> AboutDeaths(EmForm form, Cohort cohort)
    {
        double deaths = cohort.Totals.Deaths;
        double excess = form.Baselines.Sum(baseline => baseline.Excess!.Deaths.Sum());
        double others = deaths - excess;
        if (excess < LeastExcessShare * deaths)
        {
            yield return Note.Warning(
                Code.NoExcess,
                $"Only {Words.Percent(excess / deaths)} of the deaths are excess deaths. Below 30%, an additive model's estimates are " +
                "biased and its standard errors too small, with either smoothing; consider a multiplicative model.");
        }
        if (excess < LeastShareForOneSide * deaths && form is { Smoothing: EmSmoothing.OneSided, Terms.Count: > 0, Cause: null })
        {
            yield return Note.Warning(
                Code.Smoothing,
                $"{Words.Percent(excess / deaths)} of the deaths are excess deaths. Below 80%, the paper's one-sided smoothing " +
                "overstates the effect of age, and of anything else that expected mortality depends on. Use ⟦Smoothing=two-sided⟧, " +
                "unless you must match the paper.");
        }
        if (form.KnownCause?.Numbers(cohort.Data) is { } causes)
        {
            string Count(int cause) =>
                Words.Count(cohort.Outcomes.DeathRows().Where(row => causes[row] == cause).Sum(cohort.Weight));

            yield return new(
                Code.Method, $"Of {Words.Count(deaths, "death")}, {Count(1)} are known to be from the disease and {Count(0)} not.");
        }
        else if (cohort.Totals.ExpectedDeaths is { } expected && expected < deaths
            && Math.Abs(others - expected) > Math.Max(3 * Math.Sqrt(expected), excess / 100))
        {
            yield return Note.Warning(
                Code.Smoothing,
                $"The fit leaves {Words.Count(Math.Round(others), "death")} to other causes, but {Words.Count(Math.Round(expected))} " +
                $"are expected. The smoothing {(others < expected ? "overstates" : "misses some of")} the excess, which can matter " +
                "more than chance does. Compare with a flexible model.");
        }
    }

    public static IEnumerable<Note> AboutSmoothing(EmForm form)
    {
        var used = form.Baselines.Where(baseline => baseline.Times.Length > 0).ToList();
        if (used.Min(baseline => baseline.Excess!.Started) is { } started)
        {
            yield return new(
                Code.Smoothing,
                $"The smoothing looks backwards and found no excess to start from, so it was started at {Words.Number(started)} years " +
                "from a constant hazard.");
        }
        if (DeathTimeNotes.Describe([.. used.Select(baseline => (baseline.Deaths, baseline.AtRisk))]) is { } coarse)
        {
            yield return new(
                Code.Smoothing, $"{coarse}, so the baseline is coarse and may overstate the excess. A piecewise model suits such data.");
        }
        else if (form.Bandwidth is not null && NarrowestWindow(form) < LeastGaps)
        {
            yield return Note.Warning(
                Code.Smoothing,
                $"With this ⟦Bandwidth⟧ a window spans only {Words.Number(NarrowestWindow(form), 2)} gaps between death times, which " +
                "overstates the excess deaths. Use a larger one, or the default.");
        }
    }

    /// <summary>The narrowest window of any stratum, in median gaps between death times.</summary>
    private static double NarrowestWindow(EmForm form) =>
        form.Baselines.Min(baseline => new SmoothingWindows(baseline.Times, form.Bandwidth).LeastGaps);
}
