using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Quantities of one survival curve, S = exp(-H), with hazard h.</summary>
internal static class SurvivalQuantities
{
    public static Curve Survival(QuantityInput input) => input.Cumulative.Decay();

    public static Curve Failure(Curve cumulativeHazard) =>
        cumulativeHazard.Map(cumulative => (FailureOf(cumulative), Math.Exp(-cumulative)));

    /// <summary>(1 - S) / S.</summary>
    public static Curve CumulativeOdds(Curve cumulativeHazard) =>
        cumulativeHazard.Map(cumulative => (FailureOf(cumulative) * Math.Exp(cumulative), Math.Exp(cumulative)));

    /// <summary>The normal quantile of 1 - S, taken from the nearer tail.</summary>
    public static Curve NormalDeviate(Curve cumulativeHazard) => cumulativeHazard.Map(cumulative =>
    {
        double survival = Math.Exp(-cumulative);
        double z = cumulative switch
        {
            < 0 => double.NaN,
            < 1 => Normal.Quantile(FailureOf(cumulative)),
            _ => -Normal.Quantile(survival),
        };
        return (z, survival / Normal.Density(z));
    });

    public static Curve Hazard(QuantityInput input) => input.Hazards(input.Points, withHazard: true).Hazard;

    /// <summary>S h.</summary>
    public static Curve Density(QuantityInput input)
    {
        var (cumulative, hazard) = input.Hazards(input.Points, withHazard: true);
        return cumulative.Decay() * hazard;
    }

    /// <summary>S at the time from which the hazard is zero.</summary>
    public static Curve CureFraction(QuantityInput input) =>
        input.Hazards([input.Source.Traits.CureTime!.Value], withHazard: false).Cumulative.Decay();

    /// <summary>The integral of S.</summary>
    public static Curve RestrictedMean(QuantityInput input)
    {
        var mesh = new Mesh(input.Given, input.Points, input.Source);
        if (mesh.Stretches is null)
            return mesh.IntegrateSurvival(input.Hazards(mesh.Nodes, withHazard: false).Cumulative);

        var beforeGiven = input.Given > 0 ? input.Curves.CumulativeHazard(input.Given).Slice(0, 1) : Curve.Constant(0);
        var overStretches = input.Curves.Hazards(mesh.Nodes, withHazard: false, mesh.Stretches).Cumulative;
        return mesh.IntegrateSurvival(overStretches - beforeGiven);
    }

    /// <summary>1 - exp(-H), without the cancellation for small H.</summary>
    public static double FailureOf(double cumulative) =>
        Math.Abs(cumulative) < 1e-5 ? cumulative * (1 - cumulative / 2 * (1 - cumulative / 3)) : 1 - Math.Exp(-cumulative);
}
