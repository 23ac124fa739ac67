using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Expressions;

/// <summary>The functions of the expression language.</summary>
internal static class Functions
{
    private static readonly Function[] All =
    [
        OfNumber("log", Math.Log),
        OfNumber("ln", Math.Log),
        OfNumber("exp", Math.Exp),
        OfNumber("sqrt", Math.Sqrt),
        OfNumber("abs", Math.Abs),
        OfNumber("floor", Math.Floor),
        new("min", "min(a, b, ...)", 2, int.MaxValue, operands => Extreme(operands, Math.Min)),
        new("max", "max(a, b, ...)", 2, int.MaxValue, operands => Extreme(operands, Math.Max)),
        new("if", "if(condition, then, otherwise)", 3, 3, If),
        new("missing", "missing(x)", 1, 1, operands => Missing(operands[0])),
        new("year", "year(date)", 1, 1, operands => Year(operands[0])),
        new(LeadingNumber.FunctionName, "number(text)", 1, 1, operands => LeadingNumber.In(operands[0].Column)),
        new("cut", "cut(x, 45, 60, ...)", 2, int.MaxValue, Cut),
        new(Quantiles.Name, "quantiles(x, 4)", 2, 2, operands => Cut(operands[0], Quantiles.Breaks(operands))),
    ];

    public static string Names => string.Join(", ", All.Select(function => function.Name));

    public static Function? Find(string name) =>
        Array.Find(All, function => function.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The names of the groups that breaks make, each closed on the left: &lt;45, 45-&lt;60, 60+.</summary>
    public static string[] GroupNames(IReadOnlyList<string> breaks) =>
        [$"<{breaks[0]}", .. breaks.Zip(breaks.Skip(1), (from, to) => $"{from}-<{to}"), $"{breaks[^1]}+"];

    private static Function OfNumber(string name, Func<double, double> function) =>
        new(name, $"{name}(x)", 1, 1, operands => Operators.Map(operands[0], name, function));

    private static Column Extreme(Operand[] operands, Func<double, double, double> pick) => operands.Aggregate((a, b) =>
    {
        var (left, right) = Operators.Align(a, b);
        InputException.RefuseIf(left.Kind == ColumnKind.Text, Code.Syntax, "min and max need numbers or dates, not text.");
        return new(Operators.Combine(left, right, left.Kind, pick));
    }).Column;

    private static Column If(Operand[] operands)
    {
        var condition = Operators.Number(operands[0], "if");
        var (then, otherwise) = Operators.Align(operands[1], operands[2]);
        var values = new double[Operand.CommonLength(operands)];
        for (int row = 0; row < values.Length; row++)
        {
            double chosen = condition[row] != 0 ? then[row] : otherwise[row];
            values[row] = double.IsNaN(condition[row]) ? double.NaN : chosen;
        }
        return then.Kind == ColumnKind.Text ? Column.FromCodes("", values, then.Column.Texts) : new("", then.Kind, values);
    }

    private static Column Missing(Operand a) =>
        new("", ColumnKind.Number, Array.ConvertAll(a.Column.Values, x => double.IsNaN(x) ? 1.0 : 0));

    private static Column Year(Operand a) => a.Kind == ColumnKind.Date
        ? Operators.Convert(a, days => Dates.IsValid(days) ? Dates.FromDays(days).Year : double.NaN)
        : throw new InputException(Code.Syntax, "year() needs a date.");

    private static Column Cut(Operand[] operands)
    {
        var x = operands[0];
        bool areFixed = operands.Skip(1).All(point => point.Column.Length == 1 && point.Kind == x.Kind && !double.IsNaN(point[0]));
        double[] breaks = areFixed ? [.. operands.Skip(1).Select(point => point[0])] : [];
        bool areRising = breaks.Zip(breaks.Skip(1)).All(pair => pair.First < pair.Second);
        if (x.Kind == ColumnKind.Text || !areFixed || !areRising)
        {
            throw new InputException(
                Code.Syntax,
                "cut() needs numbers or dates, and then fixed breaks of the same kind in rising order: cut(age, 45, 60, 75).");
        }

        return Cut(x, breaks);
    }

    private static Column Cut(Operand x, double[] breaks)
    {
        double[] values = x.Column.Values;
        double[] groups = HugePages.Allocate<double>(values.Length);
        for (int row = 0; row < values.Length; row++)
        {
            int group = 0;
            foreach (double point in breaks)
                group += values[row] >= point ? 1 : 0;
            groups[row] = double.IsNaN(values[row]) ? double.NaN : group;
        }
        return new Column("", ColumnKind.Text, groups, GroupNames([.. breaks.Select(x.Column.Format)])).WithLabel(x.Column.Label);
    }

    internal sealed record Function(string Name, string Usage, int Least, int Most, Func<Operand[], Column> Apply);
}
