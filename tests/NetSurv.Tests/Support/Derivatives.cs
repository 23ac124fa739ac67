using NetSurv.Numerics;

namespace NetSurv.Tests.Support;

internal static class Derivatives
{
    /// <summary>Compares a log likelihood's score and information with central differences, each on its parameter's own scale.</summary>
    public static void AssertMatchNumerical(Func<double[], Evaluation> evaluate, double[] parameters)
    {
        var exact = evaluate(parameters);
        double SizeOf(int j) => Math.Sqrt(Math.Abs(exact.Information[j, j]));
        Evaluation Moved(int j, double by) => evaluate([.. parameters.Select((value, i) => i == j ? value + by : value)]);

        Assert.True(exact.IsFeasible);
        for (int j = 0; j < parameters.Length; j++)
        {
            double step = 1e-4 / SizeOf(j);
            var above = Moved(j, step);
            var below = Moved(j, -step);
            Assert.Equal((above.Value - below.Value) / (2 * step), exact.Score[j], 1e-5 * SizeOf(j));
            for (int k = 0; k < parameters.Length; k++)
                Assert.Equal((below.Score[k] - above.Score[k]) / (2 * step), exact.Information[j, k], 1e-5 * SizeOf(j) * SizeOf(k));
        }
    }
}
