using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A cohort's rows in strips, each with its deaths first. Only their tiles need the derivative in time, and the rest of the strip is still
/// in cache when the censored rows follow. It depends on no model, so all the flexible fits of a cohort share it.
/// </summary>
internal sealed class DeathsFirst
{
    public const int Strip = 4096;

    private DeathsFirst(Cohort cohort, RunContext run)
    {
        LogEntries = cohort.Entry.AsSpan().ContainsAnyExcept(0) ? Lanes.Log(cohort.Entry, run) : null;
        Order = HugePages.Allocate<int>(cohort.Count);
        ScaledRates = HugePages.Allocate<double>(cohort.Count);
        DeathsEnd = new int[(cohort.Count + Strip - 1) / Strip];
        LateEntries = new int[DeathsEnd.Length][];
        (cohort.Count > 2 * Strip ? run : run.Inner).For(DeathsEnd.Length, strip => Arrange(cohort, strip));
    }

    public int[] Order { get; }

    /// <summary>For each strip, where its deaths end in the order.</summary>
    public int[] DeathsEnd { get; }

    /// <summary>t h* for each death, at its position in the order.</summary>
    public double[] ScaledRates { get; }

    /// <summary>Null if nobody enters late.</summary>
    public double[]? LogEntries { get; }

    /// <summary>For each strip, the rows that enter late.</summary>
    public int[][] LateEntries { get; }

    public static DeathsFirst Of(Cohort cohort, RunContext run) =>
        cohort.Known.Get(nameof(DeathsFirst), () => new DeathsFirst(cohort, run));

    private void Arrange(Cohort cohort, int strip)
    {
        int start = strip * Strip, end = Math.Min(cohort.Count, start + Strip);
        DeathsEnd[strip] = start + cohort.Outcomes.CountDeaths(start..end);
        int deaths = start, censored = DeathsEnd[strip];
        for (int row = start; row < end; row++)
        {
            int died = cohort.Outcomes.IsDeath(row) ? 1 : 0;
            Order[censored + died * (deaths - censored)] = row;
            deaths += died;
            censored += 1 - died;
        }
        for (int i = start; i < deaths; i++)
            ScaledRates[i] = cohort.Exit[Order[i]] * cohort.ExpectedRate(Order[i]);
        LateEntries[strip] = LogEntries is null ? [] : [.. Enumerable.Range(start, end - start).Where(row => cohort.Entry[row] > 0)];
    }
}
