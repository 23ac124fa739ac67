namespace NetSurv;

internal static partial class Code
{
    /// <summary>An expression asks for a text or a code that no row has.</summary>
    public const string AbsentValue = "absent-value";

    /// <summary>A value can be used, but is probably a placeholder, or is not in the units that the option takes.</summary>
    public const string ImplausibleValue = "implausible-value";

    /// <summary>Some dates have an unknown day or month.</summary>
    public const string PartialDates = "partial-dates";

    /// <summary>A confidence interval runs from about 0 to about 1.</summary>
    public const string UninformativeInterval = "uninformative-interval";
}
