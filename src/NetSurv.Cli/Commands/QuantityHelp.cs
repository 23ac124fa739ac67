using NetSurv.Prediction;

namespace NetSurv.Cli.Commands;

/// <summary>What each quantity is, as the help of predict says it.</summary>
internal static class QuantityHelp
{
    public static string Of(Quantity quantity) => quantity switch
    {
        Quantity.Survival => "The survival function S(t). With expected mortality, it is relative survival.",
        Quantity.Failure => "1 - S(t).",
        Quantity.Hazard => "The hazard: deaths per person-year at t. With expected mortality, it is the excess hazard.",
        Quantity.Cumhazard => "The cumulative hazard, -ln S(t).",
        Quantity.Cumodds => "The odds of death by t, (1 - S) / S.",
        Quantity.Density => "The density of the time of death: S(t) times the hazard.",
        Quantity.Normal => "The normal deviate of 1 - S(t).",
        Quantity.Xb => "The linear predictor.",
        Quantity.Xbnobaseline => "The covariates' part of the linear predictor.",
        Quantity.Dxb => "The slope of a flexible model's linear predictor in ln t.",
        Quantity.Centile => "A centile of survival time: the time by which --centiles percent have died.",
        Quantity.Rmst => "Restricted mean survival time: the area under S up to t.",
        Quantity.Cure => "The cure fraction of a cure model.",
        Quantity.Martingale => "The martingale residual: a row's event indicator minus its fitted cumulative hazard.",
        Quantity.Deviance => "The deviance residual: the martingale residual, made more symmetric.",
        Quantity.ExpectedSurvival => "Expected survival in the general population, from the life table.",
        Quantity.AllCauseSurvival => "The probability of being alive at t. Needs a life table or --competing.",
        Quantity.CrudeDisease => "The crude probability of death from the disease by t, with other causes as competing risks.",
        Quantity.CrudeOther => "The crude probability of death from other causes by t.",
        Quantity.ExpectedLife => "Life expectancy up to t in the general population.",
        Quantity.LifeLost => "The loss in life expectancy up to t: expected-life minus life-expectancy.",
        Quantity.CauseProbability => "The probability that a death at t was due to the disease.",
        Quantity.LifeExpectancy => "The patients' life expectancy up to t. Needs a life table or --competing.",
        Quantity.LifeLostShare => "The proportion of life lost: life-lost divided by expected-life.",
        Quantity.AllCauseHazard => "Deaths from any cause per person-year at t. Needs a life table or --competing.",
        Quantity.Incidence => "Cumulative incidence: the probability of MODEL's event by t. Needs --competing.",
        Quantity.TimeLost => "The years of life lost to MODEL's event, up to t. Needs --competing.",
        _ => throw new ArgumentOutOfRangeException(nameof(quantity)),
    };
}
