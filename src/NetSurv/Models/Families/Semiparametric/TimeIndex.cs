namespace NetSurv.Models;

/// <summary>Finds a time among rising ones in constant time on average, through a table of equal buckets.</summary>
internal sealed class TimeIndex
{
    /// <summary>Times this close differ by rounding only, and are tied.</summary>
    public const double Slack = 1e-10;

    /// <summary>Few times get this many buckets each, so that hardly any share one.</summary>
    private const int FewTimes = 1 << 14, BucketsForEach = 3;

    private readonly double[] times;
    private readonly int[] starts;
    private readonly double scale;

    public TimeIndex(double[] times)
    {
        this.times = times;
        int buckets = times.Length <= FewTimes ? BucketsForEach * times.Length : times.Length;
        starts = new int[buckets + 2];
        scale = times.Length < 2 ? 0 : buckets / (times[^1] - times[0]);
        foreach (double time in times)
            starts[Bucket(time) + 1]++;
        for (int bucket = 1; bucket < starts.Length; bucket++)
            starts[bucket] += starts[bucket - 1];
    }

    /// <summary>The latest time that is tied with this one.</summary>
    public static double Tied(double time) => time + double.MinNative(Slack, 1e-6 * time);

    /// <summary>How many of the times are at or before this one.</summary>
    public int CountUpTo(double time)
    {
        time = Tied(time);
        if (times.Length == 0 || time < times[0])
            return 0;
        int bucket = Bucket(time), low = starts[bucket], high = starts[bucket + 1];

        // Earlier buckets hold earlier times and later ones later, so the next time decides even if this bucket is empty.
        if (high - low <= 1 && low < times.Length)
            return low + (times[low] <= time ? 1 : 0);
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = times[middle] <= time ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    private int Bucket(double time) => double.ConvertToIntegerNative<int>(double.MinNative((time - times[0]) * scale, starts.Length - 2));
}
