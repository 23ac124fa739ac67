using NetSurv.Data;
using NetSurv.IO;

namespace NetSurv.Cli.Frame;

/// <summary>The options that say how to read a data file.</summary>
internal sealed class DataArguments
{
    public const string Title = "Reading the data";
    public const string Description = "A CSV, Stata, Excel, Parquet, SAS, SPSS, R or SEER*Stat file, or - for standard input.";

    private readonly OptionGroup group;
    private readonly Setting<string?> sheet;
    private readonly Setting<string?> dateFormat;
    private readonly Setting<PartialDates?> partialDates;
    private readonly Setting<DecimalMark?> decimalMark;
    private readonly Setting<string?> encoding;
    private readonly Setting<string[]> missing;
    private readonly Setting<string[]> missingCodes;
    private readonly Setting<string[]> text;

    public DataArguments(Verb verb)
    {
        group = verb.Group(Title);
        sheet = group.Text("--sheet", "NAME", "The sheet of a workbook, or the data frame in an R workspace.");
        dateFormat = group.Text("--date-format", "FORMAT", "The order of day and month, where the file is ambiguous: dmy or mdy.");
        partialDates = group.Choice<PartialDates>(
            "--partial-dates", "How to read incomplete dates, such as 20020299. With middle, " +
                "an unknown day is the 15th and an unknown month 1 July.");
        decimalMark = group.Choice<DecimalMark>("--decimal", "The decimal mark, where numbers such as 1,234 are ambiguous.");
        encoding = group.Text("--encoding", "NAME", "The encoding of text, such as windows-1250. Default: Unicode, or else Windows-1252.");
        missing = group.Texts("--missing", "WORD", "Another word that means missing, besides NA, . and empty. May be repeated.");
        missingCodes = group.Texts("--missing-codes", "NAME=CODES", "Codes that mean missing in one column only: stage=0,99. " +
            "May be repeated.");
        text = group.Texts("--text", "COLUMN", "Keep a column as text, although it looks like numbers or dates. May be repeated.");
    }

    private enum DecimalMark
    {
        Point,
        Comma,
    }

    /// <summary>Reads the named columns, or all if null.</summary>
    public Table Read(Invocation call, string path, IEnumerable<string>? columns) => DataFile.Read(path, new ReadOptions
    {
        Columns = columns?.ToArray(),
        Sheet = sheet[call],
        DateFormat = dateFormat[call],
        PartialDates = partialDates[call] ?? PartialDates.Refuse,
        DecimalMark = decimalMark[call] is { } mark ? mark == DecimalMark.Comma ? ',' : '.' : null,
        Encoding = encoding[call],
        MissingWords = missing[call],
        MissingCodes = missingCodes[call],
        TextColumns = text[call],
    }, call.Run);

    /// <summary>For a command whose data file is optional. Without one, these options are refused.</summary>
    public Table? ReadIfGiven(Invocation call, string? path, Func<IEnumerable<string>?> columns) =>
        path is not null ? Read(call, path, columns())
        : group.Options.Find(option => call.Parsed.GetResult(option) is { Implicit: false }) is { } given
            ? throw new InputException(Code.OptionWithoutEffect, $"{given.Name} has no effect without --data. Leave it out.")
            : null;
}
