using NetSurv.Results;

namespace NetSurv.Data;

/// <summary>
/// One column at a glance. The minimum, maximum and mean are doubles or <see cref="DateOnly"/> values, and null for text.
/// </summary>
/// <param name="Name">The column's name.</param>
/// <param name="Kind">What it holds.</param>
/// <param name="Missing">The number of rows without a value.</param>
/// <param name="Min">The least value.</param>
/// <param name="Max">The greatest value.</param>
/// <param name="Mean">The mean of the values that are not missing.</param>
/// <param name="Values">Its first few texts, or codes with their labels; null if it has neither.</param>
public sealed record ColumnSummary(string Name, ColumnKind Kind, int Missing, object? Min, object? Max, object? Mean, string? Values);

/// <summary>What a table holds, column by column: the first look at a new file.</summary>
/// <param name="Observations">The number of rows.</param>
/// <param name="Columns">Each column's summary.</param>
/// <param name="Notes">What the reader of the file had to say.</param>
public sealed record TableSummary(int Observations, IReadOnlyList<ColumnSummary> Columns, IReadOnlyList<Note> Notes)
{
    private const int ValuesShown = 5;

    /// <summary>Summarises every column.</summary>
    public static TableSummary Of(Table table, RunContext? run = null)
    {
        var columns = new ColumnSummary[table.Columns.Count];
        (run ?? RunContext.Default).For(columns.Length, c => columns[c] = Summarise(table.Columns[c]));
        return new(table.RowCount, columns, table.Notes);
    }

    /// <summary>The summary, ready for a writer.</summary>
    public ResultDocument ToDocument()
    {
        static ResultColumn Statistic(string name) => new(name) { Format = "g7" };

        var table = ResultTable.Of(
            Columns,
            (new("column"), column => column.Name),
            (new("type"), column => column.Kind switch { ColumnKind.Number => "number", ColumnKind.Date => "date", _ => "text" }),
            (new("missing"), column => column.Missing),
            (Statistic("min"), column => column.Min),
            (Statistic("max"), column => column.Max),
            (Statistic("mean"), column => column.Mean),
            (new("values") { InText = Columns.Any(column => column.Values is not null) }, column => column.Values));
        return new(table)
        {
            Fields = [new("observations", Observations)],
            Text = [$"{Words.Count(Observations, "row")}, {Words.Count(Columns.Count, "column")}", table],
            Notes = Notes,
        };
    }

    private static ColumnSummary Summarise(Column column)
    {
        // Scaling by a power of two is exact, and keeps a sum of huge values finite.
        const double Scale = 1.0 / (1L << 32);
        double min = double.PositiveInfinity, max = double.NegativeInfinity, sum = 0;
        int count = 0;
        foreach (double value in column.Values)
        {
            if (double.IsNaN(value))
                continue;
            (min, max) = (double.MinNative(min, value), double.MaxNative(max, value));
            sum += value * Scale;
            count++;
        }
        object? Shown(double value) => count == 0 || column.Kind == ColumnKind.Text ? null : column.Box(value);
        double mean = count == 0 ? double.NaN : Math.Clamp(sum / count / Scale, min, max);
        return new(column.Name, column.Kind, column.Length - count, Shown(min), Shown(max), Shown(mean), Values(column));
    }

    private static string? Values(Column column)
    {
        static string Short(string text) => text.Length > 30 ? string.Concat(text.EnumerateRunes().Take(27)) + "..." : text;
        string Shown(string text) => column.TextLabels?.GetValueOrDefault(text) is { } label ? $"{text}={Short(label)}" : Short(text);

        if (column.Texts.Length > 0)
            return Words.List(column.Texts.Select((text, t) => t < ValuesShown ? Shown(text) : text), ValuesShown);
        if (column.Labels is not { Count: > 0 } labels)
            return null;
        return Words.List(labels.OrderBy(pair => pair.Key).Select(pair => $"{Words.Exact(pair.Key)}={Short(pair.Value)}"), ValuesShown);
    }
}
