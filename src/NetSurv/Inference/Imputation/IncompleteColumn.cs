using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>One column to be imputed, among the rows of the cohort.</summary>
internal sealed class IncompleteColumn
{
    private const int MostLevels = 50;

    public IncompleteColumn(FillFormula formula, Table rows)
    {
        Formula = formula;
        Column = rows[formula.Column];
        MissingRows = [.. Enumerable.Range(0, Column.Length).Where(row => double.IsNaN(Column.Values[row]))];
        Observed = Array.FindAll(Column.Values, value => !double.IsNaN(value));
        Check(rows);
    }

    public FillFormula Formula { get; }

    /// <summary>The column as it was read, with its missing values.</summary>
    public Column Column { get; }

    public int[] MissingRows { get; }

    public double[] Observed { get; }

    private string Name => Mention.Column(Column.Name);

    /// <summary>The column with these values in its missing rows.</summary>
    public Column CompletedBy(double[] imputed)
    {
        double[] values = [.. Column.Values];
        for (int i = 0; i < imputed.Length; i++)
            values[MissingRows[i]] = imputed[i];
        return Column.WithValues(values);
    }

    /// <summary>Observed values drawn at random, from which the cycles start.</summary>
    public double[] FirstGuess(RandomStream random) => Array.ConvertAll(MissingRows, _ => Observed[random.Below(Observed.Length)]);

    /// <summary>Learns the levels and knots of its predictors from completed data.</summary>
    public (FillModel Model, CovariateDesign Design) Learn(Table completed, List<Note> notes, RunContext run)
    {
        var (design, covariates) = new DesignBuilder(completed, null, notes, run).Build(Formula.Predictors);
        var terms = ModelTerms.Of(design, covariates[0], null, [], constant: true);
        RequireObservedInEveryLevel(design, completed);
        InputException.RefuseIf(
            Observed.Length < terms.Count + 2,
            Code.TooLittleData,
            $"{Name} is observed in only {Words.Count(Observed.Length, "row")}, too few for the " +
                $"{Words.Count(terms.Count, "coefficient")} of its model in ⟦Fill⟧.");
        if (Formula.Kind != FillKind.Factor)
            return (new NormalFill(Column.Name, terms, Formula.Kind == FillKind.Logarithm), design);

        double[] levels = Column.Distinct();
        long parameters = (levels.Length - 1L) * terms.Count;
        Limits.Check(parameters, Limits.Parameters, $"The number of parameters in the model of {Name}", "Use fewer predictors in ⟦Fill⟧.");
        notes.AddRange(AboutUnseenLevels(levels));
        return (new MultinomialFill(Column, levels, terms, completed, run), design);
    }

    private void Check(Table rows)
    {
        InputException.RefuseIf(
            MissingRows.Length == 0,
            Code.OptionWithoutEffect,
            $"⟦Fill⟧: {Name} has no missing values in the cohort. If a code stands for unknown, declare it, as in " +
                $"⟦MissingCodes='{Column.Name}=99'⟧.");
        InputException.RefuseIf(
            Observed.Length == 0,
            Code.NeverObserved,
            $"⟦Fill⟧: {Name} is never observed in the cohort, so there is nothing to impute it from.");
        int distinct = Column.Distinct(MostLevels).Length;
        InputException.RefuseIf(
            distinct == 1,
            Code.NeverObserved,
            $"⟦Fill⟧: every observed {Name} is {Column.Display(Observed[0])}. A level that is never observed cannot be imputed. If a " +
                "blank means no, replace it with ⟦Let⟧ and missing().");
        InputException.RefuseIf(
            distinct > MostLevels && Formula.Kind == FillKind.Factor,
            Code.TooLarge,
            $"⟦Fill⟧: {Name} has more than {MostLevels} levels. Merge some, or impute a measurement without factor().");
        if (Formula.Kind == FillKind.Logarithm && Array.FindIndex(Column.Values, value => value <= 0) is >= 0 and int row)
        {
            throw new InputException(
                Code.InvalidValue,
                $"{rows.Locate(row)}: ⟦Fill⟧ takes the logarithm of {Name}, but it is {Words.Exact(Column.Values[row])}.");
        }
    }

    /// <summary>Where a whole level of a predictor lacks this column, nothing but the model's own guesses would speak for it.</summary>
    private void RequireObservedInEveryLevel(CovariateDesign design, Table completed)
    {
        int[] observedRows = [.. Enumerable.Range(0, Column.Length).Where(row => !double.IsNaN(Column.Values[row]))];
        foreach (var factor in design.Variables.OfType<FactorVariable>())
        {
            double[] seen = factor.StoredValues(factor.Parse().Evaluate(completed).Take(observedRows), completed);
            if (Array.FindIndex(seen, double.IsNaN) is >= 0 and int level)
            {
                throw new InputException(
                    Code.NeverObserved,
                    $"⟦Fill⟧: {Name} is never observed where {factor.LabelOf(level)}, so it cannot be imputed there. Merge that level " +
                        "with another, or leave its rows out with ⟦Where⟧.");
            }
        }
    }

    private IEnumerable<Note> AboutUnseenLevels(double[] levels)
    {
        var declared = Column.Labels?.Keys.Where(double.IsFinite) ?? Enumerable.Range(0, Column.Texts.Length).Select(code => (double)code);
        string[] unseen = [.. declared.Except(levels).Select(Column.Display)];
        if (unseen.Length > 0)
        {
            yield return Note.Of(
                Code.NeverObserved, $"{Name} is never observed as {Words.List(unseen)} in the cohort, so that value is never imputed.");
        }
    }
}
