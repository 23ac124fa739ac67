namespace NetSurv.Models;

/// <summary>Finds a time among rising ones in constant time on average, through a table of equal buckets.</summary>
internal sealed class TimeIndex
{
    /// <summary>Times this close differ by rounding only, and are tied.</summary>
    public const double Slack = 1e-10;

    private readonly double[] times;
    private readonly int[] starts;
    private readonly double scale;

    public TimeIndex(double[] times)
    {
        this.times = times;
        starts = new int[times.Length + 2];
        scale = times.Length < 2 ? 0 : times.Length / (times[^1] - times[0]);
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
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = times[middle] <= time ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    private int Bucket(double time) => double.ConvertToIntegerNative<int>(double.MinNative((time - times[0]) * scale, times.Length));
}
