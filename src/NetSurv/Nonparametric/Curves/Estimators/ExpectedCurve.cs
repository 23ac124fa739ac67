namespace NetSurv.Nonparametric;

/// <summary>
/// Expected survival by Ederer I (Ederer, Axtell and Cutler 1961), which follows each patient's match in the population for ever, or by
/// Hakulinen (1982), which follows it to the end of potential follow-up. With L the sum of the matches' survival since entry:
/// <code>S* = the product of (L at the end of a step) / (L at its start)</code>
/// Relative survival by either method is the Kaplan-Meier estimate over S*.
/// </summary>
internal sealed class ExpectedCurve : CurveEstimator
{
    public override Weighting Weighting => Weighting.ExpectedSurvival;

    /// <summary>Observed over expected survival, which is taken as known. An observed survival of 0 stays 0.</summary>
    public static Proportion? Relative(Proportion? observed, Proportion? expected, double z)
    {
        if (observed is not { Estimate: > 0 } survival)
            return observed;
        if (expected is not { Estimate: var match })
            return null;
        return Proportion.Survival(survival.Estimate / match, survival.StandardError / match, z);
    }

    public override void Add(in SweepStep step)
    {
        if (step.StartWeight > 0)
            Survival *= new SurvivalProduct(step.Weight / step.StartWeight, 0);
    }
}
