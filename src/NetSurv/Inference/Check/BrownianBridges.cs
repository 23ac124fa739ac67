using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// Cumulates each term's standardised residuals z with the weights w = deaths x (number at risk)^rho, scaled to sum to 1. The sum of
/// z sqrt(w) is Brownian motion in the sum of w; less the line to its end, it is a bridge. The strata's deaths are merged in order of time.
/// </summary>
internal sealed class BrownianBridges
{
    private readonly PartialResiduals residuals;
    private readonly BridgeTest test;
    private readonly double[] weights;

    /// <summary>Each risk set's position among the distinct times.</summary>
    private readonly int[] places;

    public BrownianBridges(PartialResiduals residuals, FitCheckOptions options)
    {
        this.residuals = residuals;
        test = options.Test;
        double most = Lanes.Range(residuals.AtRisk).Greatest;
        weights = options.Rho == 0
            ? residuals.DeathCounts
            : [.. residuals.DeathCounts.Zip(residuals.AtRisk, (deaths, atRisk) => deaths * Math.Pow(atRisk / most, options.Rho))];
        places = new int[weights.Length];
        List<double> times = new(weights.Length);
        foreach (int set in residuals.SetsByTime)
        {
            if (times.Count == 0 || residuals.Times[set] > TimeIndex.Tied(times[^1]))
                times.Add(residuals.Times[set]);
            places[set] = times.Count - 1;
        }
        Times = [.. times];
    }

    public double[] Times { get; }

    /// <summary>
    /// The probability that a bridge goes further than x from zero. Each of the two series converges fast on its side of 1.
    /// </summary>
    public static double KolmogorovP(double x)
    {
        if (x <= 0)
            return 1;
        if (x < 1)
            return 1 - Math.Sqrt(2 * Math.PI) / x * Enumerable.Range(0, 5).Sum(k => Math.Exp(-Math.Pow((2 * k + 1) * Math.PI / x, 2) / 8));
        return 2 * Enumerable.Range(1, 6).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * x * x));
    }

    public TermCheck Of(int term)
    {
        var (shares, bridge, informativeTimes) = Motion(residuals.Standardised[term]);
        if (informativeTimes < 2)
            return new(residuals.Names[term], null, null, residuals.ByDeath[term], new double[Times.Length], new double[Times.Length]);

        double total = shares[^1], end = bridge[^1];
        double scale = 1 / Math.Sqrt(total);
        double largest = 0, mean = 0, meanSquare = 0;
        for (int i = 0; i < Times.Length; i++)
        {
            shares[i] /= total;
            bridge[i] = (bridge[i] - shares[i] * end) * scale;
            double step = shares[i] - (i == 0 ? 0 : shares[i - 1]);
            largest = double.MaxNative(largest, Math.Abs(bridge[i]));
            mean += step * bridge[i];
            meanSquare += step * bridge[i] * bridge[i];
        }

        // Watson's statistic is distributed as the square of Kolmogorov's over pi.
        double statistic = test == BridgeTest.Max ? largest : Math.Max(0, meanSquare - mean * mean);
        double p = KolmogorovP(test == BridgeTest.Max ? statistic : Math.PI * Math.Sqrt(statistic));
        return new(residuals.Names[term], statistic, p, residuals.ByDeath[term], shares, bridge);
    }

    /// <summary>The sums of w and of z sqrt(w) up to each time, and the number of times at which the term varies.</summary>
    private (double[] Weights, double[] Motion, int Informative) Motion(double[] scores)
    {
        double[] sums = HugePages.Allocate<double>(Times.Length), motion = HugePages.Allocate<double>(Times.Length);
        double sum = 0, position = 0;
        int informative = 0, lastInformative = -1;
        foreach (int set in residuals.SetsByTime)
        {
            if (!double.IsNaN(scores[set]))
            {
                sum += weights[set];
                position += scores[set] * Math.Sqrt(weights[set]);
                informative += places[set] == lastInformative ? 0 : 1;
                lastInformative = places[set];
            }
            sums[places[set]] = sum;
            motion[places[set]] = position;
        }
        return (sums, motion, informative);
    }
}
