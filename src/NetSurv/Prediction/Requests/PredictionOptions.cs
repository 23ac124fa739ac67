using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>How two predictions are compared.</summary>
public enum Contrast
{
    /// <summary>One over the other.</summary>
    Ratio,

    /// <summary>One less the other.</summary>
    Difference,

    /// <summary>1 less the ratio. With an exposure removed, against the rows as observed, it is the attributable fraction.</summary>
    Fraction,
}

/// <summary>What to predict, and for whom.</summary>
/// <param name="Quantity">What to predict.</param>
public sealed record PredictionOptions(Quantity Quantity)
{
    internal const double DefaultLevel = 95;

    /// <summary>Times in years. If null: a grid over follow-up or, for the rows of a table, each row's own time.</summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>A column or expression that gives each row of the table its own time, in place of <see cref="Times"/>.</summary>
    public string? TimesColumn { get; init; }

    /// <summary>Percentages for <see cref="Quantity.Centile"/>; the median if null.</summary>
    public IReadOnlyList<double>? Centiles { get; init; }

    /// <summary>A column or expression that gives each row its own percentage, in place of <see cref="Centiles"/>.</summary>
    public string? CentilesColumn { get; init; }

    /// <summary>The other causes' models. All must be parametric, without expected mortality, and fitted to the same people.</summary>
    public IReadOnlyList<Model> Competing { get; init; } = [];

    /// <summary>A life table that replaces the model's for deaths from other causes. The fitted excess hazard stays as it is.</summary>
    public PopulationTable? Reference { get; init; }

    /// <summary>Covariate patterns in raw columns, such as <c>age=70,sex=2</c>. <c>age=40:90:5</c> sweeps a column.</summary>
    /// <remarks>A comma starts a list here, in any culture. For a program's own values, use <see cref="Patterns"/>.</remarks>
    public IReadOnlyList<string> At { get; init; } = [];

    /// <summary>Covariate patterns with typed values. They follow any in <see cref="At"/>.</summary>
    public IReadOnlyList<CovariatePattern> Patterns { get; init; } = [];

    /// <summary>Keeps the table's rows for which this holds.</summary>
    public string? Where { get; init; }

    /// <summary>Sets the terms of covariates that are not given to zero, and factors to their reference level.</summary>
    public bool Zeros { get; init; }

    /// <summary>
    /// With a random effect, puts every row in a typical cluster, whose effect is zero. Otherwise a row has its own cluster's effect.
    /// A pattern that names no cluster is for a typical one in either case.
    /// </summary>
    public bool TypicalCluster { get; init; }

    /// <summary>Predicts for the mean of the table's survival curves, in place of each row.</summary>
    public bool Average { get; init; }

    /// <summary>The column that tells whose episodes the table's rows are, so that an average counts people; the model's if null.</summary>
    public string? Id { get; init; }

    /// <summary>Comma-separated columns or expressions whose groups are averaged separately.</summary>
    public string? By { get; init; }

    /// <summary>Weights the average to a standard: <c>icss1</c>, <c>icss2</c>, <c>icss3</c>, or an expression that gives strata.</summary>
    public string? Standardise { get; init; }

    /// <summary>The standard's share for each of those strata, in rising order.</summary>
    public IReadOnlyList<double>? StandardWeights { get; init; }

    /// <summary>The standard as one typed value. Setting it sets <see cref="Standardise"/> and <see cref="StandardWeights"/>.</summary>
    public StandardPopulation? Standard
    {
        get => StandardPopulation.FromText(Standardise, StandardWeights);
        init => (Standardise, StandardWeights) = (value?.Strata, value?.Weights);
    }

    /// <summary>The pattern that each of <see cref="At"/> is compared with, or <c>observed</c> for the rows as they are.</summary>
    public string? Versus { get; init; }

    /// <summary>The same with typed values, in place of <see cref="Versus"/>.</summary>
    public CovariatePattern? VersusPattern { get; init; }

    /// <summary>How they are compared.</summary>
    public Contrast? Contrast { get; init; }

    /// <summary>Conditions on having survived to this time. Times still count from time zero.</summary>
    public double? Given { get; init; }

    /// <summary>Predicts for those who are not cured.</summary>
    public bool Uncured { get; init; }

    /// <summary>Multiplies the results, as for deaths per 1,000 person-years.</summary>
    public double? Per { get; init; }

    /// <summary>Columns of the table to repeat beside each row's prediction; <c>all</c> for every one.</summary>
    public IReadOnlyList<string> Keep { get; init; } = [];

    /// <summary>
    /// Takes confidence intervals from refits to samples of the table, which must be the model's own data, and not from the delta method.
    /// </summary>
    public BootstrapOptions? Bootstrap { get; init; }

    /// <summary>
    /// The column that numbers the imputed copies in the table. Each copy's rows are predicted from that copy's fit, and the results are
    /// pooled. If null, a pooled model looks for the column that it was fitted with.
    /// </summary>
    public string? Imputation { get; init; }

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = DefaultLevel;

    /// <summary>The names of the table's columns that the prediction may read; null for all of them.</summary>
    public IReadOnlyList<string>? ColumnNames(Model model) => new Request(model, this, hasData: true).ColumnNames();
}
