namespace NetSurv.Nonparametric;

/// <summary>A curve at one time.</summary>
/// <param name="Group">The group it belongs to.</param>
/// <param name="Time">The time; deaths exactly then are included.</param>
/// <param name="AtRisk">The number at risk just before it.</param>
/// <param name="Estimate">The curve's value; null before the first entry and after the last exit, unless all have died.</param>
/// <param name="StandardError">Its standard error; null for expected survival.</param>
/// <param name="Lower">The lower confidence limit.</param>
/// <param name="Upper">The upper confidence limit.</param>
public sealed record CurveRow(
    CohortGroup Group, double Time, double AtRisk, double? Estimate, double? StandardError, double? Lower, double? Upper)
{
    /// <summary>The number of equally weighted patients that Pohar Perme's or a reference's weights amount to; else null.</summary>
    public double? EffectiveSize { get; init; }
}
