using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Adds -stiffness / 2 x the sum of (e' - least)^2 over the times and patterns at which the slope e' is below its least allowed value.
/// </summary>
internal sealed class SlopePenalty(SlopeGrid grid, IReadOnlyList<double[]> patterns, double leastSlope, double stiffness) : Penalty
{
    public override Evaluation Evaluate(double[] blockParameters)
    {
        int count = grid.TimedTerms.Length;
        double value = 0;
        var score = new double[blockParameters.Length];
        var information = new double[count * count];
        var gradient = new double[count];
        var functions = grid.Functions(blockParameters);
        var slopes = new Tile(1, grid.Times.Length);
        foreach (double[] pattern in patterns)
        {
            functions.Lanes(0).CopyTo(slopes.Lanes(0));
            for (int k = 0; k < pattern.Length; k++)
                Lanes.AddScaled(slopes.Lanes(0), pattern[k], functions.Lanes(1 + k));
            for (int time = 0; time < slopes.Count; time++)
            {
                double shortfall = leastSlope - slopes.At(0, time);
                if (shortfall <= 0)
                    continue;
                grid.Gradient(pattern, time, gradient);
                value -= stiffness * shortfall * shortfall / 2;
                for (int i = 0; i < count; i++)
                {
                    score[grid.TimedTerms[i]] += stiffness * shortfall * gradient[i];
                    for (int j = 0; j <= i; j++)
                        information[i * count + j] += stiffness * gradient[i] * gradient[j];
                }
            }
        }
        return new(value, score, Symmetric.FromLower(blockParameters.Length, information, grid.TimedTerms));
    }
}
