using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>
/// The E-step with smoothing on both sides. The probabilities then depend on each other, so the step is repeated until each time's excess
/// deaths stay as they are. Where few deaths are excess that is slow, and squared extrapolation (Varadhan and Roland 2008) speeds it up.
/// </summary>
internal sealed class TwoSidedCauseStep : CauseStep
{
    private const int MostCycles = 100;
    private const double LongestExtrapolation = 100;

    /// <summary>The most that a time's excess deaths may still change, as a share of its deaths.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>Zero reproduces itself, so each run starts from at least this share of excess deaths.</summary>
    private const double LeastStart = 1e-4;

    /// <summary>A stratum with a smaller share than this has no excess.</summary>
    private const double Negligible = 1e-7;

    private readonly TwoSidedKernel[] kernels;
    private readonly double[] deaths;

    /// <summary>The excess deaths at each time, from which the next run starts.</summary>
    private readonly double[] excess;

    public TwoSidedCauseStep(
        PartialLikelihood likelihood, Cohort cohort, double[]? causes, double? bandwidth, (double First, double Last)[] followUp)
        : base(likelihood, cohort, causes)
    {
        kernels = [.. TimesOfStrata.Zip(followUp, (times, span) => new TwoSidedKernel(times, span, bandwidth))];
        deaths = Sets.SumDeaths(Sets.Deaths);
        excess = Sets.SumDeaths(likelihood.Shares);
    }

    public override bool Run()
    {
        var settled = new bool[kernels.Length];
        Sets.Run.For(kernels.Length, stratum => settled[stratum] = Settle(stratum));
        return !settled.Contains(false);
    }

    public override double[] Bandwidths(int stratum) => kernels[stratum].Windows.Widths;

    /// <summary>
    /// Moves the start along the two steps that followed it, as far as their shrinking suggests that all further steps would.
    /// </summary>
    private static void Extrapolate(double[] start, double[] once, double[] twice)
    {
        double steps = 0, bends = 0;
        for (int i = 0; i < start.Length; i++)
        {
            double step = once[i] - start[i], bend = twice[i] - once[i] - step;
            steps += step * step;
            bends += bend * bend;
        }
        double length = bends > 0 ? Math.Clamp(Math.Sqrt(steps / bends), 1, LongestExtrapolation) : 1;
        for (int i = 0; i < start.Length; i++)
        {
            double step = once[i] - start[i], bend = twice[i] - once[i] - step;
            start[i] = Math.Max(start[i] + 2 * length * step + length * length * bend, twice[i] / 10);
        }
    }

    private bool Settle(int stratum)
    {
        int first = Sets.StratumStarts[stratum];
        double[] all = deaths[first..Sets.StratumStarts[stratum + 1]];
        double[] current = [.. all.Select((died, i) => Math.Max(excess[first + i], LeastStart * died))];
        var once = new double[all.Length];
        var twice = new double[all.Length];
        bool settled = false;
        for (int cycle = 0; cycle < MostCycles; cycle++)
        {
            Sets.Run.Cancellation.ThrowIfCancellationRequested();
            Step(stratum, current, once);
            Step(stratum, once, twice);
            settled = Enumerable.Range(0, all.Length).All(i => Math.Abs(twice[i] - once[i]) <= Tolerance * all[i]);
            if (settled)
                break;
            Extrapolate(current, once, twice);
            Step(stratum, current, current);
        }
        if (twice.Sum() < Negligible * all.Sum())
            Step(stratum, new double[all.Length], twice);
        twice.CopyTo(excess, first);
        return settled;
    }

    /// <summary>One E-step, from each time's excess deaths to the next. The two arrays may be the same.</summary>
    private void Step(int stratum, double[] from, double[] to)
    {
        int first = Sets.StratumStarts[stratum];
        for (int i = 0; i < from.Length; i++)
            to[i] = from[i] / Likelihood.Totals[first + i];
        kernels[stratum].Smooth(to, Hazards.AsSpan(first, to.Length));
        for (int i = 0; i < to.Length; i++)
            to[i] = SetHazard(first + i, Hazards[first + i]);
    }
}
