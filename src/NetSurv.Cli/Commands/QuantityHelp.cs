using NetSurv.Prediction;

namespace NetSurv.Cli.Commands;

/// <summary>What each quantity is, as the help of predict says it.</summary>
internal static class QuantityHelp
{
    public static string Of(Quantity quantity) => quantity switch
    {
        Quantity.Survival => "S(t). With expected mortality, relative survival.",
        Quantity.Failure => "1 - S(t).",
        Quantity.Hazard => "Deaths per person-year at t. With expected mortality, excess deaths.",
        Quantity.Cumhazard => "The cumulative hazard, -ln S(t).",
        Quantity.Cumodds => "The odds of failure by t, (1 - S) / S.",
        Quantity.Density => "S(t) times the hazard.",
        Quantity.Normal => "The normal deviate of 1 - S(t).",
        Quantity.Xb => "The linear predictor.",
        Quantity.Xbnobaseline => "The covariates' part of the linear predictor.",
        Quantity.Dxb => "The slope of a flexible model's linear predictor in ln t.",
        Quantity.Centile => "The time by which --centiles percent have failed.",
        Quantity.Rmst => "Restricted mean survival time: the area under S up to t.",
        Quantity.Cure => "The fraction cured, in a cure model.",
        Quantity.Martingale => "A row's death less its fitted cumulative hazard.",
        Quantity.Deviance => "The martingale residual, made more symmetric.",
        Quantity.ExpectedSurvival => "Survival in the general population, from the life table.",
        Quantity.AllCauseSurvival => "The probability of being alive at t. Needs a life table or --competing.",
        Quantity.CrudeDisease => "The probability of having died of the disease by t, where the life table's other causes compete.",
        Quantity.CrudeOther => "The probability of having died of other causes by t.",
        Quantity.ExpectedLife => "The years that the general population lives up to t.",
        Quantity.LifeLost => "The years up to t that the disease takes: expected-life less life-expectancy.",
        Quantity.CauseProbability => "The probability that a death at t was due to the disease.",
        Quantity.LifeExpectancy => "The years that the patients live up to t. Needs a life table or --competing.",
        Quantity.LifeLostShare => "life-lost as a share of expected-life.",
        Quantity.AllCauseHazard => "Deaths from any cause per person-year at t. Needs a life table or --competing.",
        Quantity.Incidence => "Cumulative incidence: the probability of MODEL's event by t. Needs --competing.",
        Quantity.TimeLost => "The years up to t that MODEL's event takes. Needs --competing.",
        _ => throw new ArgumentOutOfRangeException(nameof(quantity)),
    };
}
