using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>
/// The paper's E-step. Its smoothing looks only backwards, so the probabilities can be found time after time, each from one equation in h.
/// That is where repeating the E-step from one half would end, reached in a single sweep.
/// </summary>
internal sealed class OneSidedCauseStep : CauseStep
{
    /// <summary>The one-sided Epanechnikov kernel is 1.5 (1 - x^2) for x in [0, 1).</summary>
    private const double KernelHeight = 1.5;

    private readonly SmoothingWindows[] windows;
    private readonly KernelSum[] kernels;

    /// <summary>Null for each stratum whose smoothing starts by itself.</summary>
    private readonly SmoothingStart?[] starts;

    public OneSidedCauseStep(PartialLikelihood likelihood, Cohort cohort, double[]? causes, double? bandwidth)
        : base(likelihood, cohort, causes)
    {
        windows = [.. TimesOfStrata.Select(times => new SmoothingWindows(times, bandwidth))];
        kernels = [.. TimesOfStrata.Select(times => new KernelSum(times))];
        starts = new SmoothingStart?[TimesOfStrata.Length];
    }

    public override bool Run()
    {
        Sets.Run.For(kernels.Length, Sweep);
        return true;
    }

    public override double[] Bandwidths(int stratum) => windows[stratum].Widths;

    public override double? StartOf(int stratum) => starts[stratum] is { } start ? Sets.Times[start.First] : null;

    public override bool StartStuckStrata()
    {
        bool found = false;
        foreach (int stratum in Enumerable.Range(0, starts.Length).Where(stratum => TimesOfStrata[stratum].Length > 0))
        {
            int first = Sets.StratumStarts[stratum], end = Sets.StratumStarts[stratum + 1];
            int stuckTimes = Hazards.AsSpan(first..end).IndexOfAnyExcept(0);
            if (stuckTimes >= 0)
                end = first + stuckTimes;
            if (SmoothingStart.Find(Likelihood, Rates, first, end, windows[stratum].Widths[0]) is { } start)
            {
                starts[stratum] = start;
                found = true;
            }
        }
        return found;
    }

    private void Sweep(int stratum)
    {
        var kernel = kernels[stratum];
        int first = Sets.StratumStarts[stratum];
        int start = starts[stratum]?.First ?? int.MaxValue;
        double hazardBeforeStart = starts[stratum]?.Hazard(Likelihood, Rates) ?? 0;
        kernel.Restart();
        for (int time = first; time < Sets.StratumStarts[stratum + 1]; time++)
        {
            double width = windows[stratum].At(time - first);
            double height = KernelHeight / width;
            double total = Likelihood.Totals[time];
            double earlier = height * kernel.Next(width);
            if (time >= start)
                earlier += hazardBeforeStart * SmoothingStart.KernelBeyond((Sets.Times[time] - Sets.Times[start]) / width);
            double hazard = Solve(earlier, height / total, Sets.Starts[time], Sets.DeathEnds[time]);
            kernel.Add(SetHazard(time, hazard) / total);
        }
    }

    /// <summary>
    /// The largest root of h = earlier + own x sum(w(h)). The right side is concave, so Newton's method falls to it from above.
    /// </summary>
    private double Solve(double earlier, double own, int start, int end)
    {
        double[] risks = Likelihood.Risks;
        double hazard = earlier, slopeAtZero = 0;
        for (int item = start; item < end; item++)
            hazard += own * Sets.Weight(item);
        for (int item = start; item < end && earlier == 0; item++)
            slopeAtZero += own * Sets.Weight(item) * risks[item] / Rates[item];
        if (earlier == 0 && slopeAtZero <= 1)
            return 0;
        for (int iteration = 0; iteration < 200; iteration++)
        {
            // The step is written with the tangent's intercept, sum(w^2), so that nothing cancels however small h is.
            double intercept = 0, slope = 0;
            for (int item = start; item < end; item++)
            {
                double perHazard = risks[item] / (Rates[item] + hazard * risks[item]), share = hazard * perHazard;
                intercept += Sets.Weight(item) * share * share;
                slope += Sets.Weight(item) * perHazard * (1 - share);
            }
            double next = (earlier + own * intercept) / (1 - own * slope);
            if (!(next > 0 && next < hazard * (1 - 1e-8)))
                return next >= 0 && next < hazard ? next : hazard;
            hazard = next;
        }
        return hazard;
    }
}
