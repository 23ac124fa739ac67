using System.IO.Compression;

namespace NetSurv.IO;

/// <summary>A row with any content, and its number in the sheet. A cell is null, a double or a string; dates are ISO text.</summary>
internal readonly record struct SheetRow(int Number, object?[] Cells);

/// <summary>The sheets of an Excel or OpenDocument workbook.</summary>
internal abstract class Workbook : IDisposable
{
    protected abstract IReadOnlyList<(string Name, bool IsVisible)> Sheets { get; }

    /// <summary>
    /// Reads the sheet that was asked for. Otherwise it reads the first visible one with content or, for a life table, all of those.
    /// </summary>
    /// <param name="job">The reading.</param>
    /// <param name="read">Reads a sheet from its name and rows; null if it has none.</param>
    public static List<T> ReadSheets<T>(ReadJob job, Func<string, IEnumerable<SheetRow>, T?> read)
        where T : class
    {
        bool isIntact = false;
        try
        {
            bool isZip = job.File.Head(1) is [(byte)'P'];
            using var archive = isZip ? new ZipArchive(job.File.From(0), ZipArchiveMode.Read, leaveOpen: true) : null;
            isIntact = archive is not null;
            using var workbook = Open(job, archive);
            return workbook.Read(job, read);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            throw isIntact && error is not (InvalidDataException or System.Xml.XmlException)
                ? new InputException(Code.UnsupportedFile, $"{job.File.Name} is a workbook that cannot be read " +
                    $"({error.Message.TrimEnd('.')}). Open it in a spreadsheet program, and save it as .xlsx or .csv.", error)
                : FileFormats.Damaged(job.File, "an Excel workbook", error.Message, error);
        }
    }

    public abstract void Dispose();

    /// <summary>Sheets are asked for in rising order.</summary>
    protected abstract IEnumerable<SheetRow> Rows(int sheet);

    private static Workbook Open(ReadJob job, ZipArchive? archive)
    {
        if (archive is null)
            return new ExcelWorkbook(job, null);
        job.File.CheckDecompressed(archive.Entries.Sum(entry => entry.Length));
        bool Has(string start) => archive.Entries.Any(entry => entry.FullName.StartsWith(start, StringComparison.OrdinalIgnoreCase));

        InputException.RefuseIf(Has("xl/workbook.bin"), Code.UnsupportedFile,
            $"{job.File.Name} is an Excel binary workbook (.xlsb), which cannot be read. Save it as .xlsx or .csv.");
        if (Has("xl"))
            return new ExcelWorkbook(job, OpenXmlDialects.InCommonForm(archive, job));
        return archive.GetEntry("content.xml") is { } content ? new OpenDocumentWorkbook(job, content) : throw new InputException(
            Code.UnsupportedFile, $"{job.File.Name} is a zip archive, but not an Excel workbook. Unpack it, or save it as .xlsx or .csv.");
    }

    private List<T> Read<T>(ReadJob job, Func<string, IEnumerable<SheetRow>, T?> read)
        where T : class
    {
        string[] names = [.. Sheets.Select(sheet => sheet.Name)];
        InputException.RefuseIf(
            names.Length == 0, Code.UnsupportedFile, $"{job.File.Name} has no sheet that can be read. Save it as .xlsx or .csv.");
        if (job.Options.Sheet is not null)
        {
            int chosen = job.ChooseSheet(names, "sheet");
            var content = read(names[chosen], Rows(chosen));
            return [content ?? throw new InputException(Code.NoRows, $"Sheet {names[chosen]} of {job.File.Name} is empty.")];
        }

        List<T> found = [];
        for (int sheet = 0; sheet < names.Length; sheet++)
        {
            if (!Sheets[sheet].IsVisible || read(names[sheet], Rows(sheet)) is not { } content)
                continue;
            found.Add(content);
            if (job.IsLifeTable)
                continue;
            string others = Words.List(names.Except([names[sheet]]));
            if (names.Length > 1)
                job.Note($"Sheet {names[sheet]} of {job.File.Name} is read. For another, give ⟦Sheet⟧: {others}.");
            break;
        }
        string[] hidden = [.. Sheets.Where(sheet => !sheet.IsVisible).Select(sheet => sheet.Name)];
        return found.Count > 0 ? found : throw new InputException(Code.NoRows, hidden.Length == 0
            ? $"{job.File.Name} is empty."
            : $"The visible sheets of {job.File.Name} are empty. To read a hidden one, give {job.SheetOption}: {Words.List(hidden)}.");
    }
}
