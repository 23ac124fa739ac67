using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>Reads .xlsx and .xls workbooks. Their cells have no common type, so columns are typed as in a text file.</summary>
internal static class WorkbookReader
{
    public static IReadOnlyList<Sheet> Read(ReadJob job)
    {
        try
        {
            CheckArchive(job.File);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using var reader = ExcelReaderFactory.CreateReader(job.File.From(0), new ExcelReaderConfiguration { LeaveOpen = true });
            return ReadSheets(job, reader);
        }
        catch (InvalidPasswordException error)
        {
            throw new InputException(Code.UnsupportedFile, $"{job.File.Name} is protected by a password. Save a copy without one.", error);
        }
        catch (Exception error) when (FileFormats.IsReaderFailure(error))
        {
            throw FileFormats.Damaged(job.File, "an Excel workbook", error.Message, error);
        }
    }

    private static void CheckArchive(InputFile file)
    {
        if (file.Head(1) is not [(byte)'P'])
            return;
        using var archive = new ZipArchive(file.From(0), ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            throw new InputException(
                Code.UnsupportedFile, $"{file.Name} is a zip archive, but not an Excel workbook. Unpack it, or save it as .xlsx or .csv.");
        file.CheckDecompressed(archive.Entries.Sum(entry => entry.Length));
    }

    private static List<Sheet> ReadSheets(ReadJob job, IExcelDataReader reader)
    {
        List<string> tabs = [];
        do
            tabs.Add(reader.Name);
        while (reader.NextResult());
        int chosen = job.Options.Sheet is { } wanted ? Choose(job, tabs, wanted) : -1;

        List<Sheet> sheets = [];
        reader.Reset();
        for (int tab = 0; tab < tabs.Count && (job.IsLifeTable || sheets.Count == 0); tab++, reader.NextResult())
        {
            if ((chosen < 0 ? reader.VisibleState is null or "visible" : tab == chosen) && ReadSheet(job, reader) is { } sheet)
                sheets.Add(sheet);
        }
        if (sheets.Count == 0)
            throw new InputException(
                Code.NoRows, chosen < 0 ? $"{job.File.Name} is empty." : $"Sheet {tabs[chosen]} of {job.File.Name} is empty.");
        if (chosen < 0 && !job.IsLifeTable && tabs.Count > 1)
        {
            job.Note($"Sheet {sheets[0].Tab} of {job.File.Name} is read. " +
                $"For another, give ⟦Sheet⟧: {Words.List(tabs.Where(tab => tab != sheets[0].Tab))}.");
        }

        return sheets;
    }

    private static int Choose(ReadJob job, List<string> tabs, string wanted)
    {
        int tab = tabs.FindIndex(name => name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
        if (tab < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= tabs.Count)
            tab = number - 1;
        return tab >= 0 ? tab : throw new InputException(
            Code.InvalidOption,
            $"⟦Sheet⟧ {wanted}: {job.File.Name} has no such sheet.{Words.Suggestion(wanted, tabs)} Its sheets are: " +
                $"{Words.List(tabs, 40)}.");
    }

    private static Sheet? ReadSheet(ReadJob job, IExcelDataReader reader)
    {
        using var rows = Rows(job, reader).GetEnumerator();
        List<(int Number, object?[] Cells)> sample = [];
        while (sample.Count < HeaderRow.SampleRows && rows.MoveNext())
            sample.Add(rows.Current);
        if (sample.Count == 0)
            return null;
        string name = $"{job.File.Name}, sheet {reader.Name}";
        string[][] texts = [.. sample.Select(row => Texts(row.Cells))];
        int header = HeaderRow.Find(texts), lastRow = sample[header].Number, rowCount = 0;
        string[] names = texts[header];
        HeaderRow.Check(job, $"{name}, row {lastRow}", names);

        int[] kept = job.Kept(names);
        List<double>[] cells = [.. kept.Select(_ => new List<double>())];
        TextPool[] pools = [.. kept.Select(_ => new TextPool())];
        var lines = new LineMap();
        void Add((int Number, object?[] Cells) row)
        {
            if (job.IsLifeTable && HeaderRow.IsRemark(row.Cells.Select(cell => cell is null ? "" : cell as string ?? "0")))
                return;
            lines.Add(rowCount, lastRow = row.Number);
            if (rowCount++ % 4096 == 0)
                job.CheckMemory(rowCount, kept.Length);
            for (int c = 0; c < kept.Length; c++)
            {
                object? cell = row.Cells[kept[c]];
                cells[c].Add(cell is double number && job.Options.MissingWords.Count == 0 ? number : Cell(cell, pools[c], job.Options));
            }
        }

        sample[(header + 1)..].ForEach(Add);
        while (rows.MoveNext())
            Add(rows.Current);
        HeaderRow.NoteSkipped(job, name, header, lastRow - sample[header].Number - rowCount);

        var source = new TableSource(name) { ColumnNames = names, Place = row => $"row {lines.LineOf(row)}" };
        var style = DecimalStyle.Of(
            sample.Skip(header + 1).SelectMany(row => row.Cells.OfType<string>()), '\t', job.Options) with
        { Parsed = null };
        Column Typed(int field, int c) => new ColumnTyper(job, source, names[field], [.. cells[c]], pools[c])
        {
            Style = style,
            Respell = () => ([.. cells[c].Select(cell => double.IsNaN(cell) ? cell : pools[c].Add(Words.Exact(cell)))], pools[c]),
        }.Infer();

        return new(job, source, rowCount, [.. kept.Select(Typed)]) { Titles = texts[..header], Tab = reader.Name };
    }

    private static double Cell(object? cell, TextPool pool, ReadOptions options) =>
        TypedText.Value(CellText.Exact(cell), options) is not { } text ? double.NaN : cell as double? ?? pool.Add(text);

    private static string[] Texts(object?[] cells) => [.. cells.Select(cell => TypedText.Clean(CellText.Exact(cell)))];

    /// <summary>The rows with any content, and their numbers. A cell is null, a double or a string.</summary>
    private static IEnumerable<(int Number, object?[] Cells)> Rows(ReadJob job, IExcelDataReader reader)
    {
        for (int number = 1; reader.Read(); number++)
        {
            job.Run.Cancellation.ThrowIfCancellationRequested();
            if (number % 4096 == 0)
                job.Run.Report(job.Stage, number, reader.RowCount);
            var cells = new object?[reader.FieldCount];
            for (int c = 0; c < cells.Length; c++)
            {
                cells[c] = reader.GetValue(c) switch
                {
                    null => null,
                    string text => TypedText.Clean(text).Length == 0 ? null : text,
                    double value => double.IsFinite(value) ? value : null,
                    int whole => (double)whole,
                    bool yes => yes ? "true" : "false",
                    DateTime time =>
                        time.ToString(time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
                    var other => Convert.ToString(other, CultureInfo.InvariantCulture),
                };
            }
            if (Array.Exists(cells, cell => cell is not null))
                yield return (number, cells);
        }
    }
}
