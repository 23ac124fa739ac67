using NetSurv.Data;

namespace NetSurv.Simulation;

/// <summary>Where deaths from the disease come from. A patient dies when the cumulative excess hazard reaches their exponential draw.</summary>
internal abstract class DiseaseDeaths
{
    /// <summary>For each patient, the time at which the cumulative hazard reaches the target. Any time past the end means survival.</summary>
    public abstract double[] Times(Table patients, double[] targets, double[] ends);

    /// <summary>
    /// Solves H(t) = target in (0, end] by Newton's method on ln H against ln t, where a Weibull curve is a straight line.
    /// A step that leaves the bracket gives way to bisection.
    /// </summary>
    protected static double Solve(Func<double, (double Cumulative, double Hazard)> curve, double target, double end)
    {
        const double Earliest = -200, Latest = 200;
        double low = Earliest, high = Math.Min(Math.Log(end), Latest), x = high;
        for (int iteration = 0; iteration < 200; iteration++)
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
            if (high - low < 1e-14)
                break;
        }
        return Math.Min(Math.Exp(x), end);
    }
}
