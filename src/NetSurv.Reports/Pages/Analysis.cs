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
    private const int MostDf = 6;
    private readonly Lazy<ModelSelection> selection;
    private readonly Lazy<Model> model;
    private readonly Lazy<Model> proportional;

    public Analysis(Table data, CohortOptions cohort, ReportOptions options, RunContext run)
    {
        (Data, Options, Run) = (data, options, run);
        Validate(options);
        Cohort = Cohort.From(data, cohort, run);
        var grouped = new GroupedCohort(Cohort, options.Curves, Standard.Parse(options.Standardise, options.StandardWeights, cohort));
        Limits.Check(grouped.Groups.Count, MostGroups, "The groups of ⟦By⟧ in a report", "Group a continuous column with cut().");
        Covariates = options.Covariates ?? DefaultCovariates(options);
        InputException.RefuseIf(
            options.TimeDependentDf is not null && Covariates is null, Code.MissingOption,
            "⟦TimeDependentDf⟧ needs covariates: give ⟦Covariates⟧ or ⟦By⟧.");
        var formulas = Fit(null, options.TimeDependent).Formulas();
        Rows = Cohort.WithValuesFor(formulas.SelectMany(formula => formula.Expressions));

        // A formula that does not suit the data is a wrong option, and not a part that fails.
        new DesignBuilder(Rows.Data, Rows.Weights, [], run).Build(formulas);
        Commands = new(cohort, options, data.Source.Name);

        double first = Cohort.Entry.Min(), last = Cohort.Exit.Max();
        Times = options.Times ?? (((double[])[1, 5, 10]).Where(time => time > first && time <= last * (1 + 1e-9)).ToArray() is [_, ..] usual
            ? usual : [Math.Floor((first + last) * 50) / 100 is > 0 and var middle ? middle : last]);
        var search = new SelectionOptions(Fit(null, options.TimeDependent) with { TimeDependentDf = null })
        {
            Df = Dfs,
            TimeDependentDf = options is { TimeDependent: not null, TimeDependentDf: { } effectDf } ? [effectDf] : null,
            Level = options.Level,
        };
        selection = new(() => ModelSelection.Run(Cohort, search, run));
        model = new(() => Model.Fit(Cohort, Fit(Df, options.TimeDependent), run));
        proportional = options.TimeDependent is null ? model : new(() => Model.Fit(Cohort, Fit(Df, null), run));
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

    public int Df => Options.Df ?? Selection.Candidates[0].Df!.Value;

    /// <summary>The baseline's degrees of freedom that are compared.</summary>
    public int[] Dfs => [.. Enumerable.Range(1, MostDf).Append(Options.Df ?? 1).Distinct()];

    public ModelSelection Selection => selection.Value;

    public Model Model => model.Value;

    public Model? ModelIfAny => model.IsValueCreated ? model.Value : null;

    /// <summary>The model without its time-dependent effects.</summary>
    public Model Proportional => proportional.Value;

    public FlexibleOptions Fit(int? df, string? timeDependent, int? effectDf = null) => new()
    {
        Covariates = Covariates,
        Df = df,
        TimeDependent = timeDependent,
        TimeDependentDf = timeDependent is not null && (effectDf ?? Options.TimeDependentDf) is { } given ? Words.Exact(given) : null,
    };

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

    private static string? DefaultCovariates(ReportOptions options)
    {
        var varying = Formula.Parse(options.TimeDependent, "⟦TimeDependent⟧", allowOffsets: false);
        var groups = options.Curves.ParseBy()
            .Where(by => !varying.Expressions.Any(other => other.Name.Equals(by.Name, StringComparison.OrdinalIgnoreCase)));
        string[] terms = [.. groups.Select(by => $"factor({by.Text})"), .. varying.Terms.Select(Formula.TextOf)];
        return terms.Length == 0 ? null : string.Join(" + ", terms);
    }
}
