using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>Reads a sheet of a workbook. Its cells have no common type, so columns are typed as in a text file.</summary>
internal static class WorkbookReader
{
    public static Sheet Read(ReadJob job) =>
        Workbook.ReadSheets(job, (tab, rows) => ReadSheet(job, $"{job.File.Name}, sheet {tab}", rows))[0];

    private static Sheet? ReadSheet(ReadJob job, string name, IEnumerable<SheetRow> allRows)
    {
        using var rows = allRows.GetEnumerator();
        List<SheetRow> sample = [];
        while (sample.Count < HeaderRow.SampleRows && rows.MoveNext())
            sample.Add(rows.Current);
        if (sample.Count == 0)
            return null;
        int width = sample.Max(row => row.Cells.Length);
        string[][] texts = [.. sample.Select(row => Texts(row, width))];
        int header = HeaderRow.Find(texts);
        int lastRow = sample[header].Number;
        string[] names = texts[header];
        HeaderRow.Check($"{name}, {Mention.Place($"row {lastRow}")}", names);

        int[] kept = job.Kept(names);
        List<double>[] cells = [.. kept.Select(_ => new List<double>())];
        TextPool[] pools = [.. kept.Select(_ => new TextPool())];
        var lines = new LineMap();
        int rowCount = 0;
        void Add(SheetRow row)
        {
            lastRow = row.Number;
            lines.Add(rowCount, row.Number);
            if (rowCount % 4096 == 0)
                job.CheckMemory(rowCount + 1, kept.Length);
            rowCount++;
            for (int c = 0; c < kept.Length; c++)
                cells[c].Add(Cell(kept[c] < row.Cells.Length ? row.Cells[kept[c]] : null, pools[c], job.Options));
        }

        var sampleValues = sample[(header + 1)..];
        sampleValues.ForEach(Add);
        while (rows.MoveNext())
            Add(rows.Current);
        HeaderRow.NoteSkipped(job, name, header, lastRow - sample[header].Number - rowCount);

        var source = new TableSource(name) { ColumnNames = names, Place = row => $"row {lines.LineOf(row)}" };
        var style = DecimalStyle.Of(sampleValues.SelectMany(row => row.Cells.OfType<string>()), '\t', job.Options);
        Column Typed(int field, int c) => new ColumnTyper(job, source, names[field], [.. cells[c]], pools[c])
        {
            Style = style with { Parsed = null },
            Respell = () => ([.. cells[c].Select(cell => double.IsNaN(cell) ? cell : pools[c].Add(Words.Exact(cell)))], pools[c]),
        }.Infer();

        return new(job, source, rowCount, [.. kept.Select(Typed)]);
    }

    private static double Cell(object? cell, TextPool pool, ReadOptions options)
    {
        if (cell is double number && options.MissingWords.Count == 0)
            return number;
        string? text = TypedText.Value(CellText.Exact(cell), options);
        return text is null ? double.NaN : cell as double? ?? pool.Add(text);
    }

    private static string[] Texts(SheetRow row, int width) =>
        [.. Enumerable.Range(0, width).Select(c => TypedText.Clean(CellText.Exact(row.Cells.ElementAtOrDefault(c))))];
}
