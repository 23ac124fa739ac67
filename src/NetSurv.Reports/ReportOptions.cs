using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Nonparametric;

namespace NetSurv.Reports;

/// <summary>What a report analyses. Every property may be left out.</summary>
public sealed record ReportOptions
{
    /// <summary>
    /// The model's formula. If null, it has the groups of <see cref="By"/> and the covariates of <see cref="TimeDependent"/>.
    /// With a smooth of time, such as <c>te(_t, age)</c>, the model is that of <see cref="PenalisedOptions"/>; otherwise it is flexible.
    /// </summary>
    public string? Covariates { get; init; }

    /// <summary>Columns or expressions whose combinations get their own tables and curves.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>The baseline's degrees of freedom; chosen by AIC if null.</summary>
    public int? Df { get; init; }

    /// <summary>A formula of the covariates whose effects change with time in the model.</summary>
    public string? TimeDependent { get; init; }

    /// <summary>The degrees of freedom of those effects, and of the tests of time dependence; 3 if null.</summary>
    public int? TimeDependentDf { get; init; }

    /// <summary>The ends of the life tables' intervals in years; whole years if null.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    /// <summary>
    /// The times in years at which the tables give survival and probabilities of death; 1, 5 and 10, within follow-up, if null.
    /// </summary>
    public IReadOnlyList<double>? Times { get; init; }

    /// <summary>Standardises the life tables and net survival curves, as <see cref="SurvivalOptions.Standardise"/> does.</summary>
    public string? Standardise { get; init; }

    /// <summary>The standard's weights, for strata of one's own.</summary>
    public IReadOnlyList<double>? StandardWeights { get; init; }

    /// <summary>The standard as one typed value. Setting it sets <see cref="Standardise"/> and <see cref="StandardWeights"/>.</summary>
    public StandardPopulation? Standard
    {
        get => StandardPopulation.FromText(Standardise, StandardWeights);
        init => (Standardise, StandardWeights) = (value?.Strata, value?.Weights);
    }

    /// <summary>The confidence level in percent.</summary>
    public double Level { get; init; } = 95;

    /// <summary>The report's heading.</summary>
    public string? Title { get; init; }

    /// <summary>The title of the figures' time axes, such as "Years since diagnosis".</summary>
    public string? TimeLabel { get; init; }

    /// <summary>The data file and the options that read it, for the commands that the report shows. If empty, the table's source.</summary>
    public IReadOnlyList<string> DataArguments { get; init; } = [];

    /// <summary>The options that name the life table in those commands. If empty, --population with the table's name.</summary>
    public IReadOnlyList<string> PopulationArguments { get; init; } = [];

    internal CurveOptions Curves => new() { By = By, Standardise = Standardise, StandardWeights = StandardWeights, Level = Level };

    /// <summary>The names of the columns that these options read, so that a file's other columns need not be loaded.</summary>
    public IReadOnlyList<string> ColumnNames() => [.. Curves.ColumnNames(), .. ModelWith(Covariates).ColumnNames()];

    /// <summary>The report's model, given its formula.</summary>
    internal FitOptions ModelWith(string? covariates)
    {
        var smoothed = Formula.Parse(covariates, "⟦Covariates⟧").Penalised.SelectMany(term => term.Expressions);
        if (!smoothed.Any(OfTime.IsIn))
            return new FlexibleOptions { Covariates = covariates, Df = Df, TimeDependent = TimeDependent };
        InputException.RefuseIf(
            Df is not null || TimeDependent is not null || TimeDependentDf is not null,
            Code.ConflictingOptions,
            "⟦Covariates⟧ has a smooth of time, which takes the place of ⟦Df⟧, ⟦TimeDependent⟧ and ⟦TimeDependentDf⟧. Leave them out. " +
                "For an effect that changes with time, write te(_t, x) or s(_t, by=x).");
        return new PenalisedOptions { Covariates = covariates };
    }
}
