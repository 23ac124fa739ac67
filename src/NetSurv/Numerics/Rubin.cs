namespace NetSurv.Numerics;

/// <summary>
/// Rubin's rules for the results of m imputed copies. The estimate is their mean. With U the mean of their variances and B the variance
/// between their estimates, its variance is T = U + (1 + 1/m) B.
/// </summary>
internal static class Rubin
{
    /// <summary>
    /// Pools on the scale of the confidence interval, or on the plain scale if some estimate lies outside that one. The result's standard
    /// error is on the estimates' own scale again. It has no value if one copy has none, and likewise no standard error.
    /// </summary>
    public static Estimate Pool(ReadOnlySpan<Estimate> copies, IntervalScale scale, double completeDf = double.PositiveInfinity)
    {
        foreach (var copy in copies)
        {
            if (!double.IsFinite(scale.Forward(copy.Value)))
                scale = IntervalScale.Plain;
        }

        int count = copies.Length;
        double mean = 0, squares = 0, within = 0;
        for (int k = 0; k < count; k++)
        {
            double value = scale.Forward(copies[k].Value);
            double error = copies[k].Error * scale.Slope(copies[k].Value);
            double change = value - mean;
            mean += change / (k + 1);
            squares += change * (value - mean);
            within += error * error / count;
        }

        double added = (1 + 1.0 / count) * squares / (count - 1);
        double total = within + added;
        double pooled = squares == 0 ? copies[0].Value : scale.Back(mean);
        double share = total > 0 ? added / total : 0;
        return new(pooled, Math.Sqrt(total) / Math.Abs(scale.Slope(pooled)), DegreesOfFreedom(share, count, completeDf));
    }

    /// <summary>Those of Barnard and Rubin (1999).</summary>
    /// <param name="share">The share of the variance that the missing values add, (1 + 1/m) B / T.</param>
    /// <param name="copies">The number of copies, m.</param>
    /// <param name="completeDf">The degrees of freedom that complete data would have.</param>
    public static double DegreesOfFreedom(double share, int copies, double completeDf)
    {
        double ofCopies = (copies - 1) / (share * share);
        if (double.IsInfinity(completeDf))
            return ofCopies;
        double ofObserved = (completeDf + 1) / (completeDf + 3) * completeDf * (1 - share);
        return Math.Max(1, 1 / (1 / ofCopies + 1 / ofObserved));
    }

    /// <summary>The fraction of missing information: the share, with a correction for the finite number of copies.</summary>
    public static double MissingInformation(double share, double df) => share + (1 - share) * 2 / (df + 3);

    /// <summary>
    /// The Wald test that some parameters are all zero (Li, Raghunathan and Rubin 1991): with r the mean relative increase in variance,
    /// b' U^-1 b / (k (1 + r)) has an F distribution. Null if there are no parameters.
    /// </summary>
    public static ChiSquaredTest? WaldTest(double[] estimates, Symmetric within, Symmetric between, int copies)
    {
        var factor = new Cholesky(within, 1e-12);
        int df = factor.Skipped.Count(skipped => !skipped);
        if (df == 0)
            return null;

        double trace = Lanes.Dot(factor.Inverse().Values, between.Values);
        double increase = Math.Max(0, (1 + 1.0 / copies) * trace / df);
        double t = df * (copies - 1.0);
        double denominator = t > 4
            ? 4 + (t - 4) * Math.Pow(1 + (1 - 2 / t) / increase, 2)
            : t * (1 + 1.0 / df) * Math.Pow(1 + 1 / increase, 2) / 2;
        return Test(factor.SolveLower(estimates).Sum(z => z * z) / (1 + increase), df, denominator);
    }

    /// <summary>
    /// Pools a test of which only each copy's statistic is known (Li, Meng, Raghunathan and Rubin 1991). The increase in variance is
    /// estimated from the spread of the statistics' square roots. Null unless every copy has the test, on the same degrees of freedom.
    /// </summary>
    public static ChiSquaredTest? PoolTests(IReadOnlyList<ChiSquaredTest?> tests)
    {
        if (tests[0]?.Df is not { } df || tests.Any(test => test?.Df != df))
            return null;

        double m = tests.Count;
        double[] roots = [.. tests.Select(test => Math.Sqrt(Math.Max(0, test!.Statistic)))];
        double meanRoot = roots.Average();
        double increase = (1 + 1 / m) * roots.Sum(root => (root - meanRoot) * (root - meanRoot)) / (m - 1);
        double ratio = (tests.Average(test => test!.Statistic) / df - (m + 1) / (m - 1) * increase) / (1 + increase);
        double denominator = Math.Pow(df, -3 / m) * (m - 1) * Math.Pow(1 + 1 / increase, 2);
        return Test(df * Math.Max(0, ratio), df, denominator);
    }

    /// <summary>Past ten million degrees of freedom, F is the chi-squared distribution.</summary>
    private static ChiSquaredTest Test(double statistic, int df, double denominator) =>
        new(statistic, df) { DenominatorDf = denominator < 1e7 ? denominator : null };
}
