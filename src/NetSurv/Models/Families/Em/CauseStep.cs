using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The E-step: each death's probability w = h r / (h* + h r) of being due to the disease, where h smooths Breslow's increments,
/// sum(w) / sum(r).
/// The smoothing looks only backwards, so for given coefficients the probabilities that reproduce themselves can be found time after time,
/// each from one equation in h. That is where repeating the E-step from one half would end, reached in a single sweep.
/// </summary>
internal sealed class CauseStep
{
    /// <summary>The one-sided Epanechnikov kernel is 1.5 (1 - x^2) for x in [0, 1).</summary>
    private const double KernelHeight = 1.5;

    private readonly PartialLikelihood likelihood;
    private readonly RiskSets sets;
    private readonly KernelSum[] kernels;

    /// <summary>Each death's weight x expected rate. A known cause acts as a rate of 0 or of infinity.</summary>
    private readonly double[] rates;

    public CauseStep(PartialLikelihood likelihood, Cohort cohort, double[]? causes, double? bandwidth)
    {
        (this.likelihood, sets) = (likelihood, likelihood.Sets);
        var shares = new double[sets.Rows.Length];
        likelihood.Shares = shares;
        rates = new double[shares.Length];
        sets.Run.ForBlocks(shares.Length, (start, end) =>
        {
            for (int item = start; item < end; item++)
            {
                if (sets.Deaths[item] == 0)
                    continue;
                double cause = causes?[sets.Rows[item]] ?? double.NaN;
                rates[item] = cause == 1 ? 0 : cause == 0 ? double.PositiveInfinity
                    : sets.Weight(item) * cohort.ExpectedRate(sets.Rows[item]);
                shares[item] = rates[item] == 0 ? 1 : cause == 0 ? 0 : 0.5;
            }
        });
        InputException.RefuseIf(!shares.AsSpan().ContainsAnyExcept(0),
            Code.TooLittleData,
            "⟦Cause⟧ says that no death is due to the disease, so there is no excess hazard to model.");
        double[][] times = [.. sets.StratumStarts.Zip(sets.StratumStarts.Skip(1), (first, end) => sets.Times[first..end])];
        Windows = [.. times.Select(own => new SmoothingWindows(own, bandwidth))];
        kernels = [.. times.Select(own => new KernelSum(own))];
        Hazards = new double[sets.Times.Length];
        Starts = new SmoothingStart?[times.Length];
    }

    public SmoothingWindows[] Windows { get; }

    /// <summary>The smoothed baseline excess hazard at each death time.</summary>
    public double[] Hazards { get; }

    /// <summary>Null for each stratum whose smoothing starts by itself.</summary>
    public SmoothingStart?[] Starts { get; }

    /// <summary>Gives a start to each stratum that the last run left stuck at zero, and says whether there was any.</summary>
    public bool StartStuckStrata()
    {
        bool found = false;
        foreach (int stratum in Enumerable.Range(0, Starts.Length).Where(stratum => Windows[stratum].Widths.Length > 0))
        {
            int first = sets.StratumStarts[stratum], end = sets.StratumStarts[stratum + 1];
            int stuckTimes = Hazards.AsSpan(first..end).IndexOfAnyExcept(0);
            if (stuckTimes >= 0)
                end = first + stuckTimes;
            if (SmoothingStart.Find(likelihood, rates, first, end, Windows[stratum].Widths[0]) is { } start)
                (Starts[stratum], found) = (start, true);
        }
        return found;
    }

    /// <summary>Sets the likelihood's shares, for the parameters that it stands at.</summary>
    public void Run() => sets.Run.For(kernels.Length, stratum =>
    {
        var (kernel, shares, risks) = (kernels[stratum], likelihood.Shares, likelihood.Risks);
        var (start, past) = (Starts[stratum]?.First ?? int.MaxValue, Starts[stratum]?.Hazard(likelihood, rates) ?? 0);
        kernel.Restart();
        for (int first = sets.StratumStarts[stratum], time = first; time < sets.StratumStarts[stratum + 1]; time++)
        {
            double width = Windows[stratum].At(time - first), height = KernelHeight / width, total = likelihood.Totals[time], deaths = 0;
            double earlier = time < start ? 0 : past * SmoothingStart.KernelBeyond((sets.Times[time] - sets.Times[start]) / width);
            earlier += height * kernel.Next(width);
            double hazard = Solve(earlier, height / total, sets.Starts[time], sets.DeathEnds[time]);
            Hazards[time] = hazard;
            for (int item = sets.Starts[time]; item < sets.DeathEnds[time]; item++)
            {
                shares[item] = rates[item] == 0 ? 1 : hazard * risks[item] / (rates[item] + hazard * risks[item]);
                deaths += sets.Weight(item) * shares[item];
            }
            kernel.Add(deaths / total);
        }
    });

    /// <summary>
    /// The largest root of h = earlier + own x sum(w(h)). The right side is concave, so Newton's method falls to it from above.
    /// </summary>
    private double Solve(double earlier, double own, int start, int end)
    {
        double[] risks = likelihood.Risks;
        double hazard = earlier, slopeAtZero = 0;
        for (int item = start; item < end; item++)
            hazard += own * sets.Weight(item);
        for (int item = start; item < end && earlier == 0; item++)
            slopeAtZero += own * sets.Weight(item) * risks[item] / rates[item];
        if (earlier == 0 && slopeAtZero <= 1)
            return 0;
        for (int iteration = 0; iteration < 200; iteration++)
        {
            // The step is written with the tangent's intercept, sum(w^2), so that nothing cancels however small h is.
            double intercept = 0, slope = 0;
            for (int item = start; item < end; item++)
            {
                double perHazard = risks[item] / (rates[item] + hazard * risks[item]), share = hazard * perHazard;
                intercept += sets.Weight(item) * share * share;
                slope += sets.Weight(item) * perHazard * (1 - share);
            }
            double next = (earlier + own * intercept) / (1 - own * slope);
            if (!(next > 0 && next < hazard * (1 - 1e-8)))
                return next >= 0 && next < hazard ? next : hazard;
            hazard = next;
        }
        return hazard;
    }
}
