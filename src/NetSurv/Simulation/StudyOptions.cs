using NetSurv.Population;

namespace NetSurv.Simulation;

/// <summary>
/// The study of chapter 7 of Nelson's thesis: what bias comes of a life table that includes the disease's own cases?
/// The defaults are the thesis's design. Each combination of age, prevalence and odds ratio is a scenario.
/// </summary>
public sealed record StudyOptions
{
    /// <summary>The published life table; that of the United States if null.</summary>
    public PopulationTable? Population { get; init; }

    /// <summary>The ages at time zero. All patients of a scenario have the same age.</summary>
    public IReadOnlyList<double> Ages { get; init; } = [60, 70, 80, 90];

    /// <summary>The shares of the population that have the disease.</summary>
    public IReadOnlyList<double> Prevalences { get; init; } = [0.07, 0.15];

    /// <summary>Their odds of surviving a year, against those of people without it.</summary>
    public IReadOnlyList<double> OddsRatios { get; init; } = [0.5, 0.67];

    /// <summary>The patients' values of the life table's keys, each as <c>NAME=VALUE</c>. They are men unless sex is given.</summary>
    public IReadOnlyList<string> Keys { get; init; } = [];

    /// <summary>The decimal year of time zero; 1995 if null.</summary>
    public double? Year { get; init; }

    /// <summary>The patients in a replicate. Each is exposed with probability one half.</summary>
    public int Patients { get; init; } = 1000;

    /// <summary>The scale in the unexposed patients' relative survival, exp(-lambda t^gamma).</summary>
    public double Lambda { get; init; } = WeibullDeaths.DefaultParameter;

    /// <summary>Its shape.</summary>
    public double Gamma { get; init; } = WeibullDeaths.DefaultParameter;

    /// <summary>The excess hazard ratio of the exposed.</summary>
    public double HazardRatio { get; init; } = 3;

    /// <summary>The intervals of the life table and of the piecewise model, from 0. Follow-up ends at the last.</summary>
    public IReadOnlyList<double> Breaks { get; init; } = [0, 1 / 12.0, 0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

    /// <summary>The time at which the unexposed patients' relative survival is estimated; one of the breaks.</summary>
    public double Time { get; init; } = 5;

    /// <summary>The degrees of freedom of the spline model.</summary>
    public int Df { get; init; } = 3;

    /// <summary>The number of the first replicate to run. A replicate depends only on the seed and its number.</summary>
    public int FirstReplicate { get; init; } = 1;

    /// <summary>The number of the last.</summary>
    public int LastReplicate { get; init; } = 1000;

    /// <summary>The same seed gives the same study, on any number of threads or machines.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The confidence level in percent of the limits whose coverage is measured.</summary>
    public double Level { get; init; } = 95;
}
