using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Reads a data file into a <see cref="Table"/>.</summary>
public static class DataFile
{
    /// <summary>
    /// Reads delimited text, Stata, Excel, OpenDocument, Parquet, SAS, SPSS, R or SEER*Stat data, compressed or not.
    /// The content tells the format, not the name. The path <c>-</c> is standard input.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or is ambiguous; the message names the line and the remedy.</exception>
    public static Table Read(string path, ReadOptions? options = null, RunContext? run = null)
    {
        run ??= RunContext.Default;
        using var file = InputFile.Open(path, run);
        return Read(file, options, run);
    }

    internal static Table Read(InputFile file, ReadOptions? options, RunContext run) =>
        ReadSheet(new ReadJob(file, options ?? new(), run)).ToTable();

    internal static Sheet ReadSheet(ReadJob job)
    {
        var format = FileFormats.Detect(job.File);
        job.RefuseOptionsWithoutEffect(format);
        return format switch
        {
            FileFormat.Text when SeerDictionary.Beside(job.File.Name) is { } dictionary => new SeerExport(job, dictionary).Read(job.File),
            FileFormat.Text => CsvReader.Read(job),
            FileFormat.SeerDictionary => SeerExport.Read(job),
            FileFormat.Stata => StataReader.Read(job),
            FileFormat.Workbook => WorkbookReader.Read(job),
            FileFormat.Parquet => ParquetInput.Read(job),
            FileFormat.R => RReader.Read(job),
            FileFormat.Frame => FrameReader.Read(job),
            _ => ReadStatReader.Read(job, format),
        };
    }
}
