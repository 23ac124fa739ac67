using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Reads delimited text. Once its rows are counted, the blocks are parsed in parallel, straight into the final columns.</summary>
internal sealed class CsvReader
{
    /// <summary>So many rows stay in the nearest cache while their columns are parsed in turn.</summary>
    private const int TileRows = 192;

    private readonly ReadJob job;
    private readonly InputFile file;
    private readonly CsvLayout layout;
    private readonly List<CsvStretch> blocks;

    /// <summary>Every row must reach the last column that has a name.</summary>
    private readonly int leastFields;

    private CsvReader(ReadJob job, TextFile text, CsvLayout layout, int blockSize)
    {
        this.job = job;
        this.layout = layout;
        file = text.Content;
        leastFields = Array.FindLastIndex(layout.Names, name => name.Length > 0) + 1;
        blocks = CsvBlocks.Cut(job, file, layout, text.End, blockSize);
    }

    public static Sheet Read(ReadJob job, int blockSize = CsvBlocks.UsualSize)
    {
        using var text = TextFile.Open(job);
        return new CsvReader(job, text, CsvLayout.Detect(job, text), blockSize).ReadSheet();
    }

    /// <summary>For a file whose layout is known from elsewhere.</summary>
    public static Sheet Read(ReadJob job, TextFile text, CsvLayout layout) =>
        new CsvReader(job, text, layout, CsvBlocks.UsualSize).ReadSheet();

    public static InputException WrongWidth(string place, int values, int names, char delimiter)
    {
        string divider = delimiter switch { ',' => "comma", ';' => "semicolon", '\t' => "tab", ' ' => "space", _ => "bar" };
        string remedy = values < names ? "Complete the line or remove it." : $"Put quotes around any value that contains a {divider}.";
        return new(
            Code.DamagedFile, $"{place} has {Words.Count(values, "value")}, but there are {Words.Count(names, "column name")}. {remedy}");
    }

    private Sheet ReadSheet()
    {
        int[] kept = job.Kept(layout.Names);
        var (cells, pools, lines, rowCount) = Parse(kept, field => job.IsText(layout.Names[field]));
        HeaderRow.NoteSkipped(job, file.Name, layout.Titles.Length, blocks.Sum(block => (long)block.Rows) - rowCount);
        var source = new TableSource(file.Name) { ColumnNames = layout.Names, Place = row => $"line {lines.LineOf(row)}" };
        Column Typed(int field, int c) => new ColumnTyper(job, source, layout.Names[field], cells[c], pools[c])
        {
            Style = layout.Decimals,
            Respell = () => Spelt(field),
        }.Infer();

        return new(job, source, rowCount, [.. kept.Select(Typed)]);
    }

    private (double[] Cells, TextPool Pool) Spelt(int field)
    {
        var (cells, pools, _, _) = Parse([field], _ => true);
        return (cells[0], pools[0]);
    }

    private (double[][] Cells, TextPool[] Pools, LineMap Lines, int RowCount) Parse(int[] fields, Func<int, bool> asText)
    {
        // A row takes a byte for each field, so empty lines cannot inflate the columns.
        var starts = new long[blocks.Count + 1];
        for (int b = 0; b < blocks.Count; b++)
            starts[b + 1] = starts[b] + Math.Min(blocks[b].Rows, blocks[b].Length / leastFields + 1);
        double[][] cells = job.Allocate(starts[^1], fields.Length);
        TextPool[] pools =
            [.. fields.Select(_ => new TextPool(bytes => TypedText.Value(CsvSplitter.Decode(bytes, job.Decoder), job.Options)))];
        bool numericMissing = job.Options.MissingWords.Any(TypedText.LooksLikeValue);
        bool[] spelt = [.. fields.Select(field => asText(field) || numericMissing || field >= leastFields)];
        var found = new (int Rows, LineMap Lines)[blocks.Count];
        job.Run.For(blocks.Count, () => new CsvSplitter(layout.Delimiter), (b, splitter) =>
        {
            splitter.Load(file, blocks[b].Start, blocks[b].Length);
            splitter.Split();
            if (splitter.RowCount != blocks[b].Rows)
                throw file.Changed();
            found[b] = KeepFullRows(splitter, blocks[b].Line);
            for (int first = 0; first < found[b].Rows; first += TileRows)
            {
                var rows = splitter.Rows[first..Math.Min(found[b].Rows, first + TileRows)];
                for (int c = 0; c < fields.Length; c++)
                {
                    var target = cells[c].AsSpan((int)starts[b] + first, rows.Length);
                    if (spelt[c])
                        ParseTexts(splitter, rows, fields[c], pools[c], target);
                    else
                        ParseNumbers(splitter, rows, fields[c], pools[c], target);
                }
            }
        }, job.Stage);

        var lines = new LineMap();
        int rowCount = 0;
        for (int b = 0; b < blocks.Count; rowCount += found[b++].Rows)
        {
            lines.Append(found[b].Lines, rowCount);
            for (int c = 0; c < cells.Length && rowCount < starts[b]; c++)
                Array.Copy(cells[c], starts[b], cells[c], rowCount, found[b].Rows);
        }
        for (int c = 0; c < cells.Length; c++)
            Array.Resize(ref cells[c], rowCount);
        return (cells, pools, lines, rowCount);
    }

    /// <summary>Moves the rows with content to the front, and refuses those of the wrong width.</summary>
    private (int Rows, LineMap Lines) KeepFullRows(CsvSplitter splitter, long firstLine)
    {
        var rows = splitter.Rows;
        var lines = new LineMap();
        int[] bounds = splitter.Bounds;
        int kept = 0, width = layout.Names.Length, shift = -1;
        for (int r = 0; r < rows.Length; r++)
        {
            ref var row = ref rows[r];
            int start = bounds[row.First] + 1, length = bounds[row.First + row.Fields] - start;
            bool isUsual = row.Fields == width && bounds[row.First + 1] > start && HasLetter(splitter.Bytes, start)
                && length <= Limits.LineBytes;
            if (!isUsual && !HasContent(splitter, row, length, firstLine + row.Line))
                continue;
            if (row.Line - kept != shift)
                lines.Add(kept, firstLine + row.Line);
            shift = row.Line - kept;
            if (kept++ < r)
                rows[kept - 1] = row;
        }
        return (kept, lines);
    }

    private static bool HasLetter(byte[] bytes, int start) => bytes[bytes[start] == '"' ? start + 1 : start] > '"';

    private bool HasContent(CsvSplitter splitter, CsvRow row, int length, long line)
    {
        CsvBlocks.CheckLength(file, length, line);
        int last = row.Fields - 1;
        while (last >= 0 && CsvSplitter.Bare(splitter.Field(row, last)).IsEmpty)
            last--;
        if (last < 0)
            return false;
        if (row.Fields >= leastFields && last < layout.Names.Length)
            return true;
        int values = row.Fields < leastFields ? row.Fields : last + 1;
        throw WrongWidth($"{file.Name}, {Mention.Line(line)}", values, leastFields, layout.Delimiter);
    }

    private void ParseNumbers(CsvSplitter splitter, ReadOnlySpan<CsvRow> rows, int field, TextPool pool, Span<double> target)
    {
        // With the decimal mark in doubt, only whole numbers are parsed here: no number holds a line end.
        byte mark = (byte)(layout.Decimals.Parsed ?? '\n');
        for (int r = 0; r < rows.Length;)
        {
            r += FastNumber.ParseShort(splitter, rows[r..], field, mark, target[r..]);
            for (bool isText = true; isText && r < rows.Length; r++)
                isText = TextPool.PositionOf(target[r] = Unusual(splitter.Field(rows[r], field), mark, pool)) >= 0;
        }
    }

    private static double Unusual(ReadOnlySpan<byte> field, byte mark, TextPool pool)
    {
        if (field.IsEmpty)
            return double.NaN;
        if (pool.TryFind(field, out double cell))
            return cell;
        return FastNumber.TryLong(CsvSplitter.Bare(field), mark == '\n' ? (byte)'0' : mark, out cell) ? cell : pool.Add(field);
    }

    private static void ParseTexts(CsvSplitter splitter, ReadOnlySpan<CsvRow> rows, int field, TextPool pool, Span<double> target)
    {
        for (int r = 0; r < rows.Length; r++)
            target[r] = field < rows[r].Fields ? pool.Add(splitter.Field(rows[r], field)) : double.NaN;
    }
}
