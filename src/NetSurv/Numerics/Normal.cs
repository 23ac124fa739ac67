using MathNet.Numerics;

namespace NetSurv.Numerics;

/// <summary>The standard normal distribution, and the tests and limits that rest on it.</summary>
internal static class Normal
{
    public static double Density(double x) => Math.Exp(-x * x / 2) / Constants.Sqrt2Pi;

    public static double Below(double x) => SpecialFunctions.Erfc(-x / Constants.Sqrt2) / 2;

    public static double Quantile(double probability) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    public static double TwoSidedP(double z) => 2 * Below(-Math.Abs(z));

    public static double ChiSquaredP(double statistic, int df) =>
        statistic <= 0 ? 1 : double.IsFinite(statistic) ? SpecialFunctions.GammaUpperRegularized(df / 2.0, statistic / 2) : double.NaN;

    /// <summary>
    /// The probability of a larger F. With one degree of freedom in the numerator, that is the two-sided test of t = sqrt F.
    /// </summary>
    public static double FisherP(double statistic, int df, double denominatorDf)
    {
        if (denominatorDf > 1e7 || !double.IsFinite(statistic) || statistic <= 0)
            return ChiSquaredP(statistic * df, df);
        return SpecialFunctions.BetaRegularized(denominatorDf / 2, df / 2.0, denominatorDf / (denominatorDf + df * statistic));
    }

    /// <summary>The z of two-sided limits at a level in percent.</summary>
    public static double CriticalValue(double level) => level is >= 10 and < 100
        ? Quantile(0.5 + level / 200)
        : throw new InputException(
            Code.InvalidOption, $"⟦Level⟧ is a percentage from 10 to below 100, such as 95; it cannot be {Words.Exact(level)}.");
}
