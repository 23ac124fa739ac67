using System.Globalization;

namespace NetSurv.Population;

/// <summary>Whole ages or years, as life tables label them: 70, 1-4, 110+, &lt;1, 2017-2019.</summary>
/// <param name="First">The first age or year.</param>
/// <param name="Last">The last one, where the label gives it.</param>
internal readonly record struct Band(int First, int? Last = null)
{
    private static readonly string[] Fillers = ["AGED", "AGES", "AGE", "YEARS", "YEAR", "YRS", "OLD", "Y", "_", " ", "\u00a0", "[", "]"];

    public static Band? Parse(string label)
    {
        if (label.Length > 40)
            return null;
        string text = label.ToUpperInvariant().Replace("OLDER", "OVER", StringComparison.Ordinal);
        foreach (string filler in Fillers)
            text = text.Replace(filler, "", StringComparison.Ordinal);
        int start = text.AsSpan().IndexOfAnyInRange('0', '9');
        if (start < 0 || Leading(text[start..], out string rest) is not { } first)
            return null;
        if (text[..start] is "<" or "UNDER" or "LESSTHAN" or "LT")
            return rest is "" && first > 0 ? new(0, first - 1) : null;
        if (text[..start] is not ("" or "X" or ">=" or "GE" or "\u2265"))
            return null;
        if (rest is "" or "+" or "ANDOVER" or "OROVER" or "ORMORE" or "ANDABOVE" or "PLUS")
            return new(first);
        int dash = rest.StartsWith("TO", StringComparison.Ordinal) ? 2 : rest[0] is '-' or '\u2013' or '\u2014' or '/' ? 1 : 0;
        if (dash == 0 || Leading(rest[dash..], out rest) is not { } last || rest is not "")
            return null;
        if (first >= 1000 && last < 100)
            last += first / 100 * 100 + (last < first % 100 ? 100 : 0);
        return last >= first ? new(first, last) : null;
    }

    private static int? Leading(string text, out string rest)
    {
        int digits = text.AsSpan().IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;
        rest = text[digits..];
        return digits is >= 1 and <= 4 ? int.Parse(text.AsSpan(0, digits), CultureInfo.InvariantCulture) : null;
    }
}
