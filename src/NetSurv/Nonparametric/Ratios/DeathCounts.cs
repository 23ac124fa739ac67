using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// The observed deaths, expected deaths and person-years of some rows, by interval. A row's expected deaths are its exact cumulative
/// expected hazard while it is at risk. The deaths on the last break are kept in one more interval.
/// </summary>
internal readonly struct DeathCounts(Cohort cohort, Intervals intervals, double[] sums)
{
    private const int SumsInInterval = 4;

    /// <summary>The counts of no rows.</summary>
    public DeathCounts(Cohort cohort, Intervals intervals)
        : this(cohort, intervals, new double[Length(intervals)])
    {
    }

    public static DeathCounts Of(Cohort cohort, ReadOnlyMemory<int> rows, Intervals intervals, RunContext run)
    {
        double[] total = run.SumBlocks(rows.Length, Length(intervals), (start, end, block) =>
        {
            var counts = new DeathCounts(cohort, intervals, block);
            foreach (int row in rows.Span[start..end])
                counts.Add(row, cohort.Weight(row));
        });
        return new(cohort, intervals, total);
    }

    public ref double Observed(int interval) => ref sums[interval * SumsInInterval];

    public ref double Expected(int interval) => ref sums[interval * SumsInInterval + 1];

    public ref double PersonYears(int interval) => ref sums[interval * SumsInInterval + 2];

    public double DeathsOnBreaks()
    {
        double deaths = 0;
        for (int interval = 0; interval <= intervals.Count; interval++)
            deaths += OnBreak(interval);
        return deaths;
    }

    /// <summary>A row for each interval, without confidence intervals.</summary>
    public MortalityRatioRow[] ToRows(CohortGroup group, bool hasBreaks)
    {
        var rows = new MortalityRatioRow[intervals.Count];
        for (int j = 0; j < rows.Length; j++)
        {
            double? start = hasBreaks ? intervals.Start(j) : null;
            double? end = hasBreaks ? intervals.End(j) : null;
            rows[j] = new(group, start, end, PersonYears(j), Observed(j), Expected(j));
        }
        return rows;
    }

    /// <summary>Adds one row, and returns the interval of its exit.</summary>
    public int Add(int row, double weight)
    {
        double entry = cohort.Entry[row], exit = cohort.Exit[row];
        int last = intervals.Of(exit);
        var line = cohort.Population![row];
        for (int interval = intervals.Of(entry); interval <= Math.Min(last, intervals.Count - 1); interval++)
        {
            double from = Math.Max(entry, intervals.Start(interval));
            double to = Math.Min(exit, intervals.End(interval));
            bool exitsOnBreak = from > entry && to - from <= Intervals.Slack;
            if (exitsOnBreak)
                continue;
            PersonYears(interval) += weight * (to - from);
            Expected(interval) += weight * line.CumulativeHazard(from, to);
        }
        double deaths = cohort.Outcomes.IsDeath(row) ? weight : 0;
        Observed(last) += deaths;
        OnBreak(last) += intervals.IsOnBreak(exit, last) ? deaths : 0;
        return last;
    }

    /// <summary>Sets the counts back to 0, where none is beyond the given interval.</summary>
    public void Clear(int lastInterval) => Array.Clear(sums, 0, (lastInterval + 1) * SumsInInterval);

    private static int Length(Intervals intervals) => (intervals.Count + 1) * SumsInInterval;

    /// <summary>The deaths exactly at the start of the interval.</summary>
    private ref double OnBreak(int interval) => ref sums[interval * SumsInInterval + 3];
}
