namespace NetSurv.Models;

/// <summary>
/// Whether a flexible model's excess hazard may be negative. Its likelihood counts a fall of the cumulative hazard between deaths as a
/// gain, so in a small cohort the best fit may be one whose survival falls and then returns to 1.
/// </summary>
public enum ExcessHazardRule
{
    /// <summary>The free fit, unless that fails or rebounds. Then the non-negative one, with a warning.</summary>
    Auto,

    /// <summary>The hazard is at least 0 over all of follow-up, for every patient's covariates.</summary>
    NonNegative,

    /// <summary>Only the total hazard at each death must be positive, as in Stata's stpm2.</summary>
    Free,
}
