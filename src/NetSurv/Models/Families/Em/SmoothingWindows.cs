namespace NetSurv.Models;

/// <summary>The bandwidth of the E-step's smoothing at each of a stratum's death times. Each quarter of the times has its own.</summary>
internal sealed class SmoothingWindows
{
    private const double LargestGaps = 2, MedianGaps = 16;

    private readonly double[] times;

    /// <summary>The last time of each quarter.</summary>
    private readonly int[] cuts;

    public SmoothingWindows(double[] times, double? factor)
    {
        this.times = times;
        cuts = [.. Enumerable.Range(1, 4).Select(quarter => (int)((times.Length * (long)quarter + 3) / 4) - 1)];
        Widths = new double[times.Length == 0 ? 0 : 4];
        for (int quarter = 0; quarter < Widths.Length; quarter++)
        {
            // With fewer than five times a quarter may have no gap, and takes all of them. A single time has its distance from zero.
            int first = quarter == 0 ? 0 : cuts[quarter - 1];
            int last = cuts[quarter];
            (first, last) = first < last ? (first, last) : (0, times.Length - 1);
            double[] gaps = first < last ? [.. Enumerable.Range(first, last - first).Select(i => times[i + 1] - times[i])] : [times[0]];
            var centiles = new Numerics.Centiles(gaps);
            double median = centiles.At([50])[0];
            Widths[quarter] = factor * centiles.Max ?? Math.Max(LargestGaps * centiles.Max, MedianGaps * median);
            LeastGaps = Math.Min(LeastGaps, Widths[quarter] / median);
        }
    }

    public double[] Widths { get; }

    /// <summary>The narrowest window, in median gaps.</summary>
    public double LeastGaps { get; } = double.PositiveInfinity;

    /// <summary>Near time zero the window reaches back to zero and no further.</summary>
    public double At(int time) => times[time] < Widths[0] ? times[time] : OfQuarter(time);

    /// <summary>The window of the quarter that a time belongs to.</summary>
    public double OfQuarter(int time)
    {
        int quarter = 0;
        while (time > cuts[quarter])
            quarter++;
        return Widths[quarter];
    }
}
