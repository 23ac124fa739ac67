using System.Text;

namespace NetSurv.IO;

/// <summary>What the first rows of a text file show: its delimiter, titles, column names and decimal mark.</summary>
internal sealed record CsvLayout(char Delimiter, string[][] Titles, string[] Names, long DataStart, int DataLine)
{
    /// <summary>In order of trust: a semicolon file with decimal commas splits evenly at its commas too.</summary>
    private const string Delimiters = "\t;|, ";

    public DecimalStyle Decimals { get; private init; }

    /// <summary>The rows of the sample that are as wide as the header.</summary>
    private int Agreeing { get; init; }

    /// <summary>Whether most rows have several fields, as they do under the right delimiter.</summary>
    private bool Divides { get; init; }

    public static CsvLayout Detect(ReadJob job, TextFile text)
    {
        var file = text.Content;
        byte[] sample = text.Sample();

        // Excel's own hint, on a line of its own.
        char? declared = sample is [_, _, _, _, var letter, (byte)'\r' or (byte)'\n', ..]
            && Ascii.EqualsIgnoreCase(sample.AsSpan(0, 4), "sep="u8)
            ? (char)letter
            : null;
        CsvLayout? Try(char delimiter) => TryDelimiter(job, file, text.Start, sample.Length, delimiter, skip: declared is null ? 0 : 1);

        CsvLayout? best = null;
        foreach (char delimiter in Delimiters.Where(
            delimiter => declared is null ? sample.Contains((byte)delimiter) : delimiter == declared))
        {
            // Spaces are the last resort: for when nothing else divides the rows, or a decimal comma has.
            if (delimiter == ' ' && best is not null && !best.Names.Any(name => name is [>= '0' and <= '9', ..]))
                break;
            if (Try(delimiter) is { Divides: true } layout && (best is null || layout.Rank.CompareTo(best.Rank) > 0))
                best = layout;
        }
        best ??= Try(',') ?? throw (sample.Contains((byte)'"') && sample.Any(letter => char.IsAsciiLetterOrDigit((char)letter))
            ? CsvBlocks.OpenQuote(file, 1)
            : new InputException(Code.NoRows, $"{file.Name} is empty."));
        HeaderRow.Check($"{file.Name}, {Mention.Line(best.DataLine - 1)}", best.Names);
        return best;
    }

    private (bool, int) Rank => (HeaderRow.IsNamed(Names), Agreeing);

    private static CsvLayout? TryDelimiter(ReadJob job, InputFile file, long start, int length, char delimiter, int skip)
    {
        var splitter = new CsvSplitter(delimiter);
        splitter.Load(file, start, length);
        splitter.Split();
        List<string[]> rows = [];
        List<int> positions = [];

        // Trial splits and columns that nobody uses must not raise the note about encodings.
        var decoder = new TextDecoder(null);
        bool Enough(int cells) => rows.Count == HeaderRow.SampleRows || (cells >= Limits.Columns && rows.Count >= 4);
        for (int r = skip, cells = 0; r < splitter.RowCount && !Enough(cells); r++)
        {
            var row = splitter.Rows[r];
            CsvBlocks.CheckLength(file, splitter.Bounds[row.First + row.Fields] - splitter.Bounds[row.First] - 1, row.Line + 1);
            if (delimiter != ' ')
                job.CheckWidth(row.Fields);
            string[] texts = splitter.Cells(row, decoder);
            if (HeaderRow.Filled(texts) == 0)
                continue;
            rows.Add(delimiter == ' ' && texts is [.. var before, ""] ? before : texts);
            positions.Add(r);
            cells += row.Fields;
        }
        if (rows.Count == 0)
            return null;

        int header = HeaderRow.Find(rows), next = positions[header] + 1;
        var values = rows[(header + 1)..];
        string[] names = rows[header];
        if (names.Any(name => !Ascii.IsValid(name)))
            splitter.Cells(splitter.Rows[positions[header]], job.Decoder);

        // R's write.table gives each row a quoted number, and the header no name for it.
        bool IsQuotedNumber(int field) =>
            splitter.Field(splitter.Rows[positions[header + 1]], field) is [(byte)'"', >= (byte)'0' and <= (byte)'9', ..];
        if (values.Count > 0 && values.TrueForAll(row => row.Length == names.Length + 1) && IsQuotedNumber(0) && !IsQuotedNumber(1))
            names = ["", .. names];
        var (offset, line) = next < splitter.RowCount
            ? (splitter.Bounds[splitter.Rows[next].First] + 1 - CsvSplitter.Margin, splitter.Rows[next].Line)
            : (Math.Min(splitter.Consumed, length), splitter.Lines);
        return new(delimiter, [.. rows[..header]], names, start + offset, line + 1)
        {
            Decimals = DecimalStyle.Of(values.SelectMany(row => row), delimiter, job.Options),
            Agreeing = values.Count(row => row.Length == names.Length),
            Divides = names.Length > 1 && 2 * values.Count(row => row.Length > 1) >= values.Count,
        };
    }
}
