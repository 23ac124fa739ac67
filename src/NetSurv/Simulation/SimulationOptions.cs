using NetSurv.Models;
using NetSurv.Population;

namespace NetSurv.Simulation;

/// <summary>
/// A cohort to simulate. Relative survival is S(t)^exp(<see cref="Effects"/>), where S(t) = exp(-lambda t^gamma) is a Weibull curve,
/// a mixture of two, or a fitted model's curve. Text properties are expressions over the covariates. All times are in years.
/// </summary>
public sealed record SimulationOptions
{
    /// <summary>The number of rows. A smaller cohort is the start of a larger one.</summary>
    public long Patients { get; init; } = 1000;

    /// <summary>The same seed gives the same cohort, on any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// Columns to draw, in order, each as <c>NAME=normal(mean, sd)</c>, <c>normal(mean, sd, min, max)</c>, <c>uniform(from, to)</c>,
    /// <c>binary(p)</c>, <c>categorical(p1, p2, ...)</c>, <c>categorical(a: p1, b: p2, ...)</c> or an expression.
    /// Each may use the columns before it, and may replace one.
    /// </summary>
    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>
    /// The Weibull scale, or one for each component of a mixture. 0.3 if null, as Nelson's thesis found after infarction.
    /// </summary>
    public IReadOnlyList<double>? Lambda { get; init; }

    /// <summary>The Weibull shape, or one for each component of a mixture; 0.3 if null.</summary>
    public IReadOnlyList<double>? Gamma { get; init; }

    /// <summary>The share of the first of two Weibull components.</summary>
    public double? Mixture { get; init; }

    /// <summary>
    /// A fitted model in place of the Weibull. The covariates must give the columns that it needs. Its life table, age and year are the
    /// defaults, and without <see cref="CensorAt"/> follow-up ends where its data did.
    /// </summary>
    public Model? Model { get; init; }

    /// <summary>The log excess hazard ratio.</summary>
    public string? Effects { get; init; }

    /// <summary>The date of time zero. With it, the cohort has a date <c>exit</c> in place of <c>time</c>.</summary>
    public string? Origin { get; init; }

    /// <summary>Times or dates at which follow-up ends.</summary>
    public IReadOnlyList<string> CensorAt { get; init; } = [];

    /// <summary>The rate of random loss to follow-up, per year.</summary>
    public string? CensorRate { get; init; }

    /// <summary>Rounds times to the nearest day, as dates do. Deaths in the first half day fall at time zero.</summary>
    public bool WholeDays { get; init; }

    /// <summary>Adds the column <c>cause</c>: 1 for a death from the disease, 0 for another, missing for the living.</summary>
    public bool Cause { get; init; }

    /// <summary>The life table that deaths from other causes follow; there are none if null.</summary>
    public PopulationTable? Population { get; init; }

    /// <summary>Age at time zero; the covariate <c>age</c> if null.</summary>
    public string? Age { get; init; }

    /// <summary>Calendar time at time zero; if null, <see cref="Origin"/> or else the covariate <c>year</c>.</summary>
    public string? Year { get; init; }

    /// <summary>Everyone older gets this age's rate; the table's last age if null.</summary>
    public int? MaxAge { get; init; }
}
