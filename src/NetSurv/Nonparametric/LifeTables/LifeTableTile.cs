using System.Numerics;
using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>
/// The patients that a life table works on at one time, as one array for each of their values. They are sorted by the interval of their
/// exit, latest first, so that those still at risk in any interval are at the front. A place in the arrays is called a lane.
/// </summary>
internal sealed class LifeTableTile(Cohort cohort, Intervals intervals, RateSheet? sheet, double[]? potentialExits)
{
    public const int Size = 512;

    private readonly double[] unsortedExits = new double[Size];
    private readonly int[] unsortedIntervals = new int[Size], sortedRows = new int[Size];
    private readonly int[] staying = new int[intervals.Count + 2];

    public int Count { get; private set; }

    /// <summary>0 in the spare lanes of the last vector.</summary>
    public double[] Weights { get; } = new double[Size];

    public double[] Entries { get; } = new double[Size];

    public double[] Exits { get; } = new double[Size];

    /// <summary>1 for a death, else 0.</summary>
    public double[] Deaths { get; } = new double[Size];

    public double[] EntryIntervals { get; } = new double[Size];

    /// <summary>
    /// The interval of the exit. For an episode that ends on a break, and whose person goes on in another, it is half less: that row is at
    /// risk through the whole interval before the break, and leaves in none.
    /// </summary>
    public double[] ExitIntervals { get; } = new double[Size];

    /// <summary>The interval in which potential follow-up ends.</summary>
    public double[] PotentialIntervals { get; } = new double[Size];

    /// <summary>Where each patient's stratum is in the <see cref="RateSheet"/>.</summary>
    public double[] Offsets { get; } = new double[Size];

    public double[] Ages { get; } = new double[Size];

    public double[] Years { get; } = new double[Size];

    /// <summary>The number of vectors that hold so many lanes.</summary>
    public static int VectorsFor(int lanes) => (lanes + Vector<double>.Count - 1) / Vector<double>.Count;

    /// <summary>The number of patients who exit in this interval or later.</summary>
    public int Staying(int interval) => staying[interval];

    public void Load(ReadOnlySpan<int> unsorted)
    {
        Count = unsorted.Length;
        SortByExit(unsorted);

        // A group's rows lie far apart. Short loops let many reads of memory overlap.
        ReadOnlySpan<int> rows = sortedRows.AsSpan(0, Count);
        Gather(cohort.Entry, rows, Entries);
        Gather(potentialExits, rows, PotentialIntervals);
        Gather(cohort.Population?.Ages, rows, Ages);
        Gather(cohort.Population?.Years, rows, Years);
        Weights.AsSpan(0, Count).Fill(1);
        Gather(cohort.Weights, rows, Weights);
        for (int lane = 0; lane < Count; lane++)
        {
            Deaths[lane] = Convert.ToInt32(cohort.Outcomes.IsDeath(rows[lane]));
            Offsets[lane] = sheet?.Offset(cohort.Population!.Strata[rows[lane]]) ?? 0;
        }

        for (int lane = 0; lane < Count; lane++)
        {
            EntryIntervals[lane] = Entries[lane] == 0 ? 0 : intervals.Of(Entries[lane]);
            PotentialIntervals[lane] = potentialExits is null ? 0 : intervals.Of(PotentialIntervals[lane]);
        }

        if (cohort.HasEpisodes)
            MarkMovesOnBreaks(rows);

        // Spare lanes count for nothing, but their rates are looked up, so they need a place in the life table.
        for (int lane = Count; lane < VectorsFor(Count) * Vector<double>.Count; lane++)
        {
            Weights[lane] = 0;
            Offsets[lane] = Offsets[0];
            Ages[lane] = Ages[0];
            Years[lane] = Years[0];
        }
    }

    private static void Gather(double[]? values, ReadOnlySpan<int> rows, double[] into)
    {
        if (values is null)
            return;
        for (int i = 0; i < rows.Length; i++)
            into[i] = values[rows[i]];
    }

    private void MarkMovesOnBreaks(ReadOnlySpan<int> rows)
    {
        for (int lane = 0; lane < rows.Length; lane++)
        {
            int next = rows[lane] + 1;
            if (next < cohort.Count && cohort.Continues(next) && intervals.IsOnBreak(Exits[lane], (int)ExitIntervals[lane]))
                ExitIntervals[lane] -= 0.5;
        }
    }

    /// <summary>A counting sort. Each interval's counter starts at its first lane, and so ends at the number who stay that long.</summary>
    private void SortByExit(ReadOnlySpan<int> rows)
    {
        Array.Clear(staying);
        Gather(cohort.Exit, rows, unsortedExits);
        for (int i = 0; i < rows.Length; i++)
        {
            unsortedIntervals[i] = intervals.Of(unsortedExits[i]);
            staying[unsortedIntervals[i]]++;
        }

        int exitingLater = 0;
        for (int interval = intervals.Count; interval >= 0; interval--)
        {
            int exiting = staying[interval];
            staying[interval] = exitingLater;
            exitingLater += exiting;
        }

        for (int i = 0; i < rows.Length; i++)
        {
            int lane = staying[unsortedIntervals[i]]++;
            sortedRows[lane] = rows[i];
            Exits[lane] = unsortedExits[i];
            ExitIntervals[lane] = unsortedIntervals[i];
        }
    }
}
