using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Models;

/// <summary>One person to predict for.</summary>
/// <param name="Covariates">The design's columns, and then the offset.</param>
/// <param name="Line">The person's way through the life table, where it is needed.</param>
internal readonly record struct Subject(double[] Covariates, LifeLine? Line = null);

/// <summary>
/// All that a family gives the prediction engine: cumulative hazard and hazard, with their gradients. One for each thread.
/// A curve is a tile with a row for each time. Column 0 holds the values, and column 1 + j their derivatives in parameter j;
/// a tile of one column asks for no derivatives. The evaluator sizes the tile and overwrites all of it.
/// </summary>
internal abstract class CurveEvaluator
{
    public HazardUse Use { get; set; }

    /// <summary>Sets the times for the calls that follow. They are positive, and may come in any order.</summary>
    public abstract void SetTimes(ReadOnlySpan<double> times);

    /// <summary>
    /// For a step model, after <see cref="SetTimes"/>: time i stands for the mean from edge i to edge i + 1. There are then no gradients.
    /// </summary>
    public virtual void SetStretches(double[] edges)
    {
    }

    /// <summary>
    /// The parameters that a subject's curves depend on, in rising order; null for all. Column 1 + j of a curve is then for the j-th of
    /// them. So a factor or random effect with thousands of levels needs only the column of the subject's own level.
    /// </summary>
    public virtual int[]? ParametersOf(in Subject subject) => null;

    public abstract void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard);

    /// <summary>The linear predictor, and its derivative along the model's time axis.</summary>
    public abstract void Predictor(in Subject subject, Tile predictor, Tile? slope);

    /// <summary>The same cumulative hazards for many subjects at once; null if the family has no faster way.</summary>
    public virtual TileEvaluator? ForTiles() => null;
}

/// <summary>What a hazard is wanted for. That matters only to a model whose baseline has to be smoothed.</summary>
internal enum HazardUse
{
    Curve,

    /// <summary>A ratio from which the baseline cancels.</summary>
    Ratio,

    /// <summary>The cause of a row's own death, which should be as the fit had it.</summary>
    OwnDeath,
}

/// <summary>How much of a prediction's uncertainty the gradients and the covariance capture.</summary>
internal enum DeltaMethod
{
    /// <summary>All of it.</summary>
    Everything,

    /// <summary>All of it for a quantity that looks at one time only, but not across times.</summary>
    OneTime,

    /// <summary>That of the coefficients but not of the baseline, so only ratios of two people's hazards get limits.</summary>
    RatiosOnly,
}

/// <summary>The transform of survival on which its limits are symmetric.</summary>
internal enum SurvivalLink
{
    LogLog,
    Logit,
    Probit,
}

/// <summary>What the prediction engine may ask of a family.</summary>
internal sealed record CurveTraits
{
    /// <summary>If not, the evaluator's hazard is a relative one, which serves only in a ratio.</summary>
    public bool HasHazard { get; init; } = true;

    /// <summary>Whether the cumulative hazard is constant between its kinks and jumps at them.</summary>
    public bool IsStep { get; init; }

    /// <summary>Whether the predictor is a transform of survival, so that the hazard involves its slope.</summary>
    public bool OnCumulativeScale { get; init; }

    /// <summary>Whether a subject's hazard depends on its life line.</summary>
    public bool NeedsLifeTable { get; init; }

    public DeltaMethod DeltaMethod { get; init; }

    public SurvivalLink Link { get; init; }

    /// <summary>The time from which the hazard is zero, in a cure model. It may be infinite.</summary>
    public double? CureTime { get; init; }

    /// <summary>Whether a covariate's hazard ratio changes with time even though none of its terms does.</summary>
    public bool AllRatiosChange { get; init; }

    /// <summary>Where the hazard is a smooth function that is read once in each interval, the times at which it is read.</summary>
    public double[]? Midpoints { get; init; }

    /// <summary>The design's variables that have baselines of their own. A ratio across their levels involves those baselines.</summary>
    public int[] Strata { get; init; } = [];
}
