using System.Globalization;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Expressions;

/// <summary>The operators of the expression language, a whole column at a time.</summary>
internal static class Operators
{
    public static Column Apply(string symbol, Operand a, Operand b) => symbol switch
    {
        "+" => Combine(a, b, SumKind(symbol, a, b), (x, y) => x + y),
        "-" => Combine(a, b, SumKind(symbol, a, b), (x, y) => x - y),
        "*" => Combine(Number(a, symbol), Number(b, symbol), ColumnKind.Number, (x, y) => x * y),
        "/" => Combine(Number(a, symbol), Number(b, symbol), ColumnKind.Number, (x, y) => x / y),
        "^" => Combine(Number(a, symbol), Number(b, symbol), ColumnKind.Number, Math.Pow),
        "&" or "&&" => Logical(Number(a, symbol), Number(b, symbol), decisive: false),
        "|" or "||" => Logical(Number(a, symbol), Number(b, symbol), decisive: true),
        "==" or "=" => Compare(a, b, (x, y) => x == y ? 1 : 0),
        "!=" or "~=" => Compare(a, b, (x, y) => x != y ? 1 : 0),
        "<" => Compare(a, b, (x, y) => x < y ? 1 : 0),
        "<=" => Compare(a, b, (x, y) => x <= y ? 1 : 0),
        ">" => Compare(a, b, (x, y) => x > y ? 1 : 0),
        _ => Compare(a, b, (x, y) => x >= y ? 1 : 0),
    };

    /// <summary>Whether the first operand equals any of the others.</summary>
    public static Column In(Operand[] operands) =>
        operands.Skip(1).Select(item => Apply("==", operands[0], item)).Aggregate((any, next) => Apply("|", new(any), new(next)));

    /// <summary>Applies a function of one number row by row. The name is for the message if the operand is no number.</summary>
    public static Column Map(Operand a, string name, Func<double, double> function) => Convert(Number(a, name), function);

    /// <summary>Turns each stored value, of whatever kind, into a number. Missing values stay missing.</summary>
    public static Column Convert(Operand a, Func<double, double> function) => Combine(a, a, ColumnKind.Number, (x, _) => function(x));

    /// <summary>Applies a function row by row. The result is missing where an operand is, or where it is not finite.</summary>
    public static Column Combine(Operand a, Operand b, ColumnKind kind, Func<double, double, double> function)
    {
        var values = HugePages.Allocate<double>(Operand.CommonLength(a, b));
        for (int row = 0; row < values.Length; row++)
        {
            double x = a[row], y = b[row];
            double value = double.IsNaN(x) || double.IsNaN(y) ? double.NaN : function(x, y);
            values[row] = double.IsFinite(value) ? value : double.NaN;
        }
        return new("", kind, values);
    }

    public static Operand Number(Operand a, string name) =>
        a.Kind == ColumnKind.Number ? a : throw new InputException(Code.Syntax, $"{name} needs numbers, but {Describe(a)}.");

    /// <summary>
    /// Both operands in the same terms: texts from one list, quoted dates as dates, and quoted codes or labels as numbers.
    /// </summary>
    public static (Operand, Operand) Align(Operand a, Operand b)
    {
        if (a.Kind == ColumnKind.Text && b.Kind == ColumnKind.Text)
        {
            string[] texts = [.. a.Column.Texts.Union(b.Column.Texts).Order(StringComparer.Ordinal)];
            Operand Shared(Operand side) =>
                Recode(side, ColumnKind.Text, text => Array.BinarySearch(texts, text, StringComparer.Ordinal), texts);
            return (Shared(a), Shared(b));
        }
        var (left, right) = (FromText(a, b.Column), FromText(b, a.Column));
        if (left.Kind == right.Kind)
            return (left, right);
        RefuseAbsentLabel(a.Column, b.Column);
        RefuseAbsentLabel(b.Column, a.Column);
        string advice = left.Kind == ColumnKind.Text || right.Kind == ColumnKind.Text
            ? "Put quotes around text; a labelled column is compared with a code or one of its labels."
            : "Write a date as 2005-03-22, or take year() of it.";
        throw new InputException(Code.Syntax, $"{Describe(a)}, but {Describe(b)}. {advice}");
    }

    private static void RefuseAbsentLabel(Column labelled, Column constant)
    {
        if (labelled.Labels is not { Count: > 0 } labels || constant is not { Name: "", Texts: [var text] })
            return;
        var codes = labels.OrderBy(pair => pair.Key).Select(pair => $"{Words.Exact(pair.Key)} ({pair.Value})");
        throw new InputException(
            Code.AbsentValue,
            $"no single code of {Mention.Column(labelled.Name)} has the label \"{text}\".{Words.Suggestion(text, labels.Values)} " +
            $"Its codes are: {Words.List(codes)}.");
    }

    /// <summary>A text operand as values of the other column's kind, if all its texts can be read so; else the operand itself.</summary>
    private static Operand FromText(Operand a, Column other)
    {
        bool isReadable = a.Kind == ColumnKind.Text && a.Column.Texts.All(text => double.IsFinite(ReadAs(other, text)));
        return isReadable ? Recode(a, other.Kind, text => ReadAs(other, text)) : a;
    }

    /// <summary>A text as a date, a number or the code of one label, whichever the column holds; NaN if it is none.</summary>
    private static double ReadAs(Column column, string text)
    {
        if (column.Kind == ColumnKind.Date)
            return Dates.TryParseIso(text, out double days) ? days : double.NaN;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return number;
        var labelled = column.Labels?.Where(pair => pair.Value.Equals(text, StringComparison.OrdinalIgnoreCase)).ToArray();
        return labelled is [var only] ? only.Key : double.NaN;
    }

    private static Operand Recode(Operand a, ColumnKind kind, Func<string, double> codeOf, string[]? texts = null)
    {
        double[] codes = [.. a.Column.Texts.Select(codeOf)];
        return new(new Column(a.Column.Name, kind, Convert(a, old => codes[(int)old]).Values, texts));
    }

    private static Column Compare(Operand a, Operand b, Func<double, double, double> test)
    {
        var (left, right) = Align(LabelAsText(a, b.Column), LabelAsText(b, a.Column));
        return Combine(left, right, ColumnKind.Number, test);
    }

    /// <summary>A quoted label of a column of text, as the text that it stands for.</summary>
    private static Operand LabelAsText(Operand a, Column other)
    {
        bool mayBeLabel = other.TextLabels is not null && a.Column is { Length: 1, Texts.Length: 1 };
        return mayBeLabel ? new(Column.FromText(a.Column.Name, [other.TextLabelled(a.Column.Texts[0])])) : a;
    }

    /// <summary>One operand with the decisive truth value settles the result, even if the other is missing.</summary>
    private static Column Logical(Operand a, Operand b, bool decisive)
    {
        // The operators & and | spare branches that no processor can predict.
        bool Settles(double value) => !double.IsNaN(value) & (value != 0) == decisive;

        var values = new double[Operand.CommonLength(a, b)];
        for (int row = 0; row < values.Length; row++)
        {
            double x = a[row], y = b[row];
            bool settled = Settles(x) | Settles(y);
            bool unknown = !settled & double.IsNaN(x + y);
            double truth = settled == decisive ? 1 : 0;
            values[row] = unknown ? double.NaN : truth;
        }
        return new("", ColumnKind.Number, values);
    }

    private static ColumnKind SumKind(string symbol, Operand a, Operand b) => (a.Kind, symbol, b.Kind) switch
    {
        (ColumnKind.Number, _, ColumnKind.Number) or (ColumnKind.Date, "-", ColumnKind.Date) => ColumnKind.Number,
        (ColumnKind.Date, _, ColumnKind.Number) or (ColumnKind.Number, "+", ColumnKind.Date) => ColumnKind.Date,
        _ => throw new InputException(Code.Syntax, $"{symbol} does not apply: {Describe(a)} and {Describe(b)}."),
    };

    private static string Describe(Operand a)
    {
        string subject = a.Column.Name.Length > 0 ? a.Column.Name : a.Column.Length == 1 ? a.Column.Format(a[0]) : "one side";
        return a.Kind switch
        {
            ColumnKind.Number => $"{subject} is a number",
            ColumnKind.Date => $"{subject} is a date",
            _ => a.Column.Length == 1 ? $"{subject} is text" : $"{subject} is text ({Words.List(a.Column.Texts, 5)})",
        };
    }
}
