namespace NetSurv.Nonparametric;

/// <summary>Sorts finite times in linear time, by spreading them over equal buckets and those again. Ties cost nothing.</summary>
internal sealed class TimeOrder
{
    private const int MostBuckets = 2048;
    private const int Small = 24;
    private const int MostLevels = 8;

    private readonly double[] times, spareTimes;
    private readonly int[] items, spareItems;

    private TimeOrder(double[] times, int[] items)
    {
        (this.times, this.items) = (times, items);
        (spareTimes, spareItems) = (GC.AllocateUninitializedArray<double>(times.Length), GC.AllocateUninitializedArray<int>(times.Length));
    }

    /// <summary>Sorts the times in place, and the items with them.</summary>
    public static void Sort(double[] times, int[] items, RunContext run) => new TimeOrder(times, items).Sort(0, times.Length, 0, run);

    private static void Insert(Span<double> keys, Span<int> values)
    {
        for (int i = 1; i < keys.Length; i++)
        {
            var (key, value, j) = (keys[i], values[i], i);
            for (; j > 0 && keys[j - 1] > key; j--)
                (keys[j], values[j]) = (keys[j - 1], values[j - 1]);
            (keys[j], values[j]) = (key, value);
        }
    }

    private void Sort(int start, int length, int level, RunContext? run)
    {
        Span<double> keys = times.AsSpan(start, length), spareKeys = spareTimes.AsSpan(start, length);
        Span<int> values = items.AsSpan(start, length), spareValues = spareItems.AsSpan(start, length);
        if (length <= Small)
        {
            Insert(keys, values);
            return;
        }
        double least = keys[0], most = keys[0];
        foreach (double key in keys)
            (least, most) = (double.MinNative(least, key), double.MaxNative(most, key));
        if (least == most)
            return;
        int buckets = Math.Min(length, MostBuckets);
        double scale = (buckets - 1) / (most - least);
        if (level == MostLevels || !double.IsFinite(scale))
        {
            keys.Sort(values);
            return;
        }

        Span<int> ends = stackalloc int[buckets];
        foreach (double key in keys)
            ends[double.ConvertToIntegerNative<int>((key - least) * scale)]++;
        for (int bucket = 0, before = 0; bucket < buckets; bucket++)
            (ends[bucket], before) = (before, before + ends[bucket]);
        for (int i = 0; i < length; i++)
        {
            int place = ends[double.ConvertToIntegerNative<int>((keys[i] - least) * scale)]++;
            (spareKeys[place], spareValues[place]) = (keys[i], values[i]);
        }
        spareKeys.CopyTo(keys);
        spareValues.CopyTo(values);
        if (run is not null)
        {
            SortBuckets([0, .. ends], run);
            return;
        }
        for (int bucket = 0, from = 0; bucket < buckets; from = ends[bucket++])
        {
            if (ends[bucket] - from > Small)
                Sort(start + from, ends[bucket] - from, level + 1, null);
        }
        Insert(keys, values);
    }

    private void SortBuckets(int[] edges, RunContext run) =>
        (times.Length < 1 << 18 ? run.Inner : run).For(edges.Length - 1, bucket => Sort(edges[bucket], edges[bucket + 1] - edges[bucket], 1, null));
}
