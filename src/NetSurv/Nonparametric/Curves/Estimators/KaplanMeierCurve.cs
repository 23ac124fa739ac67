namespace NetSurv.Nonparametric;

/// <summary>
/// Observed survival (Kaplan and Meier 1958). With d deaths among the Y at risk:
/// <code>S = the product of 1 - d / Y over the times of death</code>
/// The variance of ln S is Greenwood's.
/// </summary>
internal sealed class KaplanMeierCurve : CurveEstimator
{
    /// <summary>One step's factor 1 - d / Y.</summary>
    public static SurvivalProduct Factor(in SweepStep step)
    {
        double dying = step.ShareDying;
        double variance = dying is 0 or 1 ? 0 : Greenwood.LogVariance(step.Deaths, step.Weight, step.DeathSquares, step.Squares);
        return new(1 - dying, variance);
    }

    public override void Add(in SweepStep step) => Survival *= Factor(step);
}
