using NetSurv.Expressions;
using NetSurv.Results;

namespace NetSurv.Data;

/// <summary>What a table of patients' characteristics shows.</summary>
public sealed record GroupSummaryOptions
{
    /// <summary>Columns or expressions whose values make the groups. Without any, only all rows together are summarised.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>
    /// The columns or expressions to summarise; every other column if empty. Text, labelled codes and whole numbers with up to
    /// eight values are counted by value. So is <c>factor(x)</c>. The rest get a median and quartiles.
    /// </summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    /// <summary>Keeps the rows for which this holds.</summary>
    public string? Where { get; init; }
}

/// <summary>One characteristic of one group: how many have a value, or the median and quartiles of a continuous column.</summary>
/// <param name="Group">The group's values; all null for all groups together.</param>
/// <param name="Column">The column or expression.</param>
/// <param name="Value">The value that is counted; null for a continuous column.</param>
/// <param name="Count">The rows that have this value; for a continuous column, any value.</param>
/// <param name="Missing">The group's rows that have no value in this column.</param>
public sealed record Characteristic(IReadOnlyList<object?> Group, string Column, object? Value, int Count, int Missing)
{
    /// <summary>The value as people read it: its label, where it has one.</summary>
    public string? Label { get; init; }

    /// <summary>The count as a percentage of the group's rows that have a value; null for a continuous column.</summary>
    public double? Percent { get; init; }

    /// <summary>The median of a continuous column, as a double or a <see cref="DateOnly"/>.</summary>
    public object? Median { get; init; }

    /// <summary>Its 25th centile.</summary>
    public object? LowerQuartile { get; init; }

    /// <summary>Its 75th centile.</summary>
    public object? UpperQuartile { get; init; }
}

/// <summary>A paper's first table: counts, percentages, medians and quartiles for each group and for all together.</summary>
public sealed class GroupSummary
{
    private const int MostGroups = 100;

    private readonly Grouping grouping;
    private readonly SummarisedColumn[] columns;

    private GroupSummary(Grouping grouping, SummarisedColumn[] columns, List<Note> notes)
    {
        this.grouping = grouping;
        this.columns = columns;
        Notes = notes;
    }

    /// <summary>The number of rows that were summarised.</summary>
    public int Observations => grouping.Groups.Codes.Length;

    /// <summary>By column, then by value, then by group, with all groups together last.</summary>
    public IReadOnlyList<Characteristic> Rows => [.. columns.SelectMany(column => column.Lines).SelectMany(line => line)];

    /// <summary>What the reader of the file had to say, and which rows and columns were left out.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Summarises the table's rows by group.</summary>
    /// <exception cref="InputException">An expression cannot be used, no row remains, or there are too many groups.</exception>
    public static GroupSummary Of(Table table, GroupSummaryOptions options, RunContext? run = null)
    {
        Expression[] by = [.. Items(options.By).Select(text => Expression.Parse(text, "⟦By⟧"))];
        InputException.RefuseIf(by.DistinctBy(key => key.Name).Count() < by.Length, Code.DuplicateName, "⟦By⟧ names a column twice.");
        List<Note> notes = [.. table.Notes];
        table = Selected(table, Expression.ParseOptional(options.Where, "⟦Where⟧"), by, notes);
        var grouping = new Grouping([.. by.Select(key => key.Evaluate(table))], table.RowCount, "⟦By⟧");
        Limits.Check(grouping.Count, MostGroups, "The groups of ⟦By⟧", "Group a continuous column with cut() or quantiles().");

        var chosen = options.Columns.Count > 0 ? [.. Items(options.Columns).Select(text => Named(text, table))] : Others(table, by, notes);
        var columns = new SummarisedColumn[chosen.Length];
        (run ?? RunContext.Default).For(chosen.Length, c => columns[c] = new(chosen[c].Column, chosen[c].IsCounted, grouping));
        return new(grouping, columns, notes);
    }

    /// <summary>The summary, ready for a writer. Text has a column for each group; the other formats have a row for each.</summary>
    public ResultDocument ToDocument()
    {
        (ResultColumn Column, Func<Characteristic, object?> Cell)[] own =
        [
            (new("column"), row => row.Column),
            (new("value"), row => row.Value),
            (new("label"), row => row.Label),
            (new("count"), row => row.Count),
            (new("percent"), row => row.Percent),
            (new("median"), row => row.Median),
            (new("lowerQuartile"), row => row.LowerQuartile),
            (new("upperQuartile"), row => row.UpperQuartile),
            (new("missing"), row => row.Missing),
        ];
        (ResultColumn, Func<Characteristic, object?>) KeyColumn(ResultColumn key, int position) =>
            (own.Any(pair => pair.Column.Name == key.Name) ? key with { Name = $"data_{key.Name}" } : key, row => row.Group[position]);

        return new(ResultTable.Of(Rows, [.. grouping.Columns.Select(KeyColumn), .. own]))
        {
            Fields = [new("observations", Observations)],
            Text = [AsInAPaper(), "Percentages are of the rows that have a value."],
            Notes = Notes,
        };
    }

    private static IEnumerable<string> Items(IEnumerable<string> lists) => lists.SelectMany(list => Syntax.Split(list, ','));

    private static Table Selected(Table table, Expression? where, Expression[] by, List<Note> notes)
    {
        foreach (var expression in by.Prepend(where).OfType<Expression>())
            notes.AddRange(AbsentValues.In(expression, table.Find));
        var filter = new RowFilter(table);
        if (where is not null)
            filter.KeepWhere(where);
        foreach (var key in by)
            filter.DropMissing(key);
        notes.AddRange(filter.LeftOut.Select(part => part.ToNote()));
        table = filter.Kept() is { } kept ? table.Take(kept) : table;
        InputException.RefuseIf(
            table.RowCount == 0, Code.NoRows, $"No row remains to be summarised. Check ⟦By⟧ and ⟦Where⟧.{AbsentValues.AsHints(notes)}");
        return table;
    }

    private static (Column Column, bool IsCounted) Named(string text, Table table)
    {
        const string Factor = "factor(";
        bool isFactor = text.StartsWith(Factor, StringComparison.OrdinalIgnoreCase) && text.EndsWith(')');
        var column = Expression.Parse(isFactor ? text[Factor.Length..^1] : text, "⟦Columns⟧").Evaluate(table);
        return (column, isFactor || SummarisedColumn.LooksCategorical(column));
    }

    private static (Column Column, bool IsCounted)[] Others(Table table, Expression[] by, List<Note> notes)
    {
        Column[] others = [.. table.Columns.Except(by.Where(key => key.IsColumn).Select(key => table[key.Name]))];
        Column[] freeText = Array.FindAll(others, SummarisedColumn.IsFreeText);
        if (freeText.Length > 0)
        {
            string names = Words.List(freeText.Select(column => column.Name));
            notes.Add(Note.Of(Code.Incomplete, $"Text with many different values is left out, unless ⟦Columns⟧ names it: {names}."));
        }
        return [.. others.Except(freeText).Select(column => (column, SummarisedColumn.LooksCategorical(column)))];
    }

    private ResultTable AsInAPaper()
    {
        int[] groups = grouping.Keys.Count == 0 ? [] : [.. Enumerable.Range(0, grouping.Count)];
        string HeadingOf(int group) => string.Join(", ", grouping.Keys.Select(key => key.Display(key.Values[grouping.Groups[group][0]])));
        string[] headings = ["", .. groups.Select(HeadingOf), "All"];
        object?[] sizes = ["Rows", .. groups.Select(group => Words.Count(grouping.Groups[group].Length)), Words.Count(Observations)];
        return new([.. headings.Select(heading => new ResultColumn(heading))], [sizes, .. columns.SelectMany(column => column.Text())])
        {
            Caption = groups.Length == 0 ? null : $"By {string.Join(", ", grouping.Keys.Select(key => key.Label ?? key.Name))}",
        };
    }
}
