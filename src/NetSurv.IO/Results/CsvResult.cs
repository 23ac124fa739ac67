using System.Buffers;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>A table as comma-separated values (RFC 4180).</summary>
internal static class CsvResult
{
    /// <summary>A spreadsheet runs a cell that starts with one of these, unless an apostrophe comes first.</summary>
    public const string FormulaStarts = "=+-@\t\r";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static void Write(ResultTable table, TextWriter writer)
    {
        if (table.Rows is IColumnBlocks blocks)
        {
            Write(table with { Rows = [] }, writer);
            foreach (var lines in blocks.ConvertColumns(CsvBlock.Format))
            {
                writer.Write(lines.AsSpan());
                ArrayPool<char>.Shared.Return(lines.Array!);
            }
            return;
        }
        Span<char> digits = stackalloc char[ShortestDigits.MostLength];
        foreach (object?[] row in table.Rows.Prepend([.. table.Columns.Select(column => column.Name)]))
        {
            for (int c = 0; c < row.Length; c++)
            {
                if (c > 0)
                    writer.Write(',');
                if (row[c] is double value && double.IsFinite(value))
                    writer.Write(digits[..ShortestDigits.Write(value, digits)]);
                else
                    writer.Write(row[c] is string or double[]? Quoted(CellText.Exact(row[c])) : CellText.Exact(row[c]));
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
}
