namespace NetSurv.IO;

/// <summary>What becomes of a date whose day or month is written as 99 or 00.</summary>
public enum PartialDates
{
    /// <summary>It cannot be used as a date.</summary>
    Refuse,

    /// <summary>An unknown day is the 15th, and an unknown month is 1 July.</summary>
    Middle,
}

/// <summary>What to read from a data file, and what cannot be told from the file itself.</summary>
public sealed record ReadOptions
{
    /// <summary>The only columns to keep, in any letter case; all of them if null. Names that the file lacks are skipped.</summary>
    public IReadOnlyCollection<string>? Columns { get; init; }

    /// <summary>
    /// The sheet of a workbook, or the data frame in an R workspace, by name or by its number from 1.
    /// If null: the first sheet with any content, or the only data frame.
    /// </summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The order of day, month and year in dates written as text: <c>dmy</c>, <c>mdy</c> or <c>ymd</c>.
    /// For two-digit years, put the century before the y: <c>dm20y</c>.
    /// </summary>
    public string? DateFormat { get; init; }

    /// <summary>What becomes of a date such as 20020299, whose day or month is unknown.</summary>
    public PartialDates PartialDates { get; init; }

    /// <summary>The decimal mark, a point or a comma, where numbers such as 1,234 leave it open.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The name or code page of the text's encoding, such as <c>windows-1251</c>. If null: Unicode, or else Windows-1252.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>Words that mean missing in CSV and Excel files, besides the usual ones.</summary>
    public IReadOnlyCollection<string> MissingWords { get; init; } = [];

    /// <summary>
    /// Values that mean unknown in one column only, in a file of any format. Each item is <c>COLUMN=CODE,CODE</c>, as in <c>stage=0,99</c>.
    /// A code is a number, a date, a text or a value label.
    /// </summary>
    public IReadOnlyCollection<string> MissingCodes { get; init; } = [];

    /// <summary>Columns of CSV and Excel files that stay text, whatever they look like.</summary>
    public IReadOnlyCollection<string> TextColumns { get; init; } = [];
}
