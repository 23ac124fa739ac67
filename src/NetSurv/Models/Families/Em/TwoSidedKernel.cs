namespace NetSurv.Models;

/// <summary>
/// Smooths a stratum's increments by the Epanechnikov kernel 0.75 (1 - x^2) on both sides of each death time. Near the ends of follow-up
/// the kernel is divided by the part of it that lies within.
/// </summary>
internal sealed class TwoSidedKernel
{
    /// <summary>By default the half-width is a share of the time since time zero, up to so many years.</summary>
    private const double ShareOfTime = 0.5, Widest = 1;

    private readonly double[] widths;
    private readonly double[] heights;
    private readonly KernelSum earlier;
    private readonly KernelSum later;

    /// <param name="times">The death times, in rising order.</param>
    /// <param name="followUp">The stratum's first entry and last exit.</param>
    /// <param name="bandwidth">The half-width in multiples of the largest gap between death times; null for the default.</param>
    public TwoSidedKernel(double[] times, (double First, double Last) followUp, double? bandwidth)
    {
        Windows = new(times, bandwidth);
        widths = new double[times.Length];
        heights = new double[times.Length];
        for (int i = 0; i < times.Length; i++)
        {
            // A death counts in its own window, so a window of few deaths overstates the excess. Early on the hazard changes fast.
            double width = Windows.OfQuarter(i);
            if (bandwidth is null)
                width = Math.Max(width, Math.Min(Widest, ShareOfTime * times[i]));
            double within = MassUpTo((times[i] - followUp.First) / width) + MassUpTo((followUp.Last - times[i]) / width);
            widths[i] = width;
            heights[i] = 0.75 / (width * within);
        }
        earlier = new(times);
        later = new([.. times.Reverse().Select(time => -time)]);
    }

    public SmoothingWindows Windows { get; }

    public void Smooth(ReadOnlySpan<double> jumps, Span<double> hazards)
    {
        earlier.Restart();
        for (int i = 0; i < jumps.Length; i++)
        {
            hazards[i] = jumps[i] + earlier.Next(widths[i]);
            earlier.Add(jumps[i]);
        }
        later.Restart();
        for (int i = jumps.Length - 1; i >= 0; i--)
        {
            hazards[i] = heights[i] * (hazards[i] + later.Next(widths[i]));
            later.Add(jumps[i]);
        }
    }

    /// <summary>The kernel's integral from 0 to x.</summary>
    private static double MassUpTo(double x) => x < 1 ? 0.75 * x - 0.25 * x * x * x : 0.5;
}
