using System.Buffers;
using System.Globalization;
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
        if (table.Rows is TableBlocks blocks)
        {
            Write(table with { Rows = [] }, writer);
            foreach (var lines in blocks.Convert(CsvBlock.Format))
                writer.Write(lines);
            return;
        }
        Span<char> digits = stackalloc char[32];
        foreach (object?[] row in table.Rows.Prepend([.. table.Columns.Select(column => column.Name)]))
        {
            for (int c = 0; c < row.Length; c++)
            {
                if (c > 0)
                    writer.Write(',');
                if (row[c] is double value && double.IsFinite(value))
                    writer.Write(Digits(value, digits));
                else
                    writer.Write(row[c] is string or double[]? Quoted(CellText.Exact(row[c])) : CellText.Exact(row[c]));
            }
            writer.WriteLine();
        }
    }

    private static Span<char> Digits(double value, Span<char> buffer) =>
        (value + 0.0).TryFormat(buffer, out int length, default, CultureInfo.InvariantCulture) ? buffer[..length] : [];

    public static string Quoted(string text)
    {
        if (text.AsSpan().TrimStart(' ') is [var first, ..] && FormulaStarts.Contains(first, StringComparison.Ordinal))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
