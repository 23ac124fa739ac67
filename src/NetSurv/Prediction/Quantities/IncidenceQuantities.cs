namespace NetSurv.Prediction;

/// <summary>
/// The first of some competing causes has the cumulative incidence F(t): the integral, from the given time g, of its hazard times
/// survival from all causes. Like every conditional mean, it is divided by the mean survival to g.
/// </summary>
internal static class IncidenceQuantities
{
    public static Curve Incidence(QuantityInput input)
    {
        var (mesh, rates, early) = Rates(input);
        return (early + mesh.Integrate(rates)) / AliveAtGiven(input);
    }

    /// <summary>The integral of F up to t. By parts, it is t F(t) less the integral of u F'(u).</summary>
    public static Curve TimeLost(QuantityInput input)
    {
        var (mesh, rates, early) = Rates(input);
        var incidence = early + mesh.Integrate(rates);
        var meanTimes = mesh.Integrate(rates * Curve.Constant(mesh.Nodes));
        return (incidence * Curve.Constant(input.Points) - meanTimes) / AliveAtGiven(input);
    }

    /// <summary>
    /// The mean of F' at a mesh's nodes. A hazard may be infinite at time zero, so a mesh from there starts a moment later,
    /// and the incidence within that moment comes apart, once for each point.
    /// </summary>
    private static (Mesh Mesh, Curve Rates, Curve Early) Rates(QuantityInput input)
    {
        const double Moment = 1e-10;

        double start = input.Given > 0 ? input.Given : Moment * input.Points.FirstOrDefault(time => time > 0, 1);
        var mesh = Mesh.ForRates(start, Array.ConvertAll(input.Points, time => Math.Max(time, start)), input.Source);
        var rates = input.Curves.Mean(subject => ((CompetingCurves)subject).IncidenceRate(mesh.Nodes)).Slice(0, mesh.Nodes.Length);
        if (input.Given > 0)
            return (mesh, rates, Curve.Constant(0));

        var early = input.Curves.Mean(subject => ((CompetingCurves)subject).EarlyIncidence(start));
        return (mesh, rates, early * Curve.Constant(Array.ConvertAll(input.Points, time => time > 0 ? 1.0 : 0)));
    }

    private static Curve AliveAtGiven(QuantityInput input) =>
        input.Given == 0 ? Curve.Constant(1) : input.Curves.CumulativeHazard(input.Given).Decay();
}
