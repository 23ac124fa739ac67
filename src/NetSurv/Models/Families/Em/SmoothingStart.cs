namespace NetSurv.Models;

/// <summary>
/// Smoothing that looks only backwards cannot leave zero: if the first deaths get no share, none that follows does, whatever the excess.
/// That is common when everyone enters late. Such a stratum is given a past: the constant hazard that best fits one window of its deaths.
/// </summary>
/// <param name="First">The window's first death time, before which the constant hazard is taken to have held.</param>
/// <param name="Last">Its last.</param>
internal sealed record SmoothingStart(int First, int Last)
{
    /// <summary>
    /// The first window that shows an excess, among death times that all have hazard zero and that show an excess as a whole. Null if there
    /// is none, or if they are shorter than a window.
    /// </summary>
    public static SmoothingStart? Find(PartialLikelihood likelihood, double[] rates, int first, int end, double width)
    {
        double[] times = likelihood.Sets.Times;
        if (end - first < 2 || new SmoothingStart(first, end - 1).Hazard(likelihood, rates) == 0)
            return null;
        for (int last = first + 1; last < end; last++)
        {
            if (times[last] - times[first] < width)
                continue;
            var start = new SmoothingStart(first, last);
            if (start.Hazard(likelihood, rates) > 0)
                return start;
            first = last;
        }
        return null;
    }

    /// <summary>The part of the kernel 1.5 (1 - x^2) that lies beyond x.</summary>
    public static double KernelBeyond(double x) => x < 1 ? 1 - 1.5 * x + 0.5 * x * x * x : 0;

    /// <summary>
    /// The h at which the sum of Breslow's increments after the first time is h x the window's length; 0 if there is none.
    /// </summary>
    public double Hazard(PartialLikelihood likelihood, double[] rates)
    {
        var sets = likelihood.Sets;
        double length = sets.Times[Last] - sets.Times[First];
        double Sum(Func<int, double> ofDeath)
        {
            double sum = 0;
            for (int time = First + 1; time <= Last; time++)
            {
                for (int item = sets.Starts[time]; item < sets.DeathEnds[time]; item++)
                    sum += sets.Weight(item) * ofDeath(item) / likelihood.Totals[time];
            }
            return sum / length;
        }

        double Surplus(double hazard) => Sum(item => likelihood.Risks[item] / (rates[item] + hazard * likelihood.Risks[item])) - 1;

        double low = 0, high = Surplus(0) > 0 ? Sum(_ => 1) : 0;
        for (int halving = 0; halving < 52 && high > 0; halving++)
        {
            double middle = (low + high) / 2;
            if (Surplus(middle) > 0)
                low = middle;
            else
                high = middle;
        }
        return high;
    }
}
