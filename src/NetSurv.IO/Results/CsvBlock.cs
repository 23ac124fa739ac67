using System.Buffers;
using System.Globalization;
using System.Text;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>A block of rows as CSV lines in UTF-8, straight from its columns: the same text as cell by cell, much sooner.</summary>
internal static class CsvBlock
{
    /// <summary>The lines are in an array from the shared pool, which the caller returns.</summary>
    public static ArraySegment<byte> Format(Column[] columns)
    {
        var quoted = Array.ConvertAll(columns, column => new byte[]?[column.Texts.Length <= column.Length ? column.Texts.Length : 0]);
        byte[] lines = ArrayPool<byte>.Shared.Rent(columns[0].Length * columns.Length * 16);
        int length = 0;
        for (int row = 0; row < columns[0].Length; row++)
        {
            for (int c = 0; c < columns.Length; c++)
            {
                var column = columns[c];
                double value = column.Values[row];
                byte[]? text = column.Kind == ColumnKind.Text && !double.IsNaN(value) ? Text(column, (int)value, quoted[c]) : null;
                int room = (text?.Length ?? ShortestDigits.MostLength) + 1;
                if (length + room > lines.Length)
                    lines = Larger(lines, length + room);

                var cell = lines.AsSpan(length);
                text?.CopyTo(cell);
                if (text is not null)
                    length += text.Length;
                else if (column.Kind == ColumnKind.Date && Dates.IsValid(value))
                    length += Date(value, cell);
                else if (double.IsFinite(value))
                    length += ShortestDigits.Write(value, cell);
                lines[length++] = (byte)(c + 1 < columns.Length ? ',' : '\n');
            }
        }
        return new(lines, 0, length);
    }

    /// <summary>Each text is quoted once, unless the column knows more texts than this block has rows, as an identifier does.</summary>
    private static byte[] Text(Column column, int code, byte[]?[] quoted) =>
        quoted.Length == 0 ? Encoded(column.Texts[code]) : quoted[code] ??= Encoded(column.Texts[code]);

    private static byte[] Encoded(string text) => Encoding.UTF8.GetBytes(CsvResult.Quoted(text));

    private static byte[] Larger(byte[] lines, int needed)
    {
        byte[] larger = ArrayPool<byte>.Shared.Rent(2 * needed);
        lines.CopyTo(larger, 0);
        ArrayPool<byte>.Shared.Return(lines);
        return larger;
    }

    private static int Date(double days, Span<byte> cell) =>
        Dates.FromDays(days).TryFormat(cell, out int length, "O", CultureInfo.InvariantCulture) ? length : 0;
}
