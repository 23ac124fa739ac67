namespace NetSurv;

/// <summary>Sizes well above real use. Input past one is refused at once, before it can exhaust time or memory.</summary>
internal static class Limits
{
    public const int ExpressionDepth = 200;
    public const int FactorLevels = 500;
    public const int Parameters = 1000;
    public const int Intervals = 10_000;
    public const int ListLength = 100_000;
    public const int DegreesOfFreedom = 50;
    public const int Replicates = 1_000_000;

    public static void Check(long size, long limit, string what, string advice)
    {
        if (size > limit)
            throw new InputException($"{what}: {Words.Count(size)} is past the limit of {Words.Count(limit)}. {advice}");
    }
}
