using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>
/// A parsed expression over a table's columns. A missing or undefined operand gives a missing result,
/// except that false &amp; missing is false and true | missing is true.
/// </summary>
internal sealed class Expression
{
    private readonly Node root;
    private readonly CallPlace? quantiles;

    private Expression(string text, string option, Node root, CallPlace? quantiles = null, string? name = null)
    {
        Name = name ?? (root is ColumnNode column ? column.Name : text);
        this.quantiles = quantiles;
        Text = text;
        Option = option;
        this.root = root;
    }

    public string Text { get; }

    /// <summary>The option it was given to, for messages.</summary>
    public string Option { get; }

    /// <summary>The column's name where the expression is only that; else its text as the user wrote it.</summary>
    public string Name { get; }

    public bool IsColumn => root is ColumnNode;

    public bool HasQuantiles => quantiles is not null;

    public IEnumerable<string> ColumnNames => ColumnNamesAsWritten.Distinct(StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> ColumnNamesAsWritten => root.ColumnNames();

    /// <inheritdoc cref="Node.AmountNames"/>
    public IEnumerable<string> AmountNames => root.AmountNames().Distinct(StringComparer.OrdinalIgnoreCase);

    public IEnumerable<SoughtValue> SoughtValues => root.SoughtValues();

    /// <summary>The text as a part of a longer expression, such as a message advises: in brackets, unless it is one name.</summary>
    public string AsOperand => root is CallNode ? $"({Text})" : Text;

    public static Expression Parse(string text, string option)
    {
        var parser = new ExpressionParser(text.Trim(), option);
        var root = parser.Parse();
        return new(text.Trim(), option, root, parser.FirstQuantiles);
    }

    public static Expression? ParseOptional(string? text, string option) => text is null ? null : Parse(text, option);

    public static Expression OfColumn(string name, string option) => new(name, option, new ColumnNode(name));

    /// <summary>The value of an expression without columns, such as 1/12.</summary>
    public static double Constant(string text, string option)
    {
        var expression = Parse(text, option);
        var value = expression.ColumnNames.Any() ? null : expression.Evaluate(new Table([], 1, new TableSource(option)));
        return value is { Kind: ColumnKind.Number } && !double.IsNaN(value.Values[0])
            ? value.Values[0]
            : throw new InputException(Code.InvalidOption, $"{option} needs a number, but has '{text.Trim()}'.");
    }

    /// <summary>
    /// The expression with each quantiles() replaced by the cut() that it stands for on these rows, so that it means the same on any
    /// others. A row of the file that was split into several counts once.
    /// </summary>
    public Expression WithFixedQuantiles(Table table, double[]? weights = null)
    {
        if (quantiles is not var (start, open, end))
            return this;
        var arguments = Syntax.Split(Text[(open + 1)..(end - 1)], ',');
        Operand[] operands = [new(Parse(arguments[0], Option).Evaluate(table)), Parse(arguments[1], Option).EvaluateOperand(table)];
        HashSet<int> seen = [];
        double[] once = [.. Enumerable.Range(0, table.RowCount).Select(row => seen.Add(table.SourceRow(row)) ? weights?[row] ?? 1 : 0)];
        string breaks = string.Join(", ", Quantiles.Breaks(operands, once).Select(operands[0].Column.Format));
        var cut = Parse($"{Text[..start]}cut({arguments[0]}, {breaks}){Text[end..]}", Option).WithFixedQuantiles(table, weights);
        return new(cut.Text, Option, cut.root, name: Name);
    }

    /// <summary>One value for each row.</summary>
    public Column Evaluate(Table table)
    {
        var operand = EvaluateOperand(table);
        var column = operand.Column;
        if (column.Length != table.RowCount)
            column = column.WithValues(operand.ForRows(table.RowCount));
        return column.Renamed(Name);
    }

    /// <summary>The same, without repeating a constant for each row.</summary>
    public Operand EvaluateOperand(Table table)
    {
        try
        {
            return new(root.Evaluate(table));
        }
        catch (InputException error)
        {
            throw new InputException(error.Problem.After($"{this}: "), error);
        }
    }

    /// <summary>Evaluates, and refuses text and dates.</summary>
    public double[] Numbers(Table table) => Expect(Evaluate(table), allowDates: false).Values;

    /// <summary>Evaluates, and refuses text.</summary>
    public Column NumbersOrDates(Table table) => Expect(Evaluate(table), allowDates: true);

    /// <summary>Evaluates a condition, which must give 0, 1 or missing on every row that is not skipped.</summary>
    public double[] Condition(Table table, Func<int, bool>? skip = null)
    {
        double[] values = Numbers(table);
        for (int row = 0; row < values.Length; row++)
        {
            // v (v - 1) is 0 for both 0 and 1, and spares a branch that no processor can predict.
            if (Math.Abs(values[row] * (values[row] - 1)) > 0 && skip?.Invoke(row) != true)
            {
                // The message must not guess: 1 is dead in one registry and alive in the next.
                var column = Evaluate(table);
                string Shown(double code) =>
                    column.Labels?.GetValueOrDefault(code) is { } label ? $"{Words.Exact(code)} ({label})" : Words.Exact(code);
                throw new InputException(
                    Code.InvalidValue,
                    $"{this} must give 0 or 1, but gives {Words.Exact(values[row])} ({table.Locate(row)}). Its values are " +
                    $"{Words.List(column.Distinct(50).Select(Shown))}. Say which of them count: {Option} '{AsOperand} in (CODE, ...)'.");
            }
        }
        return values;
    }

    public Column Expect(Column column, bool allowDates) => column.Kind switch
    {
        ColumnKind.Text when allowDates => throw new InputException(
            Code.InvalidValue,
            $"{this} must give dates or numbers, but gives text ({Words.List(column.Texts, 5)}). " +
            "If the file stores dates as text, give their order with ⟦DateFormat⟧: ymd, dmy or mdy. " +
            "If it is a year with words beside it, use number()."),
        ColumnKind.Text => throw new InputException(
            Code.InvalidValue,
            $"{this} must give numbers, but gives text ({Words.List(column.Texts, 5)}). " +
            $"To pick one, compare: {AsOperand} == \"TEXT\". To take the number that a text starts with, use number()."),
        ColumnKind.Date when !allowDates => throw new InputException(
            Code.InvalidValue,
            $"{this} must give numbers, but gives dates. Subtract another date to get days, or use year()."),
        _ => column,
    };

    public override string ToString() => $"{Option} '{(IsColumn && Text == Name ? Mention.Column(Text) : Text)}'";
}

/// <summary>A column, or one value that stands for every row.</summary>
internal readonly struct Operand(Column column)
{
    private readonly double[] values = column.Values;

    /// <summary>Takes every row to position 0 of a single value, without a branch.</summary>
    private readonly int mask = column.Length == 1 ? 0 : -1;

    public Column Column => column;

    public ColumnKind Kind => column.Kind;

    public double this[int row] => values[row & mask];

    /// <summary>One value for each of so many rows. It may be the column's own array.</summary>
    public double[] ForRows(int count)
    {
        if (values.Length == count)
            return values;
        var repeated = new double[count];
        Array.Fill(repeated, values[0]);
        return repeated;
    }

    /// <summary>The number of values in a result that combines these operands.</summary>
    public static int CommonLength(params ReadOnlySpan<Operand> operands)
    {
        foreach (var operand in operands)
        {
            if (operand.Column.Length != 1)
                return operand.Column.Length;
        }
        return 1;
    }
}
