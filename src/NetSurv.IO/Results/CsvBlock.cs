using System.Globalization;
using System.Text;
using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>A table's rows as CSV lines, straight from its columns: the same text as cell by cell, several times sooner.</summary>
internal static class CsvBlock
{
    private const int Decimals = 4;
    private const long Scale = 10_000;

    public static StringBuilder Format(Table block)
    {
        Column[] columns = [.. block.Columns];
        string[][] texts = [.. columns.Select(column => Array.ConvertAll(column.Texts, CsvResult.Quoted))];
        var lines = new StringBuilder();
        Span<char> cell = stackalloc char[32];
        for (int row = 0; row < block.RowCount; row++)
        {
            for (int c = 0; c < columns.Length; c++)
            {
                double value = columns[c].Values[row];
                bool isDate = columns[c].Kind == ColumnKind.Date && Dates.IsValid(value);
                if (columns[c].Kind == ColumnKind.Text && !double.IsNaN(value))
                    lines.Append(texts[c][(int)value]);
                else if (double.IsFinite(value))
                    lines.Append(cell[..(isDate ? Date(value, cell) : Number(value, cell))]);
                lines.Append(c + 1 < columns.Length ? ',' : '\n');
            }
        }
        return lines;
    }

    private static int Date(double days, Span<char> cell) =>
        Dates.FromDays(days).TryFormat(cell, out int length, "O", CultureInfo.InvariantCulture) ? length : 0;

    /// <summary>A number with few decimals needs no search for its shortest form.</summary>
    private static int Number(double value, Span<char> cell)
    {
        long scaled = value is >= 0 and < 1e10 ? (long)(value * Scale + 0.5) : 0;
        if ((double)scaled / Scale != value)
            return value.TryFormat(cell, out int full, default, CultureInfo.InvariantCulture) ? full : 0;
        var (whole, fraction) = Math.DivRem(scaled, Scale);
        whole.TryFormat(cell, out int length, default, CultureInfo.InvariantCulture);
        if (fraction == 0)
            return length;

        // The leading 1 keeps the fraction's zeros, and then gives its place to the point.
        (Scale + fraction).TryFormat(cell[length..], out _, default, CultureInfo.InvariantCulture);
        cell[length] = '.';
        return cell[..(length + 1 + Decimals)].TrimEnd('0').Length;
    }
}
