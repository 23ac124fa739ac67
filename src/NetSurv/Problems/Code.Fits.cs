namespace NetSurv;

internal static partial class Code
{
    /// <summary>A flexible fit gains likelihood from a negative hazard, or was constrained so that it does not.</summary>
    public const string Rebound = "rebound";

    /// <summary>A model's mean curve is far from the estimate that needs no model.</summary>
    public const string PoorFit = "poor-fit";

    /// <summary>A fit stopped at a lower maximum than that of a model nested in it.</summary>
    public const string LowerMaximum = "lower-maximum";
}
