namespace NetSurv.Numerics;

/// <summary>Sorts finite times in linear time, by spreading them over equal buckets and those again. Ties cost nothing.</summary>
internal sealed class TimeOrder
{
    private const int MostBuckets = 2048;
    private const int Small = 24;
    private const int MostLevels = 8;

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
        (count < 1 << 17 ? run.Inner : run).For(buckets, () => new TimeOrder(), (bucket, sorter) =>
            sorter.Sort(times.AsSpan(edges[bucket]..edges[bucket + 1]), items.AsSpan(edges[bucket]..edges[bucket + 1]), 1));
        return (times, items);
    }

    private static void Insert(Span<double> times, Span<int> items)
    {
        for (int i = 1; i < times.Length; i++)
        {
            var (time, item, j) = (times[i], items[i], i);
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
        for (int bucket = 0, before = 0; bucket < buckets; bucket++)
            (ends[bucket], before) = (before, before + ends[bucket]);
        for (int i = 0; i < times.Length; i++)
        {
            int place = ends[double.ConvertToIntegerNative<int>((spareTimes[i] - least) * scale)]++;
            (times[place], items[place]) = (spareTimes[i], spareItems[i]);
        }
        for (int bucket = 0, from = 0; bucket < buckets; from = ends[bucket++])
        {
            if (ends[bucket] - from > Small)
                Sort(times[from..ends[bucket]], items[from..ends[bucket]], level + 1);
        }
        Insert(times, items);
    }
}
