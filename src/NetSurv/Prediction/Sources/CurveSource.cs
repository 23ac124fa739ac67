using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// What a prediction is made from. It has one or more parts that give hazards. A quantity is computed from each part, and the source
/// then combines the results.
/// </summary>
internal abstract class CurveSource
{
    public abstract IReadOnlyList<HazardSource> Parts { get; }

    /// <summary>The weight of each part. They sum to 1.</summary>
    public virtual IReadOnlyList<double> Weights => [1];

    /// <summary>What the reader of a prediction should know of this source.</summary>
    public virtual IEnumerable<Note> Notes => [];

    /// <summary>Every single fit behind the source.</summary>
    public virtual IEnumerable<Model> Fits => Parts.SelectMany(part => part.Fits);

    /// <summary>The covariates and offsets of all those fits.</summary>
    public Expression[] Covariates => [.. Fits.SelectMany(fit => fit.Form.Terms.Covariates.Expressions).DistinctBy(value => value.Text)];

    public static CurveSource Of(Model model) =>
        model.State.Combination is { } combination ? new CombinedSource(model, combination) : new ModelSource(model);

    /// <summary>One model's source, or that of several models as competing causes.</summary>
    public static CurveSource Of(IReadOnlyList<Model> models) => models is [var only] ? Of(only) : new CompetingCauses(models);

    /// <summary>Combines each part's estimates of the same things, whose confidence intervals will be symmetric on this scale.</summary>
    public virtual Estimate[] Combine(Estimate[][] byPart, IntervalScale scale) => byPart[0];
}

/// <summary>A source that gives each subject one cumulative hazard and one hazard, with their gradients.</summary>
internal abstract class HazardSource : CurveSource
{
    public sealed override IReadOnlyList<HazardSource> Parts => [this];

    public abstract override IEnumerable<Model> Fits { get; }

    public abstract CurveTraits Traits { get; }

    /// <summary>Times at which the hazard is not smooth. Integrals are split there.</summary>
    public abstract double[] Kinks { get; }

    /// <summary>The times at which a step model's cumulative hazard jumps, in rising order.</summary>
    public virtual double[] Jumps => [];

    /// <summary>The end of follow-up in the fitted data.</summary>
    public double LastExit => Fits.Max(fit => fit.State.Data.LastExit);

    /// <summary>The covariance of the parameters in which the gradients are taken.</summary>
    public abstract IParameterCovariance Covariance { get; }

    /// <summary>Reads the rows' covariates, and returns a maker of their curves, to be called once on each thread.</summary>
    /// <exception cref="InputException">A row has a level that the model lacks.</exception>
    public abstract Func<SubjectCurves> Bind(SubjectRows rows, bool withGradients);
}
