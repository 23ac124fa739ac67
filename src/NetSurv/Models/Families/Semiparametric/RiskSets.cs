using System.Runtime.CompilerServices;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A cohort in the order of its risk sets. The distinct death times are numbered stratum after stratum. Each row is an item that stands
/// at the last death time for which it is at risk, deaths first; a late entry is a second item, of negative weight, at the last time for
/// which it is not. A sum over a time's risk set is then the sum over the items from that time's start to the end of the stratum.
/// </summary>
internal sealed class RiskSets
{
    public RiskSets(Cohort cohort, int[]? strata, int strataCount, RunContext run)
    {
        Run = cohort.Count > 30_000 ? run : run.Inner;
        double[] unsorted = cohort.Exit;
        var (exits, order) = TimeOrder.Sort(cohort.Count, Lanes.Range(unsorted).Greatest, row => unsorted[row], row => row, Run);
        int[] sizes = [cohort.Count];
        if (strata is not null)
        {
            var groups = new Groups(strata.Gather(order), strataCount);
            exits = exits.Gather(groups.Order);
            order = order.Gather(groups.Order);
            sizes = [.. Enumerable.Range(0, strataCount).Select(stratum => groups[stratum].Length)];
        }

        bool[] died = cohort.Outcomes.DeathsAt(order);
        int[] ends = GC.AllocateUninitializedArray<int>(order.Length);
        int[]? firsts = strata is null && !cohort.Entry.AsSpan().ContainsAnyExcept(0) ? null : new int[order.Length];
        StratumStarts = new int[strataCount + 1];
        int start = 0, lateEntries = 0;
        for (int stratum = 0; stratum < strataCount; start += sizes[stratum++])
        {
            int first = StratumStarts[stratum], end = start + sizes[stratum];
            int next = NumberTimes(exits, died, ends, start, end, first);
            StratumStarts[stratum + 1] = next;
            if (firsts is null)
                continue;
            var index = new TimeIndex(exits[first..next]);
            for (int i = start; i < end; i++)
            {
                double entry = cohort.Entry[order[i]];
                firsts[i] = entry == 0 ? first : Math.Min(first + index.CountUpTo(entry), ends[i] - (died[i] ? 1 : 0));
                lateEntries += firsts[i] > first && firsts[i] < ends[i] ? 1 : 0;
            }
        }
        Times = exits[..StratumStarts[^1]];
        Starts = new int[Times.Length + 1];
        DeathEnds = new int[Times.Length];
        int count = CountItems(died, firsts, ends, sizes);
        Rows = GC.AllocateUninitializedArray<int>(count);
        Ends = GC.AllocateUninitializedArray<int>(count);
        Firsts = lateEntries == 0 ? null : new int[count];
        Deaths = new double[count];
        Place(order, died, firsts, ends, sizes);
        if (cohort.Weights is not null || Firsts is not null)
            Weights = [.. Enumerable.Range(0, count).Select(item => cohort.Weight(Rows[item]) * (IsEntry(item) ? -1 : 1))];
        WeightsAreCopies = cohort.Options.SamplingWeights is null && cohort.Weights?.All(double.IsInteger) != false;
    }

    /// <summary>On one thread where the cohort is small.</summary>
    public RunContext Run { get; }

    public double[] Times { get; }

    /// <summary>Each stratum's first time, and then the number of times.</summary>
    public int[] StratumStarts { get; }

    /// <summary>Each time's first item, and then the number of items.</summary>
    public int[] Starts { get; }

    /// <summary>The item after each time's deaths.</summary>
    public int[] DeathEnds { get; }

    /// <summary>Each item's row of the cohort. Rows that are at risk at no death time have no item.</summary>
    public int[] Rows { get; }

    /// <summary>The first time at which each item is at risk; null if that is always the first of its stratum.</summary>
    public int[]? Firsts { get; }

    /// <summary>
    /// The time after the one at which each item stands. For an entry it is also the first, so that it has no time at risk.
    /// </summary>
    public int[] Ends { get; }

    /// <summary>1 for each item that is a death, else 0.</summary>
    public double[] Deaths { get; }

    public double[]? Weights { get; }

    /// <summary>Whether a weight is a number of people, so that a weighted death is a tie.</summary>
    public bool WeightsAreCopies { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Weight(int item) => Weights is null ? 1 : Weights[item];

    public bool IsEntry(int item) => Firsts is not null && Firsts[item] == Ends[item];

    /// <summary>The weighted deaths at each time, each counted by its share.</summary>
    public double[] SumDeaths(double[] shares)
    {
        var sums = new double[Times.Length];
        for (int item = 0; item < shares.Length; item++)
            sums[Ends[item] - 1] += Weight(item) * shares[item];
        return sums;
    }

    /// <summary>The weighted number at risk at each time.</summary>
    public double[] AtRisk()
    {
        var counts = GC.AllocateUninitializedArray<double>(Times.Length);
        for (int stratum = 1; stratum < StratumStarts.Length; stratum++)
        {
            CompensatedSum sum = default;
            for (int time = StratumStarts[stratum] - 1, end = Starts[time + 1]; time >= StratumStarts[stratum - 1]; time--)
            {
                for (int item = Starts[time]; Weights is not null && item < Starts[time + 1]; item++)
                    sum.Add(Weights[item]);
                counts[time] = Weights is null ? end - Starts[time] : sum.Value;
            }
        }
        return counts;
    }

    /// <summary>
    /// Moves a stratum's distinct death times to the front of the exits, from position next on, and gives each row its end.
    /// </summary>
    private static int NumberTimes(double[] exits, bool[] died, int[] ends, int start, int end, int next)
    {
        for (int i = start; i < end;)
        {
            double time = exits[i], tied = TimeIndex.Tied(time);
            int first = i, deaths = 0;
            for (; i < end && exits[i] <= tied; i++)
                deaths |= died[i] ? 1 : 0;
            exits[next] = time;
            next += deaths;
            for (; first < i; first++)
                ends[first] = next;
        }
        return next;
    }

    /// <summary>Fills in where each time's items and deaths start and end, and returns the number of items.</summary>
    private int CountItems(bool[] died, int[]? firsts, int[] ends, int[] sizes)
    {
        for (int stratum = 0, i = 0; stratum < sizes.Length; stratum++)
        {
            for (int end = i + sizes[stratum]; i < end; i++)
            {
                int first = firsts?[i] ?? 0;
                if (first >= ends[i])
                    continue;
                Starts[ends[i]]++;
                DeathEnds[ends[i] - 1] += died[i] ? 1 : 0;
                if (first > StratumStarts[stratum])
                    Starts[first]++;
            }
        }
        for (int time = 0; time < Times.Length; time++)
        {
            Starts[time + 1] += Starts[time];
            DeathEnds[time] += Starts[time];
        }
        return Starts[^1];
    }

    private void Place(int[] order, bool[] died, int[]? firsts, int[] ends, int[] sizes)
    {
        // For each time, the next place for a survivor or an entry, and then that for a death.
        var next = GC.AllocateUninitializedArray<int>(2 * Times.Length);
        for (int time = 0; time < Times.Length; time++)
        {
            next[2 * time] = DeathEnds[time];
            next[2 * time + 1] = Starts[time];
        }
        for (int stratum = 0, i = 0; stratum < sizes.Length; stratum++)
        {
            for (int end = i + sizes[stratum]; i < end; i++)
            {
                int first = firsts?[i] ?? 0, dies = died[i] ? 1 : 0;
                if (first >= ends[i])
                    continue;
                int item = next[2 * (ends[i] - 1) + dies]++;
                Rows[item] = order[i];
                Ends[item] = ends[i];
                Deaths[item] = dies;
                Firsts?[item] = first;
                if (first == StratumStarts[stratum])
                    continue;
                item = next[2 * (first - 1)]++;
                Rows[item] = order[i];
                Ends[item] = first;
                Firsts![item] = first;
            }
        }
    }
}
