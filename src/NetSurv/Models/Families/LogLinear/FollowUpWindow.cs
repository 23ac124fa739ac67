using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Nonparametric;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Follow-up between the first and last of some breaks, in intervals (from, to].</summary>
internal static class FollowUpWindow
{
    /// <summary>An exit this close after a break differs from it by rounding only.</summary>
    public const double Slack = 1e-10;

    /// <summary>Starts follow-up at the first break and ends it at the last, accounting for the rows that fall outside.</summary>
    public static Cohort Restrict(Cohort cohort, IReadOnlyList<double> breaks, bool deathAtEndCounts = true, List<Note>? notes = null)
    {
        Intervals.FromBreaks(breaks);
        if (notes is not null && BreaksAndIntervals.AcrossTheEnds(cohort, breaks) is { } warning)
            notes.Add(warning);
        double first = breaks[0], last = breaks[^1], latestDeath = deathAtEndCounts ? last + Slack : last - Slack;
        var filter = new RowFilter(cohort.Data);
        for (int row = 0; row < cohort.Count; row++)
        {
            if (cohort.Exit[row] <= first + Slack || cohort.Entry[row] >= last - Slack)
                filter.Drop(row, "no follow-up within --breaks");
        }
        cohort = cohort.Without(filter);
        if (Lanes.Range(cohort.Entry).Least >= first && Lanes.Range(cohort.Exit).Greatest <= Math.Min(last, latestDeath))
            return cohort.Outcomes.HasIntervals ? cohort.With(outcomes: cohort.Outcomes.Within(first, last)) : cohort;
        double[] exits = cohort.Exit;
        return cohort.With(
            first == 0 ? null : Array.ConvertAll(cohort.Entry, entry => Math.Max(entry, first)),
            Array.ConvertAll(exits, exit => Math.Min(exit, last)),
            cohort.Outcomes.KeepDeaths(row => exits[row] <= latestDeath).Within(first, last));
    }

    /// <summary>The breaks without the intervals at either end that nobody reaches.</summary>
    public static double[] Reached(Cohort cohort, IReadOnlyList<double> breaks, List<Note> notes)
    {
        double first = Lanes.Range(cohort.Entry).Least;
        double last = Lanes.Range(cohort.Exit).Greatest;
        double[] reached = [.. breaks.Where(
            (_, i) => (i == breaks.Count - 1 || breaks[i + 1] > first + Slack) && (i == 0 || breaks[i - 1] < last - Slack))];
        if (reached.Length < breaks.Count)
        {
            notes.Add(new(
                Code.Intervals,
                $"Nobody is at risk in some of ⟦Breaks⟧, so the intervals run from {Words.Number(reached[0])} to " +
                    $"{Words.Number(reached[^1])} years."));
        }

        return reached;
    }

    public static string Describe(double[] breaks, int interval) =>
        $"interval {interval + 1} ({Words.Number(breaks[interval])} to {Words.Number(breaks[interval + 1])} years)";

    /// <summary>Names the intervals, and the cells of a covariate by interval, whose hazard the fit drives to zero.</summary>
    public static IEnumerable<Note> EmptyCells(ModelForm form, double[] breaks, Maximum maximum)
    {
        if (!maximum.Unbounded.Contains(true))
            yield break;
        List<string> cells = [];
        bool[] Unknown(int covariate) =>
            [.. IntervalRatios.Gradients(form, breaks, covariate).Select(gradient => maximum.Covariance.Quadratic(gradient) > 1e5)];

        // A baseline that is unknown in every interval points to a covariate's reference level, not to the intervals.
        bool[] baseline = Unknown(-1);
        string reference = form.Terms.TimeDependentColumns.Length > 0 ? "the reference group in " : "";
        if (baseline.Contains(false))
            cells.AddRange(Enumerable.Range(0, baseline.Length).Where(i => baseline[i]).Select(i => reference + Describe(breaks, i)));
        foreach (int covariate in form.Terms.TimeDependentColumns)
        {
            cells.AddRange(Unknown(covariate).Index().Where(cell => cell.Item && !baseline[cell.Index])
                .Select(cell => $"{form.Terms.Covariates.NameOf(covariate)} in {Describe(breaks, cell.Index)}"));
        }
        if (cells.Count > 0)
        {
            yield return Note.Warning(
                Code.NoExcess,
                $"There are no deaths, or no more than expected, for {Words.List(cells)}. The estimate there is minus infinity: " +
                    "use wider ⟦Breaks⟧.");
        }
    }
}
