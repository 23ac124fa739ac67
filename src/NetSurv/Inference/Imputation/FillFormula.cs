using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Inference;

internal enum FillKind
{
    Factor,
    Number,
    Logarithm,
}

/// <summary>One formula of <see cref="ImputationOptions.Fill"/>, parsed and checked against the cohort and the analysis model.</summary>
/// <param name="Column">The incomplete column, as the data spell it.</param>
/// <param name="Kind">How it is modelled.</param>
/// <param name="Predictors">What it is predicted from.</param>
internal sealed record FillFormula(string Column, FillKind Kind, Formula Predictors)
{
    private const string Option = "⟦Fill⟧";

    public static FillFormula Parse(string text, Table data, CohortRules rules, Formula[] analysis)
    {
        var sides = Syntax.Split(text, '~');
        var (name, kind) = sides.Count <= 2 ? ReadTarget(sides[0]) : default;
        InputException.RefuseIf(
            name is null,
            Code.Syntax,
            $"Cannot read {Option} '{text}'. Write one column and its predictors: 'factor(stage) ~ age + sex', 'size ~ age' or " +
                "'log(size) ~ age'.");
        InputException.RefuseIf(
            rules.Lets.Any(let => Same(let.Name, name!)),
            Code.CannotImpute,
            $"{Option} '{text}': {name} is made by ⟦Let⟧. Impute the file's own column, and {name} will follow from it. " +
                "If a code stands for unknown, declare it when the file is read, as in ⟦MissingCodes='stage=99'⟧.");

        var column = data[name!];
        var atoms = analysis.SelectMany(formula => formula.Atoms).DistinctBy(atom => atom.Value.Text);
        var predictors = sides.Count == 2
            ? Formula.Parse(sides[1], Option, allowOffsets: false)
            : new Formula(atoms.Where(atom => !Uses(rules, [atom.Value], column.Name)), Option);
        bool hasLevels = column.Kind == ColumnKind.Text || column.Distinct(2).Length == 2;
        var fill = new FillFormula(column.Name, kind == FillKind.Number && hasLevels ? FillKind.Factor : kind, predictors);
        fill.CheckColumn(column, analysis);
        fill.CheckRoles(rules);
        return fill;
    }

    /// <summary>Whether these expressions rest on a column of the file, directly or through derived columns.</summary>
    public static bool Uses(CohortRules rules, IEnumerable<Expression> expressions, string column) =>
        rules.RawColumns(expressions).Any(name => Same(name, column));

    /// <summary>A covariate that is no predictor is taken to be unrelated to this column, which biases the effects of both.</summary>
    public Note? AboutOmittedPredictors(CohortRules rules, Formula[] analysis)
    {
        string[] omitted = [.. rules.RawColumns(analysis.SelectMany(formula => formula.Expressions))
            .Where(name => !Same(name, Column) && !Uses(rules, Predictors.Expressions, name))];
        return omitted.Length == 0 ? null : Note.Warning(
            Code.ImputationModel,
            $"{Option} does not predict {Mention.Column(Column)} from {Words.List(omitted)}, which the analysis model has. If they are " +
                "related, the estimates of both will be biased. Add them after the ~.");
    }

    private static bool Same(string name, string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

    private static (string? Name, FillKind Kind) ReadTarget(string text)
    {
        var (inner, kind) = Call.TryParse(text, Option) switch
        {
            null => (text, FillKind.Number),
            { Name: "factor" } call when call.Fits(positional: 1, "base") => (call.Positional[0].Text, FillKind.Factor),
            { Name: "log" or "ln" } call when call.Fits(positional: 1) => (call.Positional[0].Text, FillKind.Logarithm),
            _ => ("", FillKind.Number),
        };
        return (inner.Length > 0 && Expression.Parse(inner, Option) is { IsColumn: true } column ? column.Name : null, kind);
    }

    private void CheckColumn(Column column, Formula[] analysis)
    {
        string name = Mention.Column(Column);
        InputException.RefuseIf(
            column.Kind == ColumnKind.Date || (column.Kind == ColumnKind.Text && Kind != FillKind.Factor),
            Code.CannotImpute,
            $"{Option}: {name} holds " +
                $"{(column.Kind == ColumnKind.Date ? "dates, which cannot be imputed" : "text, so it has no logarithm")}.");
        bool isFactorInAnalysis = analysis.SelectMany(formula => formula.Atoms)
            .Any(atom => atom is FactorAtom && atom.Value.IsColumn && Same(atom.Value.Name, Column));
        InputException.RefuseIf(
            isFactorInAnalysis && Kind != FillKind.Factor,
            Code.ConflictingOptions,
            $"{name} is a factor in the analysis model, but {Option} would give it values between its levels. Write factor({Column}) " +
                "there too.");
    }

    private void CheckRoles(CohortRules rules)
    {
        string name = Mention.Column(Column);
        var time = rules.Time ?? rules.Exit!;
        InputException.RefuseIf(
            Uses(rules, [time, rules.Event!], Column),
            Code.CannotImpute,
            $"{Option}: {name} gives the time or the event, which cannot be imputed. Leave out the rows that lack it with ⟦Where⟧.");
        InputException.RefuseIf(
            Uses(rules, rules.PopulationInputs(), Column),
            Code.CannotImpute,
            $"{Option}: {name} places patients in the life table, so it cannot be imputed. Rows that lack it are left out and counted.");
        var others = (rules.Options with { Let = [] }).ColumnNames().Select(own => Expression.OfColumn(own, Option));
        InputException.RefuseIf(
            Uses(rules, others, Column),
            Code.CannotImpute,
            $"{Option}: {name} helps to define the cohort, so it cannot be imputed. To study a subgroup, impute everyone first, and give " +
                "⟦Where⟧ when you analyse the copies.");
        InputException.RefuseIf(
            Uses(rules, Predictors.Expressions, Column), Code.CannotImpute, $"{Option}: {name} cannot be among its own predictors.");

        bool HasAllOf(Expression outcome) =>
            rules.RawColumns([outcome]) is [_, ..] columns && columns.All(own => Uses(rules, Predictors.Expressions, own));
        InputException.RefuseIf(
            HasAllOf(time) || HasAllOf(rules.Event!),
            Code.CannotImpute,
            $"{Option} predicts {name} from the time or the event. Leave them out: survival enters through the analysis model, and " +
                "would count twice.");
    }
}
