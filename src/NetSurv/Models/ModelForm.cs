using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A model family with all that it learnt from the data except the coefficients. It gives curves for any values of those.
/// Its <see cref="ModelFitter"/> estimates them, and its <see cref="ModelDescription"/> presents them.
/// </summary>
internal abstract record ModelForm(ModelTerms Terms)
{
    /// <summary>The parameters, block after block: the terms, and then any others.</summary>
    internal virtual ParameterBlock[] Blocks => Terms.Blocks;

    internal string[] ParameterNames => [.. Blocks.SelectMany(block => block.ParameterNames)];

    /// <summary>The baseline's knots in years, boundaries included.</summary>
    internal virtual double[] KnotTimes => [];

    /// <summary>Times at which the hazard is not smooth, in rising order. Integrals are split there.</summary>
    internal virtual double[] Kinks => KnotTimes;

    /// <summary>
    /// The times at which a step model's cumulative hazard jumps, in rising order. Its kinks may leave out the small ones.
    /// </summary>
    internal virtual double[] Jumps => [];

    /// <summary>Gives 1 for a death that is known to be from the disease, and 0 for one that is known not to be.</summary>
    internal virtual Expression? KnownCause => null;

    internal virtual CurveTraits Traits => new();

    /// <summary>The part of follow-up that it models, as <see cref="FitOptions.Restrict"/> chose it.</summary>
    public virtual Cohort Restrict(Cohort cohort) => cohort;

    /// <summary>Where a time in years lies on the axis of the terms' bases, for a family that allows smooths of time.</summary>
    public virtual double OnTimeAxis(double years) => years;

    public abstract ModelFitter Fitter();

    /// <summary>How the results present it; excess says whether there is expected mortality.</summary>
    public abstract ModelDescription Describe(bool excess);

    public abstract CurveEvaluator Curves(double[] parameters);

    /// <summary>
    /// The covariance that goes with the gradients of the curves. It may have more rows, for a baseline's own uncertainty.
    /// </summary>
    public virtual Symmetric CurveCovariance(Symmetric covariance) => covariance;

    /// <summary>Whether the other model is a special case of this one.</summary>
    public virtual bool Spans(ModelForm other) => other.GetType() == GetType() && Terms.Spans(other.Terms);
}
