namespace NetSurv.Nonparametric;

/// <summary>
/// The weighted expected deaths of those at risk: the integral over time of sum(u h), where each u grows exponentially and each rate h is
/// constant between changes. Times are given as x, the time since the centre of the sweep's panel.
/// </summary>
internal sealed class ExpectedDeathSum
{
    private ExponentialSum weightedRates;

    /// <summary>The integral so far is this plus the integral of the current terms from the centre.</summary>
    private double constant;

    /// <summary>From x on, adds the term factor exp(growth x). A negative factor takes a term away.</summary>
    public void Add(double factor, double growth, double x)
    {
        constant += weightedRates.IntegralTo(x);
        weightedRates.Add(factor, ExponentialSum.PowersOf(growth));
        constant -= weightedRates.IntegralTo(x);
    }

    /// <summary>From x on, there are no terms.</summary>
    public void Clear(double x)
    {
        constant += weightedRates.IntegralTo(x);
        weightedRates = default;
    }

    /// <summary>Returns the integral up to x, and starts it again from there.</summary>
    public double Take(double x)
    {
        double fromCentre = weightedRates.IntegralTo(x);
        double integral = constant + fromCentre;
        constant = -fromCentre;
        return integral;
    }
}
