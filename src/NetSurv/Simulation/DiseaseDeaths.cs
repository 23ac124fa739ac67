using NetSurv.Data;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Simulation;

/// <summary>A block of patients, and what is already known of their fate.</summary>
/// <param name="Covariates">Their columns.</param>
/// <param name="Population">Their places in the life table, if there is one.</param>
/// <param name="Targets">The cumulative excess hazard at which each dies: an exponential draw, over their hazard ratio.</param>
/// <param name="Ends">When each is censored or dies of another cause.</param>
internal sealed record PatientBlock(Table Covariates, PopulationLink? Population, double[] Targets, double[] Ends);

/// <summary>Where deaths from the disease come from.</summary>
internal abstract class DiseaseDeaths
{
    /// <summary>
    /// For each patient, the time at which the cumulative hazard reaches the target. Any time past the end means survival.
    /// </summary>
    public abstract double[] Times(PatientBlock patients, RandomStream random, List<Note> notes);

    /// <summary>
    /// Solves H(t) = target in (start, end] by Newton's method on ln H against ln t, where a Weibull curve is a straight line.
    /// A step that leaves the bracket gives way to bisection. Infinite if H(end) is below the target.
    /// </summary>
    protected static double Solve(Func<double, (double Cumulative, double Hazard)> curve, double target, double start, double end)
    {
        const double Earliest = -200, Latest = 200;
        double low = Math.Max(Math.Log(start), Earliest), high = Math.Min(Math.Log(end), Latest), x = high;
        for (int iteration = 0; iteration < 200 && high - low > 1e-14; iteration++)
        {
            double time = Math.Exp(x);
            var (cumulative, hazard) = curve(time);
            if (cumulative < target && iteration == 0)
                return double.PositiveInfinity;
            (low, high) = cumulative < target ? (x, high) : (low, x);
            double step = Math.Log(target / cumulative) * cumulative / (time * hazard);
            if (Math.Abs(step) < 1e-8 && hazard > 0 && double.IsFinite(hazard))
                return Math.Min(Math.Exp(x + step), end);
            x = x + step > low && x + step < high && iteration < 20 ? x + step : Math.Max((low + high) / 2, high - 2 - iteration);
        }
        return end > 0 ? Math.Min(Math.Exp(x), end) : double.PositiveInfinity;
    }
}
