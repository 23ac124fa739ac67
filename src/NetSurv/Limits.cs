namespace NetSurv;

/// <summary>Sizes well above real use. Input past one is refused at once, before it can exhaust time or memory.</summary>
internal static class Limits
{
    public const int ExpressionDepth = 200;
    public const int FactorLevels = 500;
    public const int Clusters = 20_000;
    public const int Parameters = 1000;
    public const int Intervals = 10_000;
    public const int ListLength = 100_000;
    public const int DegreesOfFreedom = 50;
    public const int Candidates = 5000;
    public const int Replicates = 1_000_000;
    public const int LineBytes = 4_000_000;
    public const int Columns = 120_000;
    public const int Rows = 2_000_000_000;

    /// <summary>Any compressed file may grow to this size, and a larger one to <see cref="CompressionRatio"/> times its own.</summary>
    public const long DecompressedBytes = 250_000_000;
    public const int CompressionRatio = 200;

    public static void Check(long size, long limit, string what, string advice)
    {
        if (size > limit)
            throw new InputException(Code.TooLarge, $"{what}: {Words.Count(size)} is above the limit of {Words.Count(limit)}. {advice}");
    }
}
