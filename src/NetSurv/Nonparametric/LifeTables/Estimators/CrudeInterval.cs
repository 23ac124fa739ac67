namespace NetSurv.Nonparametric;

/// <summary>
/// What an interval adds to a crude probability of death (Cronin and Feuer 2000). With S the observed survival to its start, and p*
/// and r the expected and relative survival through it:
/// <code>
/// from the disease: S (1 - r) (1 + p*) / 2        from other causes: S (1 - p*) (1 + r) / 2
/// </code>
/// So half of those who would die of both causes in the interval go to each.
/// </summary>
/// <param name="Term">What is added.</param>
/// <param name="RelativeSlope">Its derivative in ln r.</param>
/// <param name="ExpectedSlope">Its derivative in ln p*, with r fixed.</param>
internal readonly record struct CrudeInterval(double Term, double RelativeSlope, double ExpectedSlope)
{
    public static CrudeInterval Disease(double before, double expected, double relative) => new(
        before * (1 - relative) * (1 + expected) / 2,
        -before * relative * (1 + expected) / 2,
        before * (1 - relative) * expected / 2);

    public static CrudeInterval Other(double before, double expected, double relative) => new(
        before * (1 - expected) * (1 + relative) / 2,
        before * (1 - expected) * relative / 2,
        -before * expected * (1 + relative) / 2);

    /// <summary>The change in the term that small changes in ln S, ln p* and ln r make.</summary>
    public double Change(double inLogBefore, double inLogExpected, double inLogRelative) =>
        Term * inLogBefore + ExpectedSlope * inLogExpected + RelativeSlope * inLogRelative;
}
