using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>Checks a model's breaks against the intervals within which deaths are known to lie.</summary>
internal static class BreaksAndIntervals
{
    private const double Slack = 1e-6;

    /// <summary>A warning if too many intervals reach across the first or the last break; else null.</summary>
    public static Note? AcrossTheEnds(Cohort cohort, IReadOnlyList<double> breaks)
    {
        var edges = new EdgeTally();
        foreach (int row in cohort.Outcomes.IntervalRows())
        {
            var interval = cohort.Outcomes.Interval(row);
            bool isCounted = cohort.Exit[row] > breaks[0] + FollowUpWindow.Slack && cohort.Exit[row] <= breaks[^1] + FollowUpWindow.Slack;
            edges.Add(interval, interval.Within(breaks[0], breaks[^1]), isCounted);
        }
        return edges.Warning("⟦Breaks⟧");
    }

    /// <summary>
    /// Refuses a break that no death is known to precede or follow. The data then tell only the sum of the hazards on its two sides,
    /// and a model with a free level for each would share that sum out at random.
    /// </summary>
    public static void RequireDeathsOnEitherSide(Cohort cohort, double[] breaks)
    {
        var intervals = cohort.Outcomes.IntervalRows().Select(cohort.Outcomes.Interval).Distinct().ToList();
        if (intervals.Count == 0)
            return;
        var exact = cohort.Outcomes.DeathRows().Where(row => !cohort.Outcomes.IsWithinInterval(row)).Select(row => cohort.Exit[row]);
        double[] knownTimes = [.. intervals.SelectMany(interval => (double[])[interval.Start, interval.End]).Concat(exact).Distinct()];
        for (int i = 1; i < breaks.Length - 1; i++)
        {
            double from = breaks[i - 1] + Slack, to = breaks[i + 1] - Slack;
            if (knownTimes.Any(time => time > from && time < to) || !intervals.Any(interval => interval.Start < from && interval.End > to))
                continue;
            throw new InputException(
                Code.Intervals,
                $"⟦Breaks⟧ are closer than the times of death are known: no death between {Words.Number(breaks[i - 1])} and " +
                    $"{Words.Number(breaks[i + 1])} years can be placed before or after {Words.Number(breaks[i])}. " +
                    "Put the breaks where the deaths' intervals start and end.");
        }
    }
}
