namespace NetSurv.Numerics;

/// <summary>Sorts finite times in linear time, by spreading them over equal buckets and those again. Ties cost nothing.</summary>
internal sealed class TimeOrder
{
    private const int MostBuckets = 2048;
    private const int Small = 24;
    private const int MostLevels = 8;

    /// <summary>Fewer times than this are sorted on one thread.</summary>
    private const int FewTimes = 1 << 17;

    private double[] spareTimes = [];
    private int[] spareItems = [];

    /// <summary>
    /// The times of 0 to count - 1 in rising order, each with its item. They are made twice, which spares a copy of them all.
    /// </summary>
    public static (double[] Times, int[] Items) Sort(
        int count, double latest, Func<int, double> timeOf, Func<int, int> itemOf, RunContext run)
    {
        var (times, items) = (HugePages.Allocate<double>(count), HugePages.Allocate<int>(count));
        int buckets = Math.Clamp(count / 64, 1, MostBuckets);
        double scale = (buckets - 1) / Math.Max(latest, 1e-100);

        // Bucket b is counted at b + 2. Summing puts its start at b + 1, and filling it moves that on to its end.
        var edges = new int[buckets + 2];
        for (int i = 0; i < count; i++)
            edges[double.ConvertToIntegerNative<int>(timeOf(i) * scale) + 2]++;
        for (int bucket = 2; bucket < edges.Length; bucket++)
            edges[bucket] += edges[bucket - 1];
        for (int i = 0; i < count; i++)
        {
            double time = timeOf(i);
            int place = edges[double.ConvertToIntegerNative<int>(time * scale) + 1]++;
            (times[place], items[place]) = (time, itemOf(i));
        }
        var threads = count < FewTimes ? run.Inner : run;
        threads.For(buckets, () => new TimeOrder(), (bucket, sorter) =>
            sorter.Sort(times.AsSpan(edges[bucket]..edges[bucket + 1]), items.AsSpan(edges[bucket]..edges[bucket + 1]), 1));
        return (times, items);
    }

    private static void Insert(Span<double> times, Span<int> items)
    {
        for (int i = 1; i < times.Length; i++)
        {
            double time = times[i];
            int item = items[i];
            int j = i;
            for (; j > 0 && times[j - 1] > time; j--)
                (times[j], items[j]) = (times[j - 1], items[j - 1]);
            (times[j], items[j]) = (time, item);
        }
    }

    private void Sort(Span<double> times, Span<int> items, int level)
    {
        double least = double.PositiveInfinity, most = 0;
        foreach (double time in times)
            (least, most) = (double.MinNative(least, time), double.MaxNative(most, time));
        if (least >= most)
            return;
        int buckets = Math.Min(times.Length, MostBuckets);
        double scale = (buckets - 1) / (most - least);
        if (level == MostLevels || !double.IsFinite(scale))
        {
            times.Sort(items);
            return;
        }
        if (spareTimes.Length < times.Length)
            (spareTimes, spareItems) = (new double[times.Length + times.Length / 4], new int[times.Length + times.Length / 4]);
        times.CopyTo(spareTimes);
        items.CopyTo(spareItems);
        Span<int> ends = stackalloc int[buckets];
        foreach (double time in times)
            ends[double.ConvertToIntegerNative<int>((time - least) * scale)]++;

        // Each count becomes its bucket's start, which moves on to its end as the bucket is filled.
        int before = 0;
        foreach (ref int entry in ends)
        {
            int count = entry;
            entry = before;
            before += count;
        }
        for (int i = 0; i < times.Length; i++)
        {
            int place = ends[double.ConvertToIntegerNative<int>((spareTimes[i] - least) * scale)]++;
            (times[place], items[place]) = (spareTimes[i], spareItems[i]);
        }
        int from = 0;
        foreach (int end in ends)
        {
            if (end - from > Small)
                Sort(times[from..end], items[from..end], level + 1);
            from = end;
        }

        // Only the small buckets are still out of order, so no time has far to move.
        Insert(times, items);
    }
}
