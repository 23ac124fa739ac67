using NetSurv.Numerics;
using static NetSurv.Prediction.LifeTableQuantities;

namespace NetSurv.Prediction;

/// <summary>What a quantity needs, and what may be done with it.</summary>
[Flags]
internal enum Needs
{
    Nothing = 0,

    /// <summary>It is a function of the survival curve alone, so --given and --uncured apply.</summary>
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
}

/// <summary>Each quantity's formula, in terms of the curves that any model gives.</summary>
/// <param name="Label">What to call it, where {0} becomes "relative " and {1} "excess " with expected mortality.</param>
/// <param name="Needs">What it needs.</param>
/// <param name="Scale">Where its limits are symmetric.</param>
/// <param name="Compute">The formula.</param>
internal sealed record QuantityRules(string Label, Needs Needs, IntervalScale Scale, Func<Query, Curve> Compute)
{
    private const Needs Plain = Needs.SurvivalCurve, Joint = Needs.LifeTable | Needs.Integral;

    /// <summary>
    /// For a one-to-one function of survival: how to get survival back, so that one person's limits are those of survival.
    /// </summary>
    public IntervalScale? ToSurvival { get; init; }

    public static QuantityRules Of(Quantity quantity) => quantity switch
    {
        Quantity.Survival =>
            new("{0}survival", Plain, IntervalScale.Log, query => query.Cumulative.Decay()) { ToSurvival = IntervalScale.Plain },
        Quantity.Failure => new("1 - {0}survival", Plain, IntervalScale.Log, query => query.Cumulative.Map(h => (Failure(h), Math.Exp(-h))))
        {
            ToSurvival = new(f => 1 - f, s => 1 - s, _ => -1),
        },
        Quantity.Cumhazard => new("cumulative {1}hazard", Plain, IntervalScale.Log, query => query.Cumulative)
        {
            ToSurvival = new(h => Math.Exp(-h), s => -Math.Log(s), h => -Math.Exp(-h)),
        },
        Quantity.Cumodds =>
            new("cumulative {1}odds", Plain, IntervalScale.Log, query => query.Cumulative.Map(h => (Failure(h) * Math.Exp(h), Math.Exp(h))))
            {
                ToSurvival = new(o => 1 / (1 + o), s => 1 / s - 1, o => -1 / ((1 + o) * (1 + o))),
            },
        Quantity.Normal => new("normal deviate of 1 - {0}survival", Plain, IntervalScale.Plain, query => query.Cumulative.Map(Deviate))
        {
            ToSurvival = new(z => Normal.Below(-z), s => -Normal.Quantile(s), z => -Normal.Density(z)),
        },
        Quantity.Hazard =>
            new("{1}hazard", Plain | Needs.Hazard, IntervalScale.Log, query => query.Hazards(query.Points, withHazard: true).Hazard),
        Quantity.Density => new("{1}density", Plain | Needs.Hazard, IntervalScale.Log, Density),
        Quantity.Centile => new("centile of {0}survival time", Plain | Needs.Integral, IntervalScale.Log, CentileSearch.Find),
        Quantity.Rmst => new("restricted mean {0}survival time", Plain | Needs.Integral, IntervalScale.Log, RestrictedMean),
        Quantity.Cure => new(
            "cure fraction",
            Plain,
            IntervalScale.LogLog,
            query => query.Hazards([query.People.Subjects.Traits.CureTime!.Value], false).Cumulative.Decay()),
        Quantity.Xb =>
            new("linear predictor", Needs.Predictor, IntervalScale.Plain, query => Mean(query, person => person.Predictor(query.Points))),
        Quantity.Xbnobaseline => new("linear predictor without the baseline", Needs.Predictor, IntervalScale.Plain, query =>
            Mean(query, person => person.Predictor(query.Points) - person.Predictor(query.Points, baseline: true))),
        Quantity.Dxb => new("slope of the linear predictor in ln t", Needs.Predictor, IntervalScale.Plain, query =>
            Mean(query, person => person.Predictor(query.Points, slope: true))),
        Quantity.Martingale => new("martingale residual", Needs.FollowUp, IntervalScale.Plain, query => Residual(query, deviance: false)),
        Quantity.Deviance => new("deviance residual", Needs.FollowUp, IntervalScale.Plain, query => Residual(query, deviance: true)),
        Quantity.ExpectedSurvival => new("expected survival", Needs.LifeTable | Needs.NoModel, IntervalScale.Plain, ExpectedSurvival),
        Quantity.ExpectedLife => new("expected years of life", Needs.LifeTable | Needs.NoModel, IntervalScale.Plain, ExpectedLife),
        Quantity.AllCauseSurvival => new("all-cause survival", Needs.LifeTable, IntervalScale.LogLog, AllCauseSurvival),
        Quantity.CrudeDisease => new("probability of death from the disease", Joint, IntervalScale.Log, CrudeDisease),
        Quantity.CrudeOther => new("probability of death from other causes", Joint, IntervalScale.Log, CrudeOther),
        Quantity.LifeLost => new("years of life lost", Joint, IntervalScale.Log, LifeLost),
        Quantity.CauseProbability =>
            new("probability that a death is due to the disease", Needs.LifeTable | Needs.Hazard, IntervalScale.Logit, CauseProbability),
        _ => throw new InputException(Code.InvalidOption, $"There is no quantity {quantity}."),
    };

    public bool Has(Needs needs) => (Needs & needs) != 0;

    /// <summary>1 - exp(-H), without the cancellation for small H.</summary>
    private static double Failure(double h) => Math.Abs(h) < 1e-5 ? h * (1 - h / 2 * (1 - h / 3)) : 1 - Math.Exp(-h);

    private static (double, double) Deviate(double h)
    {
        double z = h < 0 ? double.NaN : h < 1 ? Normal.Quantile(Failure(h)) : -Normal.Quantile(Math.Exp(-h));
        return (z, Math.Exp(-h) / Normal.Density(z));
    }

    private static Curve Density(Query query)
    {
        var (cumulative, hazard) = query.Hazards(query.Points, withHazard: true);
        return cumulative.Decay() * hazard;
    }

    private static Curve RestrictedMean(Query query)
    {
        var mesh = new Mesh(query.Given, query.Points, query.People.Subjects);
        if (mesh.Spans is null)
            return mesh.IntegrateSurvival(query.Hazards(mesh.Nodes, withHazard: false).Cumulative);
        var before = query.Given > 0 ? query.People.Hazards([query.Given], withHazard: false).Cumulative.Slice(0, 1) : default(Curve?);
        var cumulative = query.People.Hazards(mesh.Nodes, withHazard: false, mesh.Spans).Cumulative;
        return mesh.IntegrateSurvival(cumulative - before ?? cumulative);
    }
}
