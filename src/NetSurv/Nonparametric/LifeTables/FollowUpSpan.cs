using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>When some patients are followed.</summary>
internal readonly record struct FollowUpSpan(double FirstEntry, double LastEntry, double LastExit)
{
    /// <summary>The share of an interval that may lack patients without remark.</summary>
    private const double Uncovered = 0.2;

    public static FollowUpSpan Of(Cohort cohort, ReadOnlySpan<int> rows)
    {
        double[] entries = cohort.Entry, exits = cohort.Exit;
        var span = new FollowUpSpan(double.PositiveInfinity, 0, 0);
        foreach (int row in rows)
            span = Union(span, new(entries[row], entries[row], exits[row]));
        return span;
    }

    public static FollowUpSpan Union(FollowUpSpan a, FollowUpSpan b) => new(
        double.MinNative(a.FirstEntry, b.FirstEntry), double.MaxNative(a.LastEntry, b.LastEntry), double.MaxNative(a.LastExit, b.LastExit));

    /// <summary>A table's estimates stand for whole intervals, even where no one is at risk in a part of the first or the last.</summary>
    public void CheckCovers(LifeTableRow[] table, Findings findings)
    {
        static bool HasPatients(LifeTableRow row) => row.IntervalObserved is not null;
        static double Allowance(LifeTableRow row) => Math.Max(Uncovered * (row.End - row.Start), 1.0 / 12);

        if (table.FirstOrDefault(HasPatients) is { } first && FirstEntry - first.Start > Allowance(first))
            findings.Add(Finding.StartsWithinInterval, "before", FirstEntry);
        if (table.LastOrDefault(HasPatients) is { Observed.Estimate: > 0 } last && last.End - LastExit > Allowance(last))
            findings.Add(Finding.EndsWithinInterval, "at", LastExit);
    }
}
