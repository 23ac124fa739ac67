using System.Text;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>The forms in which a result can be written.</summary>
public enum ResultFormat
{
    /// <summary>Aligned and rounded, for people.</summary>
    Text,

    /// <summary>The main table, at full precision.</summary>
    Csv,

    /// <summary>The main table, the fields beside it and the notes, at full precision.</summary>
    Json,

    /// <summary>The main table as a Stata .dta file, with value labels and dates.</summary>
    Stata,

    /// <summary>The main table as an Apache Parquet file.</summary>
    Parquet,
}

/// <summary>Writes the result of any analysis.</summary>
public static class ResultWriter
{
    /// <summary>Writes to a stream, which is left open. Text is UTF-8.</summary>
    public static void Write(ResultDocument document, ResultFormat format, Stream stream)
    {
        switch (format)
        {
            case ResultFormat.Text:
                WriteText(stream, writer => TextResult.Write(document, writer));
                break;
            case ResultFormat.Csv:
                WriteText(stream, writer => CsvResult.Write(document.Table, writer));
                break;
            case ResultFormat.Json:
                JsonResult.Write(document, stream);
                break;
            case ResultFormat.Stata:
                StataResult.Write(document.Table, stream);
                break;
            case ResultFormat.Parquet:
                ParquetResult.Write(document.Table, stream);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(format));
        }
        stream.Flush();
    }

    /// <summary>Writes a file, whole or not at all. Its extension gives the format, unless one is named.</summary>
    /// <exception cref="InputException">The extension is unknown, or the file cannot be written.</exception>
    public static void Save(ResultDocument document, string path, ResultFormat? format = null)
    {
        var chosen = format ?? FormatOf(path);
        if (!Attachments.Keep(path, document.Table))
            AtomicFile.Write(path, stream => Write(document, chosen, stream));
    }

    internal static ResultFormat FormatOf(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".TXT" => ResultFormat.Text,
        ".CSV" => ResultFormat.Csv,
        ".JSON" => ResultFormat.Json,
        ".DTA" => ResultFormat.Stata,
        ".PARQUET" => ResultFormat.Parquet,
        _ => throw new InputException(
            Code.InvalidOption,
            $"The name {path} does not tell which format to write. End it in .txt, .csv, .json, .dta or .parquet."),
    };

    private static void WriteText(Stream stream, Action<StreamWriter> write)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 14, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    }
}
