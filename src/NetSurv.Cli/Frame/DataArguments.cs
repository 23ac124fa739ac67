using NetSurv.Data;
using NetSurv.IO;

namespace NetSurv.Cli.Frame;

/// <summary>The options that say how to read a data file.</summary>
internal sealed class DataArguments
{
    public const string Description = "A CSV, Stata, Excel, Parquet, SAS or SPSS file, or - for standard input.";

    private readonly Setting<string?> sheet;
    private readonly Setting<string?> dateFormat;

    public DataArguments(Verb verb)
    {
        var group = verb.Group("Reading the data");
        sheet = group.Text("--sheet", "NAME", "The sheet of an Excel workbook.");
        dateFormat = group.Text("--date-format", "FORMAT", "The order of day and month, where the file leaves it open: dmy or mdy.");
    }

    /// <summary>Reads the named columns, or all if null.</summary>
    public Table Read(Invocation call, string path, IEnumerable<string>? columns) =>
        DataFile.Read(path, new ReadOptions { Columns = columns?.ToArray(), Sheet = sheet[call], DateFormat = dateFormat[call] }, call.Run);
}
