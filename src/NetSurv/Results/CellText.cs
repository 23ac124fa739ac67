using System.Globalization;
using System.Text;
using NetSurv.Data;

namespace NetSurv.Results;

/// <summary>Turns one column's cells into text for people, with the same number of decimals all the way down.</summary>
internal sealed class CellText
{
    private const int Digits = 6;
    private const int MostDecimals = 8;
    private const double Huge = 1e12;

    private readonly ResultColumn column;
    private readonly int decimals;
    private readonly string fixedFormat;
    private readonly bool roundsSample;

    /// <summary>Chooses the decimals from a sample of the cells: six digits of the largest, and three of the smallest.</summary>
    public CellText(ResultColumn column, IEnumerable<object?> sample)
    {
        this.column = column;
        int needed = 0, forLargest = int.MaxValue, forSmallest = 0;
        foreach (object? cell in sample)
        {
            IsNumeric |= cell is double or int or long && Label(cell) is null;
            if (cell is not double value || value == 0 || !(Math.Abs(value) < Huge))
                continue;
            needed = Math.Max(needed, DecimalsNeeded(value));
            forLargest = Math.Min(forLargest, DecimalsFor(value, Digits));
            if (DecimalsFor(value, 3) <= MostDecimals)
                forSmallest = Math.Max(forSmallest, DecimalsFor(value, 3));
        }
        decimals = Math.Min(Math.Min(needed, MostDecimals), Math.Max(forLargest, forSmallest));
        roundsSample = decimals < needed;
        fixedFormat = "F" + decimals.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Whether the column shows numbers, which are aligned on the right.</summary>
    public bool IsNumeric { get; }

    public string Heading => Harmless(column.Heading ?? column.Name);

    /// <summary>The cell as people read it; empty if it is missing.</summary>
    public string Of(object? cell) => Label(cell) is { } label ? Harmless(label) : cell switch
    {
        double value => Number(value),
        int or long when column.Format is not null => ((IFormattable)cell).ToString(column.Format, CultureInfo.InvariantCulture),
        bool yes => yes ? "yes" : "no",
        double[] values => string.Join(' ', values.Select(value => column.Format is null ? Significant(value) : Number(value))),
        _ => Harmless(Exact(cell)),
    };

    /// <summary>The cell as programs read it: full precision, and codes in place of labels.</summary>
    public static string Exact(object? cell) => cell switch
    {
        null => "",
        string text => text,
        double value => double.IsFinite(value) ? Words.Exact(value) : "",
        bool yes => yes ? "true" : "false",
        DateOnly date => Dates.Format(Dates.ToDays(date)),
        double[] values => string.Join(' ', values.Select(Words.Exact)),
        int or long => ((IFormattable)cell).ToString(null, CultureInfo.InvariantCulture),
        _ => throw new ArgumentException($"A result cell cannot be a {cell.GetType().Name}.", nameof(cell)),
    };

    /// <summary>The text with its control characters spelt out, so that it cannot steer a terminal or reorder a line.</summary>
    public static string Harmless(string text, bool keepLineBreaks = false)
    {
        if (!text.Any(IsControl))
            return text;
        var safe = new StringBuilder();
        foreach (char letter in text)
        {
            if (!IsControl(letter) || (keepLineBreaks && letter == '\n'))
                safe.Append(letter);
            else if (letter is '\t' or '\n' or '\r')
                safe.Append(' ');
            else
                safe.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}");
        }
        return safe.ToString();
    }

    private static bool IsControl(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    private string? Label(object? cell) => column.Labels is null ? null : cell switch
    {
        double value => column.Labels.GetValueOrDefault(value),
        int value => column.Labels.GetValueOrDefault(value),
        long value => column.Labels.GetValueOrDefault(value),
        _ => null,
    };

    private string Number(double value)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "" : value > 0 ? "inf" : "-inf";
        if (Math.Abs(value) >= Huge)
            return Significant(value);
        if (column.Format is not null)
            return (value + 0.0).ToString(column.Format, CultureInfo.InvariantCulture);
        bool fits = value == 0 || DecimalsNeeded(value) <= decimals || (roundsSample && DecimalsFor(value, 3) <= decimals);
        return fits ? (value + 0.0).ToString(fixedFormat, CultureInfo.InvariantCulture) : Significant(value);
    }

    private static string Significant(double value) => Words.Number(value, Digits).Replace('E', 'e');

    private static int DecimalsFor(double value, int digits) => Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))));

    /// <summary>The decimals of six significant digits, without the zeros at their end.</summary>
    private static int DecimalsNeeded(double value)
    {
        int decimals = DecimalsFor(value, Digits);
        if (decimals > 2 * MostDecimals)
            return decimals;
        for (long digits = (long)Math.Round(value * Math.Pow(10, decimals)); decimals > 0 && digits % 10 == 0; digits /= 10)
            decimals--;
        return decimals;
    }
}
