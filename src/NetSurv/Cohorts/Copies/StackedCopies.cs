using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>
/// A table that stacks imputed copies of one data set, as netsurv's impute, R's mice and Stata's mi write them. One column numbers the
/// copies. Rows where it is 0 or missing are the original data, which are set aside.
/// </summary>
internal sealed class StackedCopies
{
    /// <summary>The name of that column in netsurv's own files.</summary>
    public const string OwnColumn = "_imputation";

    private const int MostCopies = 1000;

    private static readonly string[] UsualColumns = [OwnColumn, ".imp", "_mi_m", "_Imputation_"];

    private readonly Table table;
    private readonly Column numbers;
    private readonly double[] copyNumbers;
    private readonly int[][] rows;
    private readonly int originalRows;

    public StackedCopies(Table table, string column)
    {
        var expression = Expression.OfColumn(column.Trim('`'), "⟦Imputation⟧");
        numbers = expression.Expect(expression.Evaluate(table), allowDates: false);

        // A copy is an ordinary table, which nothing may take for a stack.
        bool Stays(string name) => name != numbers.Name && !UsualColumns.Contains(name);
        var source = table.Renumbered().Source with { ColumnNames = [.. table.Source.ColumnNames.Where(Stays)] };
        this.table = new([.. table.Columns.Where(own => Stays(own.Name))], table.RowCount, source);
        copyNumbers = ReadCopyNumbers();

        List<int>[] lists = [.. copyNumbers.Select(_ => new List<int>(table.RowCount / copyNumbers.Length))];
        for (int row = 0; row < table.RowCount; row++)
        {
            if (numbers.Values[row] > 0)
                lists[Array.BinarySearch(copyNumbers, numbers.Values[row])].Add(row);
        }
        rows = [.. lists.Select(list => list.ToArray())];
        originalRows = table.RowCount - rows.Sum(own => own.Length);
        RequireEqualSizes();
    }

    public int Count => rows.Length;

    public string FirstCondition => $"`{numbers.Name}` == {Words.Exact(copyNumbers[0])}";

    public Note Description => Note.Of(
        Code.ImputedCopies,
        $"{table.Source.Name} has {Words.Count(Count)} imputed copies of {Words.Count(rows[0].Length, "row")}. " +
            (originalRows > 0 ? $"The {Words.Count(originalRows, "row")} of the original data are set aside. " : "") +
            "Results are pooled by Rubin's rules.");

    /// <summary>One copy, counted from 0. Messages still name the lines of the whole file.</summary>
    public Table this[int copy] => table.Take(rows[copy]).Renumbered();

    /// <summary>Warns of a file that looks stacked but is analysed as one data set, which makes it seem many times as large.</summary>
    public static Note? AskForOption(Table table, Expression? where)
    {
        string? column = table.Source.ColumnNames.Concat(table.Columns.Select(loaded => loaded.Name)).FirstOrDefault(UsualColumns.Contains);
        return column is null || where?.ColumnNames.Contains(column, StringComparer.OrdinalIgnoreCase) == true ? null : Note.Warning(
            Code.ImputedCopies,
            $"{table.Source.Name} has a column {Mention.Column(column)}, as a stack of imputed copies does. If it is one, give " +
                $"⟦Imputation='{column}'⟧. Without that, every patient counts once for each copy, and confidence intervals are far too " +
                "narrow.");
    }

    /// <summary>A copy as the file numbers it: "copy 3".</summary>
    public string NameOf(int copy) => $"copy {Words.Exact(copyNumbers[copy])}";

    /// <summary>The rows of all the copies, and the copy that each of those rows belongs to.</summary>
    public (Table Rows, Func<int, int> CopyOf) All()
    {
        int[]? kept = originalRows == 0 ? null : [.. rows.SelectMany(own => own)];
        double[] values = numbers.Values.Gather(kept);
        return (kept is null ? table : table.Take(kept), row => Array.BinarySearch(copyNumbers, values[row]));
    }

    private double[] ReadCopyNumbers()
    {
        string subject = $"Column {Mention.Column(numbers.Name)}, which ⟦Imputation⟧ names,";
        int invalid = Array.FindIndex(numbers.Values, value => !double.IsNaN(value) && (value < 0 || !double.IsInteger(value)));
        if (invalid >= 0)
        {
            throw new InputException(
                Code.InvalidValue,
                $"{table.Locate(invalid)}: {subject} is {Words.Exact(numbers.Values[invalid])}. It must number the copies: 1, 2, 3 and " +
                    "so on.");
        }

        double[] distinct = [.. numbers.Distinct(MostCopies + 1).Where(value => value > 0)];
        InputException.RefuseIf(
            distinct.Length > MostCopies,
            Code.TooLarge,
            $"{subject} has more than {Words.Count(MostCopies)} values. It must number the copies, not the patients.");
        InputException.RefuseIf(
            distinct.Length < 2,
            Code.ImputedCopies,
            $"{subject} marks {(distinct.Length == 0 ? "no" : "a single")} imputed copy. Pooling needs at least two, because the " +
                "differences between them measure what is unknown. Use impute to make about 30.");
        return distinct;
    }

    private void RequireEqualSizes()
    {
        int other = Array.FindIndex(rows, own => own.Length != rows[0].Length);
        if (other >= 0)
        {
            throw new InputException(
                Code.ImputedCopies,
                $"The imputed copies in {table.Source.Name} have different sizes: {NameOf(0)} has {Words.Count(rows[0].Length, "row")}, " +
                    $"but {NameOf(other)} has {Words.Count(rows[other].Length)}. Each must have every patient. Check that the file is " +
                    $"whole, and that {Mention.Column(numbers.Name)} is the column that numbers the copies.");
        }
        InputException.RefuseIf(
            originalRows > rows[0].Length,
            Code.ImputedCopies,
            $"The original data in {table.Source.Name} have {Words.Count(originalRows, "row")}, but each imputed copy has only " +
                $"{Words.Count(rows[0].Length)}. Each must have every patient, not just the incomplete ones. In Stata, use 'mi convert " +
                "flong'.");
    }
}
