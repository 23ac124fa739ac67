namespace NetSurv.Nonparametric;

/// <summary>An estimator that is a product or a sum over the steps of a sweep. It holds its value so far.</summary>
internal abstract class CurveEstimator
{
    /// <summary>How the sweep must weight the patients.</summary>
    public virtual Weighting Weighting => Weighting.None;

    /// <summary>The survival so far. Once it is 0 the estimate is known for ever, although no one is followed any more.</summary>
    public SurvivalProduct Survival { get; protected set; } = SurvivalProduct.One;

    /// <summary>The probability so far of the events that the estimator sums, if it sums any.</summary>
    public virtual double Accrued => 0;

    /// <summary>The estimate's derivatives in the logarithm of <see cref="Survival"/> and in <see cref="Accrued"/>.</summary>
    public virtual (double OnLogSurvival, double OnAccrued) Slopes => (Survival.Value, 0);

    /// <summary>The rate at which one patient alone would make <see cref="Survival"/> grow between deaths.</summary>
    /// <param name="ofWeight">The rate at which their weight grows.</param>
    /// <param name="expected">Their expected death rate.</param>
    public virtual double GrowthRate(double ofWeight, double expected) => ofWeight;

    /// <summary>Takes in a step in which someone is at risk.</summary>
    public abstract void Add(in SweepStep step);

    public virtual Proportion Estimate(double z) => Survival.ToProportion(z);
}
