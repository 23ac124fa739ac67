using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>Draws a model's parameters from the normal approximation to their posterior distribution.</summary>
internal static class ParameterDraw
{
    /// <summary>A draw is refused if its log density falls by more than this beyond twice what the approximation expects.</summary>
    private const double Slack = 5;

    /// <summary>After this many refusals, each further draw is made half as wide as the one before.</summary>
    private const int FullWidthTries = 20;

    private const int MostTries = 40;

    /// <summary>
    /// Where a level has almost no events the likelihood is a cliff on one side and flat on the other, and the approximation has a huge
    /// variance in both directions. Refusing the draws that the true density rules out keeps them off the cliff. Otherwise none is refused.
    /// </summary>
    public static double[] From(Maximum maximum, Func<double[], double> logDensity, RandomStream random)
    {
        var factor = new Cholesky(maximum.Covariance);
        for (int attempt = 0; attempt < MostTries; attempt++)
        {
            double width = Math.Pow(0.5, Math.Max(0, attempt + 1 - FullWidthTries));
            double[] z = [.. factor.Skipped.Select(isHeld => isHeld ? 0 : width * random.Gaussian())];
            double[] draw = [.. maximum.Parameters.Zip(factor.Multiply(z), (estimate, change) => estimate + change)];
            double expectedFall = z.Sum(value => value * value) / 2;
            if (logDensity(draw) >= maximum.Value - 2 * expectedFall - Slack)
                return draw;
        }
        return maximum.Parameters;
    }
}
