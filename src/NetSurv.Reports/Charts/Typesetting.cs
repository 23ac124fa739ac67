using System.Globalization;
using System.Text;
using NetSurv.Results;

namespace NetSurv.Reports.Charts;

/// <summary>Measures and breaks text without loading a font. Text gets the room that it needs in the widest common font.</summary>
internal static class Typesetting
{
    public const string Fonts = "Helvetica, Arial, 'Liberation Sans', sans-serif";
    public const double Size = 13;
    public const double LineHeight = 17;

    public static double Width(string text, bool bold = false)
    {
        double sum = 0;
        foreach (var letter in CellText.Harmless(text).EnumerateRunes())
            sum += LetterWidths.Of(letter, bold);
        return sum * Size / 100;
    }

    /// <summary>Breaks at spaces where it can. What does not fit in the lines allowed ends in an ellipsis.</summary>
    public static List<string> Wrap(string text, double width, bool bold = false, int mostLines = 6)
    {
        List<string> lines = [];
        for (string rest = text.Trim(); rest.Length > 0;)
        {
            int fits = Fitting(rest, width, bold);
            if (fits < rest.Length && lines.Count == mostLines - 1)
                return [.. lines, rest[..Fitting(rest, width - Width("…", bold), bold)] + "…"];
            int cut = fits < rest.Length ? BreakBefore(rest, fits) : fits;
            lines.Add(rest[..cut]);
            rest = rest[cut..].TrimStart();
        }
        return lines;
    }

    /// <summary>The text on one line, ending in an ellipsis if it is too long.</summary>
    public static string Shorten(string text, double width) => Wrap(text, width, mostLines: 1).FirstOrDefault("");

    /// <summary>A number on an axis: 0.25, 1,000, with a true minus sign.</summary>
    public static string Number(double value, int? decimals = null)
    {
        string format = IsExtreme(value) ? "0.########e0" : decimals is { } count ? $"N{count}" : "#,0.########";
        return (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    /// <summary>A ratio or other estimate, with two decimals where that shows it well.</summary>
    public static string Estimate(double value, int decimals = 2) => Math.Abs(value) switch
    {
        _ when IsExtreme(value) => Number(double.Parse(Words.Number(value, 3), CultureInfo.InvariantCulture)),
        >= 100 => Number(value, 0),
        > 0 and < 0.1 => Number(value, Math.Max(decimals, 1 - Exponent(value))),
        _ => Number(value, decimals),
    };

    /// <summary>"1.48 (1.29 to 1.70)". Close to 1, a ratio gets the decimals that tell its limits apart.</summary>
    public static string Interval(double value, double lower, double upper)
    {
        if (!double.IsFinite(upper - lower) || upper == lower)
            return Estimate(value);
        int decimals = Math.Clamp(-Exponent((upper - lower) / 3), 2, 6);
        return $"{Estimate(value, decimals)} ({Estimate(lower, decimals)} to {Estimate(upper, decimals)})";
    }

    private static bool IsExtreme(double value) => Math.Abs(value) is (> 0 and < 1e-5) or >= 1e8;

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));

    /// <summary>Before a remark in brackets that would be cut in two; else at the last space; else within the word.</summary>
    private static int BreakBefore(string text, int limit)
    {
        int remark = text.LastIndexOf(" (", limit, StringComparison.Ordinal);
        if (remark > 0 && text.IndexOf(')', remark) >= limit)
            return remark;
        int space = text.LastIndexOf(' ', limit);
        return space > 0 ? space : limit;
    }

    /// <summary>How much of the text fits: at least one character, and never half of one.</summary>
    private static int Fitting(string text, double width, bool bold)
    {
        int length = 0;
        foreach (Rune letter in text.EnumerateRunes())
        {
            width -= Width(letter.ToString(), bold);
            if (width < -1e-6 && length > 0)
                break;
            length += letter.Utf16SequenceLength;
        }
        return length;
    }
}
