using NetSurv.Cohorts;
using NetSurv.Expressions;

namespace NetSurv.Nonparametric;

/// <summary>Intervals [start, end) of follow-up. A time on a break belongs to the next interval.</summary>
internal sealed class Intervals
{
    /// <summary>A time this close below a break differs from it by rounding only.</summary>
    public const double Slack = 1e-10;

    private readonly double[] breaks;

    /// <summary>Where the first break is above 0, an interval from 0 is put before it; it is <see cref="Hidden"/>.</summary>
    public Intervals(IReadOnlyList<double> given)
    {
        Hidden = given[0] > 0 ? 1 : 0;
        breaks = Hidden == 1 ? [0, .. given] : [.. given];
    }

    /// <summary>The number of intervals at the start that were not asked for: 0 or 1.</summary>
    public int Hidden { get; }

    public int Count => breaks.Length - 1;

    public static Intervals FromBreaks(IReadOnlyList<double> breaks)
    {
        NumberList.RequireRising(breaks, "⟦Breaks⟧");
        InputException.RefuseIf(
            breaks.Count < 2 || breaks[0] < 0, Code.InvalidOption,
            "⟦Breaks⟧ needs at least two times of 0 or more, as in 0:5:1 or 0,0.5,1,5.");
        Limits.Check(breaks.Count - 1, Limits.Intervals, "The number of intervals in ⟦Breaks⟧", "Use wider intervals.");
        return new(breaks);
    }

    public double Start(int interval) => breaks[interval];

    public double End(int interval) => breaks[interval + 1];

    /// <summary>The interval that holds a time of 0 or more; <see cref="Count"/> from the last break on.</summary>
    public int Of(double time)
    {
        // A binary search that multiplies in place of branching, since the branches could not be predicted.
        int found = 0;
        for (int left = breaks.Length; left > 1; left -= left / 2)
        {
            int isPastMiddle = breaks[found + left / 2] <= time + Slack ? 1 : 0;
            found += isPastMiddle * (left / 2);
        }
        return found;
    }

    /// <summary>Says how many deaths fall exactly on a break, where other programs may count them in the interval before.</summary>
    public IEnumerable<Note> Notes(Cohort cohort, double deathsOnBreaks)
    {
        if (deathsOnBreaks > 0)
        {
            yield return new(
                Code.Intervals,
                $"The data have {Words.Count(deathsOnBreaks, "death")} exactly on a break. Such a death counts in the interval that " +
                "starts there, or in none if it is on the last break.");
        }
        if (!Array.Exists(cohort.Entry, entry => entry < breaks[^1] - Slack) || !Array.Exists(cohort.Exit, exit => exit >= Start(Hidden)))
        {
            yield return Note.Warning(
                Code.NoRows, "No follow-up falls between the first and last of ⟦Breaks⟧. They are in years since time zero.");
        }
    }

    public bool IsOnBreak(double time, int interval) => interval > 0 && time <= breaks[interval] + Slack;
}
