namespace NetSurv.Nonparametric;

/// <summary>
/// Relative survival by Ederer II (Ederer and Heise 1959), in continuous time. With d deaths and E expected deaths among the Y at risk,
/// a step multiplies the curve by
/// <code>exp(E / Y) (1 - d / Y)</code>
/// and adds d / Y^2 to the variance of its logarithm.
/// </summary>
internal sealed class Ederer2Curve : CurveEstimator
{
    public override double GrowthRate(double ofWeight, double expected) => expected;

    public override void Add(in SweepStep step) =>
        Survival *= new SurvivalProduct(Math.Exp(step.ExpectedDeaths / step.Weight) * (1 - step.ShareDying), step.HazardVariance);
}
