using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// A prediction for the rows of imputed copies. Each copy's fit predicts for that copy's own rows, and the results are pooled by Rubin's
/// rules, so that the uncertainty of the rows' own missing values counts too. A model of one data set serves every copy.
/// </summary>
internal static class PooledPrediction
{
    private const int MostEstimates = 30_000_000;

    /// <summary>The column that numbers the table's copies: the one given, or that of a pooled model. Null if it is no stack.</summary>
    public static string? CopyColumn(Request request, Table data)
    {
        if (request.Options.Imputation is { } given)
            return given;
        var column = request.CohortRules.Imputation is { } own ? data.Find(own.Name) : null;
        bool isSelected = request.Where?.ColumnNames.Contains(column?.Name, StringComparer.OrdinalIgnoreCase) == true;
        return column is not null && !isSelected && column.Distinct(2).Count(number => number > 0) > 1 ? column.Name : null;
    }

    public static PredictionResult Of(Request request, Table data, string column, RunContext run)
    {
        var stack = new StackedCopies(data, column);
        if (request.IsPerRow)
            RequireSameOrder(request, stack);
        return Of(request, stack.Count, copy => stack[copy], stack.NameOf, [stack.Description], run);
    }

    public static PredictionResult Of(
        Request request, int count, Func<int, Table> copyOf, Func<int, string> nameOf, Note[] notes, RunContext run)
    {
        var fits = FitsFor(request, count);
        var options = request.Options with { Imputation = null, Per = null };
        PredictionResult Predict(int copy, RunContext own) => fits[copy].Predict(options, copyOf(copy), own);

        var first = Predict(0, run);
        PredictionRow[] rows = [.. first.Rows];
        Limits.Check((long)rows.Length * count, MostEstimates, "The number of predictions multiplied by the number of imputed " +
            "copies", "Ask for fewer rows or ⟦Times⟧.");
        var estimates = new Estimate[count][];
        var copyNotes = new IReadOnlyList<Note>[count];
        void Collect(int copy)
        {
            var result = copy == 0 ? first : Predict(copy, run.Inner);
            PredictionRow[] own = copy == 0 ? rows : [.. result.Rows];
            RequireSameRows(request, rows, own, nameOf(0), nameOf(copy));
            estimates[copy] = Array.ConvertAll(own, row => new Estimate(row.Estimate ?? double.NaN, row.StandardError ?? double.NaN));
            copyNotes[copy] = result.Notes;
        }
        run.For(count, Collect, "Imputed copies");

        double z = Normal.CriticalValue(options.Level);
        PredictionRow[] pooled = [.. rows.Select((row, i) => Pool(request, row, Array.ConvertAll(estimates, own => own[i]), z))];
        return new(request, first.KeyColumns, pooled, [.. notes, .. CopyNotes.Merge(copyNotes, nameOf)]);
    }

    private static Model[] FitsFor(Request request, int count)
    {
        var model = request.Model;
        if (model.Pooling is not { } pooling)
            return [.. Enumerable.Repeat(model, count)];
        InputException.RefuseIf(
            pooling.Copies.Length != count,
            Code.DifferentData,
            $"The model is pooled over {pooling.Copies.Length} imputed copies, but ⟦Data⟧ has {count}. Give the file that it was fitted " +
                "to.");
        return pooling.Fits(model.State);
    }

    private static PredictionRow Pool(Request request, PredictionRow row, Estimate[] copies, double z)
    {
        var pooled = Rubin.Pool(copies, request.Scale, request.Model.Pooling?.CompleteDf ?? double.PositiveInfinity);
        var (lower, upper) = pooled.Interval(request.Scale, z);
        double? Scaled(double value) => double.IsFinite(value) && double.IsFinite(pooled.Value) ? (request.Options.Per ?? 1) * value : null;

        return row with
        {
            Estimate = Scaled(pooled.Value),
            StandardError = Scaled(pooled.Error),
            Lower = Scaled(lower),
            Upper = Scaled(upper),
        };
    }

    /// <summary>
    /// A row is pooled with the row at the same place in each other copy. Their times and events show whether that is one person.
    /// </summary>
    private static void RequireSameOrder(Request request, StackedCopies stack)
    {
        var rules = request.CohortRules;
        var first = stack[0];
        var outcomes = new[] { rules.Time, rules.Exit, rules.Event }.OfType<Expression>();
        string[] names = [.. rules.RawColumns(outcomes).Where(name => first.Find(name) is not null)];
        for (int copy = 1; copy < stack.Count; copy++)
        {
            var other = stack[copy];
            InputException.RefuseIf(
                names.Any(name => !first[name].Values.AsSpan().SequenceEqual(other[name].Values)),
                Code.ImputedCopies,
                $"The patients of {stack.NameOf(copy)} are not in the order of {stack.NameOf(0)}, so their own predictions cannot be " +
                    "pooled. Sort the file by copy and then by patient, or give ⟦Average⟧.");
        }
    }

    private static void RequireSameRows(Request request, PredictionRow[] first, PredictionRow[] other, string firstName, string otherName)
    {
        static bool AreAlike(PredictionRow row, PredictionRow match) => row.Time == match.Time && row.Key.SequenceEqual(match.Key);

        if (first.Length == other.Length && first.Zip(other, AreAlike).All(alike => alike))
            return;
        throw new InputException(
            Code.CannotPool,
            request.IsPerRow
                ? $"The rows of {otherName} are not those of {firstName}, so they cannot be pooled. ⟦Keep⟧ and ⟦Where⟧ can use only " +
                    "columns that were not imputed."
                : $"The groups of ⟦By⟧ are not the same in {otherName} as in {firstName}, so they cannot be pooled. Merge any level that " +
                    "is never observed, but only imputed.");
    }
}
