using System.Runtime.InteropServices;

namespace NetSurv.IO;

/// <summary>Reads the cells of a life table in a text file, whose titles and footnotes may be of any width.</summary>
internal static class TextGrid
{
    public static CellGrid Read(ReadJob job)
    {
        using var text = TextFile.Open(job);
        byte[] sample = text.Sample();
        var (delimiter, rows) = ChooseDelimiter(text, sample);
        var cells = rows.SelectMany(row => row).ToList();

        // Where no number proves the mark, a point between semicolons divides thousands, as in 99.644.
        bool commasDivideThousands = cells.Exists(cell => cell.Contains(',') && NumberText.Parse(cell, '.') is not null);
        char unproven = delimiter == ';' && !commasDivideThousands ? ',' : '.';
        var pool = new TextPool(bytes => TypedText.Clean(CsvSplitter.Decode(bytes, job.Decoder)));
        var grid = new CellGrid(job, null, pool) { Delimiter = delimiter, DecimalMark = FigureText.DecimalMarkOf(cells) ?? unproven };

        var splitter = new CsvSplitter(delimiter);
        foreach (var block in CsvBlocks.Cut(job, text.Content, new(delimiter, [], [], text.Start, 1), text.End, CsvBlocks.UsualSize))
        {
            job.Run.Cancellation.ThrowIfCancellationRequested();
            job.Run.Report(job.Stage, block.Start, text.End);
            splitter.Load(text.Content, block.Start, block.Length);
            splitter.Split();
            AddRows(grid, pool, splitter, block.Line);
        }
        InputException.RefuseIf(grid.RowCount == 0, Code.NoRows, $"{job.File.Name} is empty.");
        return grid;
    }

    private static void AddRows(CellGrid grid, TextPool pool, CsvSplitter splitter, long firstLine)
    {
        List<double> cells = [];
        foreach (var row in splitter.Rows)
        {
            grid.Job.CheckWidth(row.Fields);
            cells.Clear();
            if (grid.RowCount == 0 && LacksNameForRowNumbers(splitter))
                cells.Add(double.NaN);
            for (int field = 0; field < row.Fields; field++)
            {
                // A code such as 01 keeps its spelling, in case its column is text.
                var bytes = CsvSplitter.Bare(splitter.Field(row, field));
                bool isPadded = bytes is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..];
                bool isNumber = FastNumber.TryLong(bytes, (byte)grid.DecimalMark, out double number) && !isPadded;
                cells.Add(isNumber ? number : pool.Add(splitter.Field(row, field)));
            }
            if (grid.Delimiter == ' ' && CellGrid.IsBlank(cells[^1]))
                cells.RemoveAt(cells.Count - 1);
            grid.Add(CollectionsMarshal.AsSpan(cells), firstLine + row.Line);
        }
    }

    /// <summary>R's write.table gives each row a quoted number, and the header no name for it.</summary>
    private static bool LacksNameForRowNumbers(CsvSplitter splitter) =>
        splitter.Rows is [var names, var first, ..] && first.Fields == names.Fields + 1
        && splitter.Field(names, 0) is [(byte)'"', ..] && splitter.Field(first, 0) is [(byte)'"', >= (byte)'0' and <= (byte)'9', ..];

    /// <summary>
    /// The delimiter that sets the most figures apart. Commas and spaces also stand within figures and labels,
    /// so a tab, semicolon or bar wins unless it divides only a title.
    /// </summary>
    private static (char Delimiter, List<string[]> Rows) ChooseDelimiter(TextFile text, byte[] sample)
    {
        static bool IsFigure(string cell) => (FigureText.Parse(cell, '.') ?? FigureText.Parse(cell, ',')) is not null;
        static bool IsUndivided(string cell) => cell.Contains(',', StringComparison.Ordinal) && !IsFigure(cell);

        List<(char Delimiter, List<string[]> Rows, int Figures)> trials = [];
        foreach (char delimiter in "\t;|, ".Where(delimiter => delimiter == ',' || sample.Contains((byte)delimiter)))
        {
            var rows = Split(text, sample.Length, delimiter);
            var cells = rows.Where(row => row.Length > 1).SelectMany(row => row).ToList();
            trials.Add((delimiter, rows, cells.Count(IsFigure) - (delimiter == ' ' ? cells.Count(IsUndivided) : 0)));
        }
        var best = trials.MaxBy(trial => trial.Figures * (trial.Delimiter is ',' or ' ' ? 1 : 4));
        return (best.Delimiter, best.Rows);
    }

    private static List<string[]> Split(TextFile text, int length, char delimiter)
    {
        var splitter = new CsvSplitter(delimiter);
        splitter.Load(text.Content, text.Start, length);
        splitter.Split();
        var decoder = new TextDecoder(null);
        return [.. splitter.Rows.ToArray().Take(HeaderRow.SampleRows).Select(row => splitter.Cells(row, decoder))];
    }
}
