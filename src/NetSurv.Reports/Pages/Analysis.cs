using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Reports.Figures;

namespace NetSurv.Reports.Pages;

/// <summary>The cohort and the fits that the parts of a report share. A fit that fails, fails for each part that needs it.</summary>
internal sealed class Analysis
{
    private const int MostGroups = 100;

    private readonly Lazy<Model> chosen;

    public Analysis(Table data, CohortOptions cohort, ReportOptions options, RunContext run)
    {
        (Data, Options, Run) = (data, options, run);
        Validate(options);
        Cohort = Cohort.From(data, cohort, run);
        var standard = Standard.Parse(options.Standardise, options.StandardWeights, cohort);
        var grouped = new GroupedCohort(Cohort.FirstCopy, options.Curves, standard);
        Limits.Check(grouped.Groups.Count, MostGroups, "The groups of ⟦By⟧ in a report", "Group a continuous column with cut().");
        Covariates = options.Covariates ?? DefaultCovariates(options);
        InputException.RefuseIf(
            options.TimeDependentDf is not null && Covariates is null, Code.MissingOption,
            "⟦TimeDependentDf⟧ needs covariates: give ⟦Covariates⟧ or ⟦By⟧.");
        var model = options.ModelWith(Covariates);
        var formulas = model.Formulas();
        Rows = Cohort.WithValuesFor(formulas.SelectMany(formula => formula.Expressions));

        // A formula that does not suit the data is a wrong option, and not a part that fails.
        if (model is FlexibleOptions)
            new DesignBuilder(Rows.Data, Rows.Weights, [], run).Build(formulas);
        else
            model.Build(Rows, [], run);
        Commands = new(cohort, options, data.Source.Name);

        Times = options.Times ?? DefaultTimes(Cohort);
        Choice = model is FlexibleOptions flexible ? new(Cohort, flexible, options.TimeDependentDf, run) : null;
        chosen = new(() => Choice?.Chosen ?? Model.Fit(Cohort, model, run));
    }

    public Table Data { get; }

    public ReportOptions Options { get; }

    public RunContext Run { get; }

    public Cohort Cohort { get; }

    /// <summary>The rows that have every covariate.</summary>
    public Cohort Rows { get; }

    public string? Covariates { get; }

    public Commands Commands { get; }

    public IReadOnlyList<double> Times { get; }

    public bool IsExcess => Cohort.Options.HasExpectedMortality;

    /// <summary>The flexible models that are compared; null for a penalised model, whose smoothness its own fit chooses.</summary>
    public ModelChoice? Choice { get; }

    public Model Model => chosen.Value;

    /// <summary>The model, if it has been fitted.</summary>
    public Model? ModelIfAny => chosen.IsValueCreated ? chosen.Value : null;

    /// <summary>The options that fit the model.</summary>
    public FitOptions ModelOptions => Choice?.OptionsFor(Choice.Df, Options.TimeDependent) ?? Options.ModelWith(Covariates);

    public bool HasPenalisedTerms => Options.ModelWith(Covariates).Formulas()[0].Penalised.Count > 0;

    public Figure Draw(Model fitted, ModelFigureOptions wanted) =>
        ModelFigures.Draw(fitted, Rows, wanted with { Level = Options.Level }, Run);

    public void NeedLifeTable(string what) => NotApplicableException.ThrowIf(
        Cohort.Population is null,
        $"{what} a life table of the population: give ⟦Population⟧, " +
            $"with ⟦Age⟧ and ⟦Year⟧{(IsExcess ? ", in place of ⟦ExpectedRate⟧" : "")}.");

    public void NeedCovariates() =>
        NotApplicableException.ThrowIf(Covariates is null, "This part needs covariates: give ⟦Covariates⟧ or ⟦By⟧.");

    private static void Validate(ReportOptions options)
    {
        Normal.CriticalValue(options.Level);
        Knots.CheckDf(options.Df ?? 1, "⟦Df⟧");
        Knots.CheckDf(options.TimeDependentDf ?? 1, "⟦TimeDependentDf⟧");
        if (options.Breaks is not null)
            Intervals.FromBreaks(options.Breaks);
        NumberList.RequireRising(options.Times ?? [], "⟦Times⟧");
        InputException.RefuseIf(
            options.Times is { Count: 0 or > 20 } or [<= 0, ..] or [.., > PopulationJoin.OldestAge],
            Code.InvalidOption,
            "⟦Times⟧ takes up to 20 times above 0, in years.");
    }

    /// <summary>Those of 1, 5 and 10 years that lie within follow-up; failing that, its middle.</summary>
    private static double[] DefaultTimes(Cohort cohort)
    {
        double first = cohort.Entry.Min(), last = cohort.Exit.Max();
        double[] usual = [1, 5, 10];
        double[] within = [.. usual.Where(time => time > first && time <= last * (1 + 1e-9))];
        if (within.Length > 0)
            return within;
        double middle = Math.Floor((first + last) * 50) / 100;
        return [middle > 0 ? middle : last];
    }

    private static string? DefaultCovariates(ReportOptions options)
    {
        var varying = Formula.Parse(options.TimeDependent, "⟦TimeDependent⟧", allowOffsets: false);
        var groups = options.Curves.ParseBy()
            .Where(by => !varying.Expressions.Any(other => other.Name.Equals(by.Name, StringComparison.OrdinalIgnoreCase)));
        return new Formula([.. groups.Select(FactorAtom.Of), .. varying.Terms.Select(Formula.NodeOf)], "⟦Covariates⟧").Text;
    }
}
