namespace NetSurv.IO;

/// <summary>A stretch of whole rows.</summary>
/// <param name="Start">Its offset in the file.</param>
/// <param name="Length">Its bytes.</param>
/// <param name="Line">The number of its first line.</param>
/// <param name="Rows">Its rows, empty ones included.</param>
internal readonly record struct CsvStretch(long Start, int Length, long Line, int Rows);

/// <summary>
/// The first pass: cuts a file into blocks at line ends and counts their rows in parallel. Each block is assumed to start
/// outside quotes; where the block before shows that it does not, the cut moves back and the block is counted again.
/// </summary>
internal static class CsvBlocks
{
    public const int UsualSize = 1 << 18;

    public static List<CsvStretch> Cut(ReadJob job, InputFile file, CsvLayout layout, long end, int size)
    {
        var cuts = LineStarts(file, layout.DataStart, end, size);
        var counts = new (int Rows, int Lines, int Consumed)[cuts.Count - 1];
        (int, int, int) Count(CsvSplitter splitter, long from, long to)
        {
            splitter.Load(file, from, (int)(to - from));
            splitter.Count();
            return (splitter.RowCount, splitter.Lines, (int)Math.Min(splitter.Consumed, to - from));
        }

        job.Run.For(counts.Length, () => new CsvSplitter(layout.Delimiter),
            (i, splitter) => counts[i] = Count(splitter, cuts[i], cuts[i + 1]), "Counting rows");

        List<CsvStretch> blocks = [];
        var again = new CsvSplitter(layout.Delimiter);
        long start = layout.DataStart, line = layout.DataLine;
        for (int i = 0; i < counts.Length; i++)
        {
            var (rows, lines, consumed) = start == cuts[i] ? counts[i] : Count(again, start, cuts[i + 1]);
            blocks.Add(new(start, consumed, line, rows));
            (start, line) = (start + consumed, line + lines);
            if (cuts[i + 1] - start > (i == counts.Length - 1 ? 0 : Limits.LineBytes))
                throw OpenQuote(file, line);
        }
        CheckLength(file, end > start ? Limits.LineBytes + 1 : 0, line - 1);
        return blocks;
    }

    public static void CheckLength(InputFile file, long bytes, long line)
    {
        if (bytes > Limits.LineBytes)
        {
            throw new InputException(
                Code.DamagedFile, $"{file.Name}, {Mention.Line(line)} is longer than the limit of {Words.Count(Limits.LineBytes)} bytes. " +
                "Check that this is a data file, with one row on each line.");
        }
    }

    public static InputException OpenQuote(InputFile file, long line) =>
        new(
            Code.DamagedFile,
            $"{file.Name}, {Mention.Line(line)} opens a quotation mark (\") that does not close at the end of a cell. " +
                "Remove it or close it.");

    /// <summary>Stops short of the end at a line that is too long, with a last cut inside that line.</summary>
    private static List<long> LineStarts(InputFile file, long start, long end, int size)
    {
        List<long> cuts = [start];
        Span<byte> window = stackalloc byte[513];
        for (long at = start + size; at < end - 1;)
        {
            var bytes = window[..file.Read(at, window)];
            int found = bytes[..^1].IndexOfAny((byte)'\n', (byte)'\r');
            at += found < 0 ? bytes.Length - 1 : found + (bytes[found..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
            if (at - cuts[^1] > size + Limits.LineBytes)
                return [.. cuts, cuts[^1] + size + 1];
            if (found < 0 || at >= end)
                continue;
            cuts.Add(at);
            at += size;
        }
        return end > cuts[^1] ? [.. cuts, end] : cuts;
    }
}
