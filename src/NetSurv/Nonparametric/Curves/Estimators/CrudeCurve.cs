namespace NetSurv.Nonparametric;

/// <summary>
/// The crude probabilities of death (Cronin and Feuer 2000), in continuous time. With S the Kaplan-Meier estimate before a step, and
/// d deaths and E expected deaths among the Y at risk, the step adds
/// <code>to the disease: S (d - E) / Y        to other causes: S E / Y</code>
/// Standard errors are by the delta method, with Greenwood's variance for each factor of S.
/// </summary>
internal sealed class CrudeCurve(bool ofDisease) : CurveEstimator
{
    private CrudeSum probability;

    public override void Add(in SweepStep step)
    {
        var factor = KaplanMeierCurve.Factor(step);
        double before = Survival.Value;
        double expected = step.ExpectedDeaths / step.Weight;
        if (ofDisease)
            probability.Add(before * (step.ShareDying - expected), -before * factor.Value, factor.LogVariance);
        else
            probability.Add(before * expected, 0, factor.LogVariance);
        Survival *= factor;
    }

    public override Proportion Estimate(double z) => probability.ToProportion(z);
}
