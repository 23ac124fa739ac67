using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Population;

/// <summary>Rows of a life table with a column for each key. A wide sheet gives one for each sex, year or age in its headings.</summary>
internal sealed record LongTable(Table Table)
{
    /// <summary>The Human Life-table Database gives each table in up to three forms, of which the lowest type has the most ages.</summary>
    private const string TableType = "TypeLT";

    public string File { get; init; } = "";

    /// <summary>Its sheet, in a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>Its titles, and the names of its sheet and file, which may say what the figures are.</summary>
    public IReadOnlyList<string> Captions { get; init; } = [];

    /// <summary>The column whose heading was only a sex, a year or an age, if any.</summary>
    public string? BareColumn { get; init; }

    /// <summary>The whole headings of the columns that were renamed when a sex, year or age was taken out of them.</summary>
    public IReadOnlyDictionary<string, string> NameOfHeading { get; init; } = new Dictionary<string, string>();

    /// <summary>Whether a heading or title says that it is for both sexes together.</summary>
    public bool IsBothSexes { get; init; }

    /// <summary>Whether the user picked some of its rows.</summary>
    public bool IsSelection { get; private init; }

    public LongTable Where(Expression condition)
    {
        var filter = new RowFilter(Table);
        filter.KeepWhere(condition);
        return this with { Table = filter.Kept() is { } kept ? Table.Take(kept) : Table, IsSelection = true };
    }

    /// <summary>Without the rows that only sum up or repeat others.</summary>
    public LongTable WithoutSummaries(Column? age, List<Note> notes)
    {
        var table = Table;
        string[] summaries = [.. age?.Texts.Where(LifeTableWords.IsSummaryAge) ?? []];
        if (summaries.Length > 0)
        {
            table = Rows(table, row => !summaries.Contains(age![row]));
            notes.Add(Note.Of(Code.LifeTableReading, $"The life table's rows for the age {Words.List(summaries)} are not used."));
        }
        if (table.Find(TableType) is { Kind: ColumnKind.Number } type && type.Distinct() is [var lowest, _, ..])
        {
            table = Rows(table, row => type.Values[row] == lowest);
            notes.Add(Note.Of(Code.LifeTableReading,
                $"Only the rows with {type.Name} {Words.Exact(lowest)} are used. For others, give ⟦PopulationWhere⟧."));
        }
        return this with { Table = table };
    }

    /// <summary>For a message: its columns, each with its first value.</summary>
    public string Seen()
    {
        string Shown(Column column) => Table.RowCount == 0 ? column.Name : $"{column.Name} ({column.Format(column.Values[0])})";
        return $"Its columns, with their first values, are: {Words.List(Table.Columns.Select(Shown), 30)}.";
    }

    public static Table Rows(Table table, Func<int, bool> keep) => table.Take([.. Enumerable.Range(0, table.RowCount).Where(keep)]);
}
