using System.Text;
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

    private CsvReader(ReadJob job, InputFile file, long start, int blockSize)
    {
        this.job = job;
        this.file = file;
        long end = EndOfContent(file, start);
        layout = CsvLayout.Detect(job, file, start, end);
        leastFields = Array.FindLastIndex(layout.Names, name => name.Length > 0) + 1;
        blocks = CsvBlocks.Cut(job, file, layout, end, blockSize);
    }

    public static Sheet Read(ReadJob job, int blockSize = CsvBlocks.UsualSize)
    {
        // A byte-order mark outranks the option. Without either, a zero beside each letter shows UTF-16.
        (Encoding? encoding, int mark) = job.File.Head(4) switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ when job.Decoder.Named is { } named => (named is UTF8Encoding ? null : named, 0),
            [> 0, 0, > 0, 0] => (Encoding.Unicode, 0),
            [0, > 0, 0, > 0] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        if (mark > 0 && job.Decoder.Named is { } other && other.CodePage != (encoding ?? Encoding.UTF8).CodePage)
        {
            throw new InputException(
                Code.ConflictingOptions,
                $"⟦Encoding⟧ {job.Options.Encoding} contradicts the byte-order mark of {job.File.Name}. Leave it out.");
        }

        if (encoding is null)
            return new CsvReader(job, job.File, mark, blockSize).ReadSheet();
        using var transcoding = Encoding.CreateTranscodingStream(job.File.From(mark), encoding, Encoding.UTF8, leaveOpen: true);
        using var utf8 = InputFile.Copy(job.File.Name, transcoding, job.Run);
        return new CsvReader(job, utf8, 0, blockSize).ReadSheet();
    }

    /// <summary>Where the text ends, before any last empty lines or DOS end-of-file mark.</summary>
    private static long EndOfContent(InputFile file, long start)
    {
        long from = Math.Max(start, file.Length - 4096);
        Span<byte> tail = stackalloc byte[(int)(file.Length - from)];
        file.Read(from, tail);
        return from + tail.LastIndexOfAnyExcept("\r\n \x1a"u8) + 1;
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
            Respell = () => Parse([field], _ => true) is var again ? (again.Cells[0], again.Pools[0]) : default,
        }.Infer();

        return new(job, source, rowCount, [.. kept.Select(Typed)]) { Titles = layout.Titles };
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
        bool mayHaveRemarks = job.IsLifeTable;
        for (int r = 0; r < rows.Length; r++)
        {
            ref var row = ref rows[r];
            int start = bounds[row.First] + 1, length = bounds[row.First + row.Fields] - start;
            bool isUsual = row.Fields == width && bounds[row.First + 1] > start && HasLetter(splitter.Bytes, start)
                && length <= Limits.LineBytes
                && !(mayHaveRemarks && (width < 2 || bounds[row.First + 2] == bounds[row.First + 1] + 1));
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
        if (last < 0 || (job.IsLifeTable && last < leastFields - 1 && HeaderRow.IsRemark(splitter.Cells(row, new(null)))))
            return false;
        if (row.Fields >= leastFields && last < layout.Names.Length)
            return true;
        string delimiter = layout.Delimiter switch { ',' => "comma", ';' => "semicolon", '\t' => "tab", ' ' => "space", _ => "bar" };
        throw new InputException(
            Code.DamagedFile,
            $"{file.Name}, {Mention.Line(line)} has {Words.Count(row.Fields < leastFields ? row.Fields : last + 1, "value")}, " +
            $"but there are {Words.Count(leastFields, "column name")}. " +
            (row.Fields < leastFields ? "Complete the line or remove it." : $"Put quotes around any value that contains a {delimiter}."));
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
