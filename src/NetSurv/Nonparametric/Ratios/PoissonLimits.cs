using MathNet.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// The exact confidence interval for the mean of a Poisson count O (Garwood 1936). With a the probability in each tail:
/// <code>from the a quantile of Gamma(O) to the 1 - a quantile of Gamma(O + 1)</code>
/// The intervals of the ratio O / E and of the excess rate (O - E) / Y follow, with E and Y taken as known.
/// </summary>
internal static class PoissonLimits
{
    /// <summary>The exact routine's time grows with the shape, and from here on an expansion is right to 14 digits.</summary>
    private const double LargeShape = 1e5;

    public static (double Lower, double Upper) Of(double count, double level)
    {
        double tail = (1 - level / 100) / 2;
        return (count > 0 ? GammaQuantile(count, tail) : 0, GammaQuantile(count + 1, 1 - tail));
    }

    public static MortalityRatioRow AddTo(MortalityRatioRow row, double level)
    {
        var (lower, upper) = Of(row.Observed, level);
        return row with
        {
            Lower = row.Expected > 0 ? lower / row.Expected : null,
            Upper = row.Expected > 0 ? upper / row.Expected : null,
            ExcessLower = row.PerThousand(lower - row.Expected),
            ExcessUpper = row.PerThousand(upper - row.Expected),
        };
    }

    private static double GammaQuantile(double shape, double probability)
    {
        if (shape < LargeShape)
            return SpecialFunctions.GammaLowerRegularizedInv(shape, probability);

        // The Cornish-Fisher expansion.
        double z = Normal.Quantile(probability);
        double root = Math.Sqrt(shape);
        return shape + z * root + (z * z - 1) / 3 + (z * z * z - 7 * z) / (36 * root)
            - (3 * z * z * z * z + 7 * z * z - 16) / (810 * shape);
    }
}
