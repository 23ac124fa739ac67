namespace NetSurv.Simulation;

/// <summary>One scenario of a study.</summary>
/// <param name="Age">Everyone's age at time zero.</param>
/// <param name="Prevalence">The share of the population with the disease.</param>
/// <param name="OddsRatio">Their odds of surviving a year, against the others'.</param>
public readonly record struct StudyScenario(double Age, double Prevalence, double OddsRatio);

/// <summary>One of the estimates that each replicate gives.</summary>
/// <param name="Quantity"><c>survival</c>, the relative survival of the unexposed; or <c>ratio</c>, the excess hazard ratio.</param>
/// <param name="Method"><c>lifetable</c> (Ederer II), <c>piecewise</c> (grouped Poisson) or <c>spline</c> (flexible parametric).</param>
/// <param name="Table">The life table of the analysis: <c>published</c>, or <c>adjusted</c>, which the simulated deaths follow.</param>
public sealed record StudyEstimator(string Quantity, string Method, string Table)
{
    /// <summary>Each published one is followed by its adjusted twin.</summary>
    internal static StudyEstimator[] All { get; } =
    [
        .. new[] { ("survival", "lifetable"), ("survival", "piecewise"), ("survival", "spline"), ("ratio", "piecewise"),
            ("ratio", "spline") }
            .SelectMany(kind => new StudyEstimator[] { new(kind.Item1, kind.Item2, "published"), new(kind.Item1, kind.Item2, "adjusted") }),
    ];
}

/// <summary>A mean over replicates.</summary>
/// <param name="Value">The mean.</param>
/// <param name="MonteCarloError">Its standard error from the finite number of replicates; null if there is one only.</param>
public readonly record struct MonteCarloMean(double Value, double? MonteCarloError)
{
    internal static MonteCarloMean? Of(IEnumerable<double> values)
    {
        double[] all = [.. values];
        if (all.Length == 0)
            return null;
        double mean = all.Average();
        return new(
            mean, all.Length == 1 ? null : Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1) / all.Length));
    }
}

/// <summary>
/// How one estimator did in one scenario. The means leave out the replicates in which it failed, and are null if all did.
/// </summary>
/// <param name="Scenario">The scenario.</param>
/// <param name="Estimator">The estimator.</param>
/// <param name="Truth">The value that it should find.</param>
/// <param name="Replicates">The replicates that gave an estimate with limits.</param>
/// <param name="Failed">Those that did not.</param>
public sealed record StudyRow(StudyScenario Scenario, StudyEstimator Estimator, double Truth, int Replicates, int Failed)
{
    /// <summary>The mean of the estimates.</summary>
    public MonteCarloMean? Mean { get; init; }

    /// <summary>The mean less the truth.</summary>
    public MonteCarloMean? Bias => Mean is { } mean ? mean with { Value = mean.Value - Truth } : null;

    /// <summary>The share of confidence intervals that hold the truth.</summary>
    public MonteCarloMean? Coverage { get; init; }

    /// <summary>The mean squared error.</summary>
    public MonteCarloMean? MeanSquaredError { get; init; }

    /// <summary>For the published table: the mean of its estimate less that with the adjusted table in the same replicate.</summary>
    public MonteCarloMean? Difference { get; init; }
}
