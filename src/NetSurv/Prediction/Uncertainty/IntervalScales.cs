using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>Chooses the scale on which a prediction's confidence interval is symmetric, as Stata's stpm2 and standsurv do.</summary>
internal static class IntervalScales
{
    public static IntervalScale For(Request request) => request.Options switch
    {
        { Contrast: Contrast.Ratio } => IntervalScale.Log,
        { Contrast: Contrast.Difference or Contrast.Fraction } => IntervalScale.Plain,
        { Average: true } or { Given: > 0 } =>
            request.Options.Quantity == Quantity.AllCauseSurvival ? IntervalScale.Log : request.Rules.Scale,
        _ => request.Rules.ToSurvival?.Then(OfSurvival(request)) ?? request.Rules.Scale,
    };

    /// <summary>One subject's survival takes the scale on which the model is linear.</summary>
    private static IntervalScale OfSurvival(Request request) => request.Traits.Link switch
    {
        SurvivalLink.Logit when !request.Options.Uncured => IntervalScale.Logit,
        SurvivalLink.Probit when !request.Options.Uncured => IntervalScale.Probit,
        _ => IntervalScale.LogLog,
    };
}
