namespace NetSurv.Nonparametric;

/// <summary>
/// What an interval adds to the crude probabilities of death (Cronin and Feuer 2000). With S the observed survival to its start, and p*
/// and r the expected and relative survival through it:
/// <code>
/// from the disease: S (1 - r) (1 + p*) / 2        from other causes: S (1 - p*) (1 + r) / 2
/// </code>
/// So half of those who would die of both causes in the interval go to each. A slope is the term's derivative in ln r.
/// </summary>
internal static class CrudeInterval
{
    public static (double Term, double Slope) Disease(double before, double expected, double relative) =>
        (before * (1 - relative) * (1 + expected) / 2, -before * relative * (1 + expected) / 2);

    public static (double Term, double Slope) Other(double before, double expected, double relative) =>
        (before * (1 - expected) * (1 + relative) / 2, before * (1 - expected) * relative / 2);
}
