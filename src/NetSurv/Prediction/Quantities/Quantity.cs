namespace NetSurv.Prediction;

/// <summary>What a model can predict. With expected mortality, survival is relative survival and hazard is excess hazard.</summary>
public enum Quantity
{
    /// <summary>S(t).</summary>
    Survival,

    /// <summary>1 - S(t).</summary>
    Failure,

    /// <summary>Deaths per person-year at t.</summary>
    Hazard,

    /// <summary>The cumulative hazard, -ln S(t).</summary>
    Cumhazard,

    /// <summary>The cumulative odds of failure, (1 - S) / S.</summary>
    Cumodds,

    /// <summary>S(t) h(t).</summary>
    Density,

    /// <summary>The normal deviate of 1 - S(t).</summary>
    Normal,

    /// <summary>The linear predictor.</summary>
    Xb,

    /// <summary>The linear predictor without the baseline and the constant.</summary>
    Xbnobaseline,

    /// <summary>The derivative of the linear predictor in ln t.</summary>
    Dxb,

    /// <summary>The time by which a given percentage have failed.</summary>
    Centile,

    /// <summary>The restricted mean survival time: the integral of S up to t.</summary>
    Rmst,

    /// <summary>The fraction cured.</summary>
    Cure,

    /// <summary>A row's death, less its fitted cumulative hazard.</summary>
    Martingale,

    /// <summary>The martingale residual, made more symmetric.</summary>
    Deviance,

    /// <summary>Survival in the general population, S*(t).</summary>
    ExpectedSurvival,

    /// <summary>S*(t) S(t).</summary>
    AllCauseSurvival,

    /// <summary>The probability of having died of the disease by t, where other causes compete.</summary>
    CrudeDisease,

    /// <summary>The probability of having died of other causes by t.</summary>
    CrudeOther,

    /// <summary>The years lived up to t in the general population.</summary>
    ExpectedLife,

    /// <summary>The years up to t that the disease takes.</summary>
    LifeLost,

    /// <summary>The probability that a death at t was due to the disease.</summary>
    CauseProbability,

    /// <summary>The years that the patients live up to t: the integral of all-cause survival.</summary>
    LifeExpectancy,

    /// <summary>The years that the disease takes up to t, as a share of those that the general population lives.</summary>
    LifeLostShare,

    /// <summary>Deaths from any cause per person-year at t.</summary>
    AllCauseHazard,

    /// <summary>The cumulative incidence: the probability of the model's event by t, where the other causes' models compete.</summary>
    Incidence,

    /// <summary>The years up to t that the model's event takes: the integral of its cumulative incidence.</summary>
    TimeLost,
}
