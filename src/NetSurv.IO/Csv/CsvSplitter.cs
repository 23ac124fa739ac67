using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetSurv.IO;

/// <summary>One row of a block. Its field i lies strictly between bounds First + i and First + i + 1.</summary>
/// <param name="First">Its first bound.</param>
/// <param name="Fields">Its number of fields.</param>
/// <param name="Line">The line ends before it in the block.</param>
internal readonly record struct CsvRow(int First, int Fields, int Line);

/// <summary>One thread's buffer: holds a block of text and finds its rows and fields, 64 bytes at a time.</summary>
internal sealed class CsvSplitter(char delimiter)
{
    /// <summary>Vector loads may reach this far to either side of the text.</summary>
    public const int Margin = 96;

    private CsvRow[] rows = new CsvRow[256];
    private int end;

    public byte[] Bytes { get; private set; } = [];

    public int[] Bounds { get; private set; } = [];

    public Span<CsvRow> Rows => rows.AsSpan(0, RowCount);

    public int RowCount { get; private set; }

    /// <summary>The bytes that the complete rows take. Less than was loaded if a quoted cell does not close.</summary>
    public int Consumed { get; private set; }

    /// <summary>The line ends among the bytes consumed.</summary>
    public int Lines { get; private set; }

    public ReadOnlySpan<byte> Text => Bytes.AsSpan(Margin, end - Margin);

    /// <summary>Loads whole lines, adding a line end if the last has none.</summary>
    public void Load(InputFile file, long start, int length)
    {
        if (Bytes.Length < length + 2 * Margin)
            Bytes = GC.AllocateUninitializedArray<byte>(length + length / 8 + 2 * Margin);
        end = Margin + file.Read(start, Bytes.AsSpan(Margin, length));
        if (end > Margin && Bytes[end - 1] is not ((byte)'\n' or (byte)'\r'))
            Bytes[end++] = (byte)'\n';
        Bytes.AsSpan(end, 65).Clear();
    }

    /// <summary>Counts rows and lines only. Without quotes they are the same, and no splitting is needed.</summary>
    public void Count()
    {
        ref byte bytes = ref MemoryMarshal.GetArrayDataReference(Bytes);
        var quotes = Vector256<byte>.Zero;
        int lines = 0;
        for (nuint at = Margin; at < (nuint)end; at += 32)
        {
            var here = Vector256.LoadUnsafe(ref bytes, at);
            var loneReturns = Is(here, '\r') & ~Is(Vector256.LoadUnsafe(ref bytes, at + 1), '\n');
            lines += BitOperations.PopCount((Is(here, '\n') | loneReturns).ExtractMostSignificantBits());
            quotes |= Is(here, '"');
        }
        (RowCount, Lines, Consumed) = (lines, lines, end - Margin);
        if (quotes != Vector256<byte>.Zero)
            Split();
    }

    public void Split()
    {
        // Each byte ends at most one field and starts at most one row.
        if (Bounds.Length < 2 * Bytes.Length)
            Bounds = GC.AllocateUninitializedArray<int>(2 * Bytes.Length);
        byte[] bytes = Bytes;
        int[] bounds = Bounds;
        bool spaced = delimiter == ' ';
        int plain = spaced ? -1 : delimiter, count = 1, first = 0, lines = 0, rowLine = 0;
        bounds[0] = Margin - 1;
        RowCount = 0;
        for (int window = Margin; window < end; window += 64)
        {
            for (ulong marks = Marks(window) | (ulong)Marks(window + 32) << 32; marks != 0; marks &= marks - 1)
            {
                int at = window + BitOperations.TrailingZeroCount(marks);
                int letter = bytes[at];
                if (letter == plain)
                {
                    bounds[count++] = at;
                }
                else if (letter is '\n' or '\r')
                {
                    if (at > bounds[first])
                    {
                        bounds[count++] = at;
                        AddRow(first, count - first - 1, rowLine);
                        (first, rowLine) = (count, ++lines);
                        bounds[count++] = letter == '\r' && bytes[at + 1] == '\n' ? at + 1 : at;
                    }
                }
                else if (letter != '"')
                {
                    if (spaced && at - 1 > bounds[first] && bytes[at - 1] is not ((byte)' ' or (byte)'\t'))
                        bounds[count++] = at;
                }
                else if (at - 1 == bounds[count - 1] || !bytes.AsSpan((bounds[count - 1] + 1)..at).ContainsAnyExcept((byte)' ', (byte)'\t'))
                {
                    (int close, int inside) = CloseQuote(at);
                    lines += inside;
                    if (close - window >= 63)
                    {
                        window = close + 1 - 64;
                        break;
                    }
                    marks &= ulong.MaxValue << (close - window);
                }
            }
        }
        (Consumed, Lines) = (bounds[first] + 1 - Margin, rowLine);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Field(CsvRow row, int field) => Bytes.AsSpan((Bounds[row.First + field] + 1)..Bounds[row.First + field + 1]);

    public string[] Cells(CsvRow row, TextDecoder decoder) =>
        [.. Enumerable.Range(0, row.Fields).Select(field => TypedText.Clean(Decode(Field(row, field), decoder)))];

    public static string Decode(ReadOnlySpan<byte> field, TextDecoder decoder)
    {
        field = field.Trim(" \t"u8);
        return field is [(byte)'"', .. var inside, (byte)'"']
            ? decoder.DecodeUnmarked(inside).Replace("\"\"", "\"", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal)
            : decoder.DecodeUnmarked(field);
    }

    /// <summary>The field without padding and quotes.</summary>
    public static ReadOnlySpan<byte> Bare(ReadOnlySpan<byte> field)
    {
        while (field is [(byte)' ' or (byte)'\t', ..])
            field = field[1..];
        while (field is [.., (byte)' ' or (byte)'\t'])
            field = field[..^1];
        return field is [(byte)'"', .. var inside, (byte)'"'] ? inside : field;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Is(Vector256<byte> bytes, char letter) => Vector256.Equals(bytes, Vector256.Create((byte)letter));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Marks(int at)
    {
        var here = Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(Bytes), (nuint)at);
        return (Is(here, delimiter) | Is(here, '\n') | Is(here, '\r') | Is(here, '"') | Is(here, '\t')).ExtractMostSignificantBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRow(int first, int fields, int line)
    {
        if (RowCount >= rows.Length)
            Array.Resize(ref rows, 4 * RowCount);
        rows[RowCount++] = new(first, fields, line);
    }

    /// <summary>The closing quote and the line ends before it; the end of the text if the cell does not close properly.</summary>
    private (int Close, int Lines) CloseQuote(int open)
    {
        byte[] bytes = Bytes;
        int lines = 0;
        for (int at = open + 1; at < end; at++)
        {
            byte letter = bytes[at];
            if (letter > '"')
                continue;
            lines += letter == '\n' || (letter == '\r' && bytes[at + 1] != '\n') ? 1 : 0;
            if (letter != '"' || bytes[++at] == '"')
                continue;

            // A stray quote must not swallow the rows up to the next one.
            int next = at;
            while (bytes[next] == ' ' && delimiter != ' ')
                next++;
            return lines == 0 || bytes[next] == delimiter || bytes[next] is (byte)'\n' or (byte)'\r' ? (at - 1, lines) : (end, 0);
        }
        return (end, 0);
    }
}
