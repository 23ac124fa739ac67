namespace NetSurv.Nonparametric;

/// <summary>What a continuous curve estimates.</summary>
public enum CurveMethod
{
    /// <summary>Net survival, with each patient weighted by the inverse of their expected survival.</summary>
    PoharPerme,

    /// <summary>Observed survival over the mean expected survival of all who started.</summary>
    Ederer1,

    /// <summary>Observed survival over the expected survival of those at risk.</summary>
    Ederer2,

    /// <summary>Observed survival over the expected survival of those who could still be followed.</summary>
    Hakulinen,

    /// <summary>Observed survival from all causes.</summary>
    KaplanMeier,

    /// <summary>The expected survival of Ederer I; or, given potential follow-up, of Hakulinen.</summary>
    Expected,

    /// <summary>The probability of having died of the disease, where other causes compete.</summary>
    CrudeDisease,

    /// <summary>The probability of having died of other causes, where the disease competes.</summary>
    CrudeOther,

    /// <summary>The probability of having had the event, where <see cref="CurveOptions.Competing"/> events compete.</summary>
    Incidence,

    /// <summary>Survival from all causes; with <see cref="CurveOptions.Reference"/>, as it would be under that life table.</summary>
    AllCause,
}

internal static class CurveMethods
{
    public static bool NeedsLifeTable(this CurveMethod method) =>
        method is not (CurveMethod.KaplanMeier or CurveMethod.Incidence or CurveMethod.AllCause);

    /// <summary>Whether it estimates relative or net survival.</summary>
    public static bool IsRelative(this CurveMethod method) =>
        method is CurveMethod.PoharPerme or CurveMethod.Ederer1 or CurveMethod.Ederer2 or CurveMethod.Hakulinen;

    /// <summary>Whether its curves rise from 0, where those of survival fall from 1.</summary>
    public static bool IsProbabilityOfEvent(this CurveMethod method) =>
        method is CurveMethod.CrudeDisease or CurveMethod.CrudeOther or CurveMethod.Incidence;
}
