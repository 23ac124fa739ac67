namespace NetSurv.Nonparametric;

/// <summary>
/// Net survival (Pohar Perme, Stare and Estève 2012). Each patient has the weight u = 1 / S*(t), and W is the sum of u over those at risk.
/// Between exits W grows by exactly the weighted expected deaths, so a step multiplies the curve by
/// <code>(W at its end / W at its start) (1 - (sum of u over the deaths) / W)</code>
/// and adds (sum of u^2 over the deaths) / W^2 to the variance of its logarithm.
/// </summary>
internal class PoharPermeCurve : CurveEstimator
{
    public override Weighting Weighting => Weighting.PoharPerme;

    public override void Add(in SweepStep step) =>
        Survival *= new SurvivalProduct(step.Weight / step.StartWeight * (1 - step.ShareDying), step.HazardVariance);
}
