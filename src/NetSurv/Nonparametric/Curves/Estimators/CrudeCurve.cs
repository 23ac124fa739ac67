namespace NetSurv.Nonparametric;

/// <summary>
/// The crude probabilities of death (Cronin and Feuer 2000), in continuous time. With S the all-cause survival before a step, and
/// d deaths and E expected deaths among the Y at risk, the step adds
/// <code>to other causes: S E / Y        to the disease: the fall in S, less that</code>
/// Under a reference life table, S and the sums have the weights of <see cref="AllCauseCurve"/>, and E is from the reference's rates.
/// Standard errors are by the delta method, with Greenwood's variance for each factor of S.
/// </summary>
internal sealed class CrudeCurve(bool ofDisease, bool hasReference) : CurveEstimator
{
    private CrudeSum probability;
    private double otherCauses;

    public override Weighting Weighting => hasReference ? Weighting.PoharPerme : Weighting.None;

    public override double Accrued => otherCauses;

    /// <summary>The disease has 1 - S less the other causes.</summary>
    public override (double OnLogSurvival, double OnAccrued) Slopes => ofDisease ? (-Survival.Value, -1) : (0, 1);

    public override void Add(in SweepStep step)
    {
        // Within the step S grows in proportion to the weight at risk, so the integral of S / Y is S / Y at the start.
        double growth = hasReference ? step.Weight / step.StartWeight : 1;
        double expected = step.ExpectedDeaths * growth / step.Weight;
        var deaths = KaplanMeierCurve.Factor(step);
        var factor = deaths with { Value = growth * deaths.Value };
        double before = Survival.Value;
        double fall = 1 - growth + growth * step.ShareDying;
        if (ofDisease)
            probability.Add(before * (fall - expected), -before * factor.Value, factor.LogVariance);
        else
            probability.Add(before * expected, 0, factor.LogVariance);
        otherCauses += before * expected;
        Survival *= factor;
    }

    public override Proportion Estimate(double z) => probability.ToProportion(z);
}
