using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>Immutable columns of equal length, which remember where each row came from.</summary>
public sealed partial class Table
{
    private readonly Column[] columns;
    private readonly int[]? sourceRows;

    /// <summary>A table of the given columns, which must have distinct names and equal lengths.</summary>
    public Table(params IReadOnlyList<Column> columns)
        : this(columns, columns.Count == 0 ? 0 : columns[0].Length, new TableSource("the data"))
    {
    }

    internal Table(IReadOnlyList<Column> columns, int rowCount, TableSource source, int[]? sourceRows = null)
    {
        var names = new HashSet<string>();
        foreach (var column in columns)
        {
            if (column.Length != rowCount)
            {
                throw new InputException(
                    Code.InvalidValue,
                    $"Column {Mention.Column(column.Name)} has {Words.Count(column.Length, "row")}, " +
                        $"but {source.Name} has {Words.Count(rowCount)}.");
            }

            if (!names.Add(column.Name))
                throw new InputException(Code.DuplicateName, $"Two columns of {source.Name} are named {column.Name}. Rename one.");
        }
        this.columns = [.. columns];
        this.sourceRows = sourceRows;
        RowCount = rowCount;
        Source = source;
    }

    /// <summary>The columns, in their original order.</summary>
    public IReadOnlyList<Column> Columns => columns;

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>What the reader of the file had to say: its encoding, lines skipped and the like.</summary>
    public IReadOnlyList<Note> Notes => Source.Notes;

    internal TableSource Source { get; }

    /// <summary>The column with this name, in any letter case.</summary>
    /// <exception cref="InputException">There is none; the message suggests the nearest.</exception>
    public Column this[string name] => Find(name) ?? throw NoSuchColumn(name);

    internal Column? Find(string name)
    {
        if (Array.Find(columns, column => column.Name == name) is { } exact)
            return exact;
        var loose = Array.FindAll(columns, column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return loose.Length <= 1
            ? loose.FirstOrDefault()
            : throw new InputException(
                Code.AmbiguousValue,
                $"{name} could be column {loose[0].Name} or {loose[1].Name} of {Source.Name}. Write it in the same letter case.");
    }

    /// <summary>The row's position in the table as it was first read.</summary>
    internal int SourceRow(int row) => sourceRows?[row] ?? row;

    /// <summary>Where a row stands, for a message: "colon.csv, line 17".</summary>
    internal string Locate(int row) => $"{Source.Name}, {Mention.Place(Source.Place(SourceRow(row)))}";

    /// <summary>The table with this column added, or in place of the one with its name.</summary>
    internal Table With(Column column)
    {
        var old = Find(column.Name);
        return new(
            old is null ? [.. columns, column] : [.. columns.Select(other => other == old ? column : other)], RowCount, Source, sourceRows);
    }

    internal Table Take(int[] rows) =>
        new([.. columns.Select(column => column.TakeOnDemand(rows))], rows.Length, Source, sourceRows?.Gather(rows) ?? rows);

    /// <summary>The same rows as a source of their own, counted from 0, which messages still place in the file.</summary>
    internal Table Renumbered()
    {
        if (sourceRows is null)
            return this;
        var source = Source with
        {
            Place = row => Source.Place(sourceRows[row]),
            Vagueness = Source.Vagueness is null ? null : (column, row) => Source.Vagueness(column, sourceRows[row]),
        };
        return new(columns, RowCount, source);
    }

    private InputException NoSuchColumn(string name)
    {
        var names = Source.ColumnNames.Union(columns.Select(column => column.Name)).ToList();
        return new(
            Code.UnknownColumn,
            $"There is no column {Mention.Column(name)} in {Source.Name}.{Words.Suggestion(name, names)} Its columns are: " +
                $"{Words.List(names, 40)}.");
    }
}

/// <summary>Where a table was read from.</summary>
internal sealed record TableSource(string Name)
{
    /// <summary>A row's place in the source, from its position counted from 0: "line 17".</summary>
    public Func<int, string> Place { get; init; } = row => $"row {row + 1}";

    /// <summary>The most days by which a date may be off, from its column and its row's position; null if no date was partial.</summary>
    public Func<string, int, int>? Vagueness { get; init; }

    /// <summary>Every column of the source, also those that were not loaded.</summary>
    public IReadOnlyList<string> ColumnNames { get; init; } = [];

    public IReadOnlyList<Note> Notes { get; init; } = [];
}
