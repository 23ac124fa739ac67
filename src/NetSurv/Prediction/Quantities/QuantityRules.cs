using NetSurv.Numerics;
using static NetSurv.Numerics.IntervalScale;
using static NetSurv.Prediction.LifeTableQuantities;
using static NetSurv.Prediction.ModelQuantities;
using static NetSurv.Prediction.SurvivalQuantities;

namespace NetSurv.Prediction;

/// <summary>What a quantity needs, and what may be done with it.</summary>
[Flags]
internal enum Needs
{
    Nothing = 0,

    /// <summary>It is a function of the survival curve alone, so it may be conditional, or for the uncured.</summary>
    SurvivalCurve = 1,
    Hazard = 2,
    LifeTable = 4,

    /// <summary>It looks at more than one time.</summary>
    Integral = 8,

    /// <summary>A row's own entry, exit and death.</summary>
    FollowUp = 16,

    /// <summary>It does not depend on the model's coefficients.</summary>
    NoModel = 32,

    /// <summary>It is read off the linear predictor.</summary>
    Predictor = 64,

    /// <summary>The models of competing causes.</summary>
    Causes = 128,

    /// <summary>It is made of the hazards at one time, among those who are alive then.</summary>
    Instant = 256,
}

/// <summary>All that differs between the quantities.</summary>
/// <param name="Label">What to call it. With expected mortality, {0} becomes "relative " and {1} becomes "excess ".</param>
/// <param name="Needs">What it needs.</param>
/// <param name="Scale">The scale on which its confidence interval is symmetric.</param>
/// <param name="Compute">Its formula.</param>
internal sealed record QuantityRules(string Label, Needs Needs, IntervalScale Scale, Func<QuantityInput, Curve> Compute)
{
    private const Needs OfCurve = Needs.SurvivalCurve;
    private const Needs HazardAlone = Needs.Hazard | Needs.Instant;
    private const Needs OfPopulation = Needs.LifeTable | Needs.NoModel;
    private const Needs JointIntegral = Needs.LifeTable | Needs.Integral;

    private static readonly IntervalScale FromFailure = new(f => 1 - f, s => 1 - s, _ => -1);
    private static readonly IntervalScale FromCumulative = new(h => Math.Exp(-h), s => -Math.Log(s), h => -Math.Exp(-h));
    private static readonly IntervalScale FromOdds = new(o => 1 / (1 + o), s => 1 / s - 1, o => -1 / ((1 + o) * (1 + o)));
    private static readonly IntervalScale FromDeviate = new(z => Normal.Below(-z), s => -Normal.Quantile(s), z => -Normal.Density(z));

    /// <summary>For a one-to-one function of survival: its formula in the cumulative hazard alone.</summary>
    public Func<Curve, Curve>? OfCumulative { get; private init; }

    /// <summary>For such a function: how to get survival back, so that one subject's confidence interval is that of survival.</summary>
    public IntervalScale? ToSurvival { get; private init; }

    /// <summary>With competing causes, the source's own curves are already those for all causes.</summary>
    public static QuantityRules Of(Quantity quantity, bool competing = false) => quantity switch
    {
        Quantity.AllCauseSurvival when competing => new("all-cause survival", Needs.Causes, LogLog, Survival),
        Quantity.AllCauseHazard when competing => new("all-cause hazard", Needs.Causes | HazardAlone, Log, Hazard),
        Quantity.LifeExpectancy when competing => new("life expectancy", Needs.Causes | Needs.Integral, Log, RestrictedMean),
        Quantity.Incidence => new("cumulative incidence", Needs.Causes | Needs.Integral, Log, IncidenceQuantities.Incidence),
        Quantity.TimeLost => new("years lost to the cause", Needs.Causes | Needs.Integral, Log, IncidenceQuantities.TimeLost),

        Quantity.Survival => OneToOne("{0}survival", Log, cumulative => cumulative.Decay(), Plain),
        Quantity.Failure => OneToOne("1 - {0}survival", Log, Failure, FromFailure),
        Quantity.Cumhazard => OneToOne("cumulative {1}hazard", Log, cumulative => cumulative, FromCumulative),
        Quantity.Cumodds => OneToOne("cumulative {1}odds", Log, CumulativeOdds, FromOdds),
        Quantity.Normal => OneToOne("normal deviate of 1 - {0}survival", Plain, NormalDeviate, FromDeviate),
        Quantity.Hazard => new("{1}hazard", OfCurve | HazardAlone, Log, Hazard),
        Quantity.Density => new("{1}density", OfCurve | Needs.Hazard, Log, Density),
        Quantity.Centile => new("centile of {0}survival time", OfCurve | Needs.Integral, Log, CentileSearch.Find),
        Quantity.Rmst => new("restricted mean {0}survival time", OfCurve | Needs.Integral, Log, RestrictedMean),
        Quantity.Cure => new("cure fraction", OfCurve, LogLog, CureFraction),

        Quantity.Xb => new("linear predictor", Needs.Predictor, Plain, LinearPredictor),
        Quantity.Xbnobaseline => new("linear predictor without the baseline", Needs.Predictor, Plain, PredictorWithoutBaseline),
        Quantity.Dxb => new("slope of the linear predictor in ln t", Needs.Predictor, Plain, PredictorSlope),
        Quantity.Martingale => new("martingale residual", Needs.FollowUp, Plain, MartingaleResidual),
        Quantity.Deviance => new("deviance residual", Needs.FollowUp, Plain, DevianceResidual),

        Quantity.ExpectedSurvival => new("expected survival", OfPopulation, Plain, ExpectedSurvival),
        Quantity.ExpectedLife => new("expected years of life", OfPopulation, Plain, ExpectedLife),
        Quantity.AllCauseSurvival => new("all-cause survival", Needs.LifeTable, LogLog, AllCauseSurvival),
        Quantity.CrudeDisease => new("probability of death from the disease", JointIntegral, Log, CrudeDisease),
        Quantity.CrudeOther => new("probability of death from other causes", JointIntegral, Log, CrudeOther),
        Quantity.LifeLost => new("years of life lost", JointIntegral, Log, LifeLost),
        Quantity.LifeExpectancy => new("life expectancy", JointIntegral, Log, LifeExpectancy),
        Quantity.LifeLostShare => new("share of expected life lost", JointIntegral, Log, LifeLostShare),
        Quantity.AllCauseHazard => new("all-cause hazard", Needs.LifeTable | HazardAlone, Log, AllCauseHazard),
        Quantity.CauseProbability =>
            new("probability that a death is due to the disease", Needs.LifeTable | HazardAlone, Logit, CauseProbability),
        _ => throw new InputException(Code.InvalidOption, $"There is no quantity {quantity}."),
    };

    /// <summary>Whether a sound model can give it either sign.</summary>
    public bool MayBeNegative => ReferenceEquals(Scale, Plain);

    /// <summary>Whether it has any of these needs.</summary>
    public bool Has(Needs needs) => (Needs & needs) != 0;

    private static QuantityRules OneToOne(string label, IntervalScale scale, Func<Curve, Curve> ofCumulative, IntervalScale toSurvival) =>
        new(label, OfCurve, scale, input => ofCumulative(input.Cumulative)) { OfCumulative = ofCumulative, ToSurvival = toSurvival };
}
