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
}

/// <summary>How to estimate a continuous curve.</summary>
public sealed record CurveOptions : SurvivalOptions
{
    /// <summary>If null, Pohar Perme; or Kaplan-Meier for a cohort without a life table.</summary>
    public CurveMethod? Method { get; init; }

    /// <summary>
    /// Where to read the curve off, rising; about a hundred round times over follow-up if null. Many cost no more than few.
    /// </summary>
    public IReadOnlyList<double>? Times { get; init; }
}
