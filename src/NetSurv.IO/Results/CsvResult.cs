using System.Buffers;
using System.Text;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>A table as comma-separated values (RFC 4180).</summary>
internal static class CsvResult
{
    /// <summary>A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.</summary>
    public const string FormulaStarts = "=+-@\t\r";

    private const int BlocksAtOnce = 16;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static void Write(ResultTable table, StreamWriter writer)
    {
        if (table.Rows is IColumnBlocks blocks)
        {
            Write(table with { Rows = [] }, writer);
            writer.Flush();
            WriteBlocks(blocks.ConvertColumns(CsvBlock.Format), writer.BaseStream);
            return;
        }
        Span<byte> digits = stackalloc byte[ShortestDigits.MostLength];
        Span<char> letters = stackalloc char[ShortestDigits.MostLength];
        foreach (object?[] row in table.Rows.Prepend([.. table.Columns.Select(column => column.Name)]))
        {
            for (int c = 0; c < row.Length; c++)
            {
                if (c > 0)
                    writer.Write(',');
                if (row[c] is double value && double.IsFinite(value))
                {
                    int length = ShortestDigits.Write(value, digits);
                    Encoding.ASCII.GetChars(digits[..length], letters);
                    writer.Write(letters[..length]);
                }
                else
                {
                    writer.Write(row[c] is string or double[]? Quoted(CellText.Exact(row[c])) : CellText.Exact(row[c]));
                }
            }
            writer.WriteLine();
        }
    }

    public static string Quoted(string text)
    {
        if (text.AsSpan().TrimStart(' ') is [var first, ..] && FormulaStarts.Contains(first, StringComparison.Ordinal))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Some blocks are written while the next are computed.</summary>
    private static void WriteBlocks(IEnumerable<ArraySegment<byte>> blocks, Stream stream)
    {
        void Write(ArraySegment<byte>[] batch)
        {
            foreach (var lines in batch)
            {
                stream.Write(lines);
                ArrayPool<byte>.Shared.Return(lines.Array!);
            }
        }

        var writing = Task.CompletedTask;
        try
        {
            foreach (var batch in blocks.Chunk(BlocksAtOnce))
            {
                writing.GetAwaiter().GetResult();
                writing = Task.Run(() => Write(batch));
            }
        }
        finally
        {
            writing.GetAwaiter().GetResult();
        }
    }
}
