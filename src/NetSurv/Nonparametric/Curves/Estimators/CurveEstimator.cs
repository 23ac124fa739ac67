namespace NetSurv.Nonparametric;

/// <summary>An estimator that is a product or a sum over the steps of a sweep. It holds its value so far.</summary>
internal abstract class CurveEstimator
{
    /// <summary>How the sweep must weight the patients.</summary>
    public virtual Weighting Weighting => Weighting.None;

    /// <summary>The survival so far. Once it is 0 the estimate is known for ever, although no one is followed any more.</summary>
    public SurvivalProduct Survival { get; protected set; } = SurvivalProduct.One;

    /// <summary>Takes in a step in which someone is at risk.</summary>
    public abstract void Add(in SweepStep step);

    public virtual Proportion Estimate(double z) => Survival.ToProportion(z);
}
