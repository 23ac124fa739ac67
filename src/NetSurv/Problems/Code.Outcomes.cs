namespace NetSurv;

internal static partial class Code
{
    /// <summary>A death within an interval is taken to be at its midpoint.</summary>
    public const string Midpoints = "midpoints";

    /// <summary>A cure fraction is impossible, or rests on the model alone.</summary>
    public const string CureFraction = "cure-fraction";
}
