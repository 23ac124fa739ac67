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
        (this.residuals, test) = (residuals, options.Test);
        double most = residuals.AtRisk.Max();
        weights = [.. residuals.DeathCounts.Zip(residuals.AtRisk, (deaths, atRisk) => deaths * Math.Pow(atRisk / most, options.Rho))];
        places = new int[weights.Length];
        List<double> times = [];
        foreach (int set in residuals.SetsByTime)
        {
            if (times.Count == 0 || residuals.Times[set] > Models.TimeIndex.Tied(times[^1]))
                times.Add(residuals.Times[set]);
            places[set] = times.Count - 1;
        }
        Times = [.. times];
    }

    public double[] Times { get; }

    /// <summary>
    /// The probability that a bridge goes further than x from zero. Each of the two series converges fast on its side of 1.
    /// </summary>
    public static double KolmogorovP(double x) => x <= 0 ? 1
        : x < 1 ? 1 - Math.Sqrt(2 * Math.PI) / x * Enumerable.Range(0, 5).Sum(k => Math.Exp(-Math.Pow((2 * k + 1) * Math.PI / x, 2) / 8))
        : 2 * Enumerable.Range(1, 6).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * x * x));

    public TermCheck Of(int term)
    {
        double[] scores = residuals.Standardised[term], shares = new double[Times.Length], bridge = new double[Times.Length];
        for (int set = 0; set < scores.Length; set++)
        {
            if (double.IsNaN(scores[set]))
                continue;
            shares[places[set]] += weights[set];
            bridge[places[set]] += scores[set] * Math.Sqrt(weights[set]);
        }
        if (shares.Count(share => share > 0) < 2)
            return new(residuals.Names[term], null, null, residuals.ByDeath[term], new double[Times.Length], new double[Times.Length]);
        for (int i = 1; i < Times.Length; i++)
            (shares[i], bridge[i]) = (shares[i] + shares[i - 1], bridge[i] + bridge[i - 1]);

        double total = shares[^1], end = bridge[^1], largest = 0, mean = 0, square = 0;
        for (int i = 0; i < Times.Length; i++)
        {
            shares[i] /= total;
            double value = bridge[i] = (bridge[i] - shares[i] * end) / Math.Sqrt(total), step = shares[i] - (i == 0 ? 0 : shares[i - 1]);
            (largest, mean, square) = (Math.Max(largest, Math.Abs(value)), mean + step * value, square + step * value * value);
        }

        // Watson's statistic is distributed as the square of Kolmogorov's over pi.
        double statistic = test == BridgeTest.Max ? largest : Math.Max(0, square - mean * mean);
        double p = KolmogorovP(test == BridgeTest.Max ? statistic : Math.PI * Math.Sqrt(statistic));
        return new(residuals.Names[term], statistic, p, residuals.ByDeath[term], shares, bridge);
    }
}
