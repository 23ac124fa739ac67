using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>An incomplete column with its model, the likelihood of its missing rows, and the variables that rest on it.</summary>
internal sealed record FillStep(IncompleteColumn Column, FillModel Model, RowLikelihoods Survival, Variable[] Dependants);

/// <summary>All that the chains share and none of them changes: the rows, the incomplete columns, and the forms of the models.</summary>
internal sealed class IncompleteCohort
{
    private readonly List<(string Name, Expression Value)> lets;

    public IncompleteCohort(Table data, CohortOptions cohortOptions, ImputationOptions options, RandomStream random, RunContext run)
    {
        Options = options;
        var cohort = BuildCohort(data, cohortOptions, run);
        var rules = new CohortRules(cohort.Options);
        var analysis = options.Model.Formulas();
        InputException.RefuseIf(
            analysis.Any(formula => formula.Penalised.Count > 0),
            Code.CannotImpute,
            "The analysis model of an imputation cannot have penalised terms. Use rcs() or ns() for a smooth effect, and factor() for " +
                "groups.");
        FillFormula[] fills = [.. options.Fill.Select(text => FillFormula.Parse(text, data, rules, analysis))];
        RefuseRepeats(fills);
        Expression[] inputs = [.. analysis.Concat(fills.Select(fill => fill.Predictors)).SelectMany(formula => formula.Expressions)];
        lets = rules.LetsBehind(inputs);

        // Only the columns that the models read go through the cycles.
        var names = rules.RawColumns(inputs).Concat(fills.Select(fill => fill.Column));
        var raw = new Table([.. names.Select(name => data[name]).Distinct()], data.RowCount, data.Source);
        Table RawRowsOf(Cohort rows) =>
            raw.Take([.. Enumerable.Range(0, rows.Count).Select(rows.Data.SourceRow)]).With(EntryPredictors.ColumnOf(rows));

        // A row that lacks a value even after a first guess at the incomplete columns is left out.
        Cohort = cohort.WithData(Derive(FirstGuess(RawRowsOf(cohort), fills, random).Completed)).WithValuesFor(inputs);
        Notes.AddRange(fills.Select(fill => fill.AboutOmittedPredictors(rules, analysis)).OfType<Note>());
        if (EntryPredictors.AreNeeded(Cohort))
        {
            fills = Array.ConvertAll(fills, EntryPredictors.AddTo);
            Notes.Add(EntryPredictors.Description);
        }
        (var columns, Start) = FirstGuess(RawRowsOf(Cohort), fills, random);

        var completed = Derive(Start);
        Form = (FlexibleForm)options.Model.Build(Fitting.RowsFor(Cohort.WithData(completed), options.Model, []), Notes, run);
        Survival = new(Form, Cohort);

        var learnt = Array.ConvertAll(columns, column => column.Learn(completed, Notes, run));
        Variable[] variables = [.. learnt.Select(fill => fill.Design).Append(Form.Terms.Covariates).SelectMany(design => design.Variables)];
        Steps = [.. columns.Zip(learnt, (column, fill) => new FillStep(
            column,
            fill.Model,
            new(Form, Cohort.Take(column.MissingRows)),
            Array.FindAll(variables, variable => FillFormula.Uses(rules, [variable.Parse()], column.Column.Name))))];
    }

    public ImputationOptions Options { get; }

    /// <summary>The rows that are imputed or complete. Their covariates are only a first guess.</summary>
    public Cohort Cohort { get; }

    public FlexibleForm Form { get; }

    /// <summary>The likelihood of every row.</summary>
    public RowLikelihoods Survival { get; }

    public FillStep[] Steps { get; }

    /// <summary>The raw columns, with a first guess at each missing value.</summary>
    public Table Start { get; }

    public List<Note> Notes { get; } = [];

    /// <summary>Raw columns with those that are derived from them.</summary>
    public Table Derive(Table raw) => lets.Aggregate(raw, (table, let) => table.With(let.Value.Evaluate(table).Renamed(let.Name)));

    private static Cohort BuildCohort(Table data, CohortOptions options, RunContext run)
    {
        InputException.RefuseIf(
            options.Imputation is not null || data.Find(StackedCopies.OwnColumn) is not null,
            Code.CannotImpute,
            $"{data.Source.Name} seems to be imputed already, because of ⟦Imputation⟧ or its column {StackedCopies.OwnColumn}. " +
                "Impute the " +
                "original data.");
        InputException.RefuseIf(
            options.Weights is not null,
            Code.CannotImpute,
            "With ⟦Weights⟧ a row stands for several people, who need not share a missing value. Give each person a row.");
        InputException.RefuseIf(
            options.WantsSandwich,
            Code.CannotImpute,
            "Imputation takes patients as independent and of equal weight. Leave out ⟦Robust⟧, ⟦Cluster⟧ and ⟦SamplingWeights⟧ here, and " +
                "give them when you analyse the copies. Put what the sampling depended on among the predictors of ⟦Fill⟧.");
        var cohort = Cohort.From(data, options, run);
        InputException.RefuseIf(
            cohort.HasEpisodes || options.Split is not null,
            Code.CannotImpute,
            "Imputation needs one row for each person, since the episodes of ⟦Id⟧ or ⟦Split⟧ would get different values. Impute first, " +
                "and split the follow-up when you analyse the copies.");
        ImputedCohorts.RequireOutcomes(cohort);
        return cohort.WithNote(cohort.AskForId("each episode gets a value of its own, as if it were a person."));
    }

    private static void RefuseRepeats(FillFormula[] fills)
    {
        if (fills.GroupBy(fill => fill.Column).FirstOrDefault(same => same.Count() > 1) is { } repeated)
            throw new InputException(Code.DuplicateName, $"⟦Fill⟧ has two formulas for {Mention.Column(repeated.Key)}. Give one.");
    }

    private static (IncompleteColumn[] Columns, Table Completed) FirstGuess(Table raw, FillFormula[] fills, RandomStream random)
    {
        var columns = Array.ConvertAll(fills, fill => new IncompleteColumn(fill, raw));
        return (columns, columns.Aggregate(raw, (table, column) => table.With(column.CompletedBy(column.FirstGuess(random)))));
    }
}
