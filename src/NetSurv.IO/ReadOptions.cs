namespace NetSurv.IO;

/// <summary>What to read from a data file, and what cannot be told from the file itself.</summary>
public sealed record ReadOptions
{
    /// <summary>The only columns to keep, in any letter case; all of them if null. Names that the file lacks are skipped.</summary>
    public IReadOnlyCollection<string>? Columns { get; init; }

    /// <summary>The sheet of an Excel workbook, by name or by its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The order of day, month and year in dates written as text: <c>dmy</c>, <c>mdy</c> or <c>ymd</c>.</summary>
    public string? DateFormat { get; init; }

    internal bool Keeps(string column) => Columns is null || Columns.Contains(column, StringComparer.OrdinalIgnoreCase);
}
