namespace NetSurv.Nonparametric;

/// <summary>
/// Greenwood (1926): where d of n die, the logarithm of 1 - d / n has the variance d / (n (n - d)). With q = d / n, and d2 and n2 the
/// same sums with squared weights, that is (d2 (1 - 2 q) + n2 q^2) / (n - d)^2, which also holds for weights that are not counts.
/// </summary>
internal static class Greenwood
{
    public static double LogVariance(double deaths, double atRisk, double deathSquares, double atRiskSquares)
    {
        double dying = deaths / atRisk;
        double survivors = atRisk - deaths;
        return (deathSquares * (1 - 2 * dying) + atRiskSquares * dying * dying) / (survivors * survivors);
    }
}
