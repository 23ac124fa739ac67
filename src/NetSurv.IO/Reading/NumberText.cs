using System.Globalization;

namespace NetSurv.IO;

/// <summary>Numbers in any of the usual spellings: 1234.5, 1,234.5, 1.234,5, 1 234,5, 1'234.5, 1.2345E+03.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;

    /// <summary>The value under one decimal mark, or null if the text is not a finite number under it.</summary>
    public static double? Parse(string text, char mark)
    {
        if (text is not [(>= '0' and <= '9') or '-' or '+' or '.' or ',' or '\u2212', ..] || text.Length > LongestNumber)
            return null;
        Span<char> plain = stackalloc char[text.Length];
        int length = 0, run = 0, groups = 0;
        bool whole = true;
        foreach (char letter in text)
        {
            if (letter != mark && letter is ',' or '.' or ' ' or '\'' or '\u00a0' or '\u202f' or '\u2009' or '\u2019')
            {
                if (!whole || (groups == 0 ? run is < 1 or > 3 || plain[length - run] == '0' : run != 3))
                    return null;
                (groups, run) = (groups + 1, 0);
                continue;
            }
            if (char.IsAsciiDigit(letter))
                run += whole ? 1 : 0;
            else if (length > 0 || letter == mark)
                whole = false;
            plain[length++] = letter == mark ? '.' : letter == '\u2212' ? '-' : letter;
        }
        const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return (groups == 0 || run == 3) && double.TryParse(plain[..length], Style, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
    }

    /// <summary>The only decimal mark under which the text is a number; null if it is one under both or neither.</summary>
    public static char? Proves(string text) => (Parse(text, '.'), Parse(text, ',')) switch
    {
        (not null, null) => '.',
        (null, not null) => ',',
        _ => null,
    };
}

/// <summary>What a file's first rows say about its decimal mark. A column's own cells overrule it.</summary>
/// <param name="Parsed">The mark under which the reader has turned cells into numbers already, if any.</param>
/// <param name="Likely">The mark to use for 1,234 and 1.234 alike.</param>
/// <param name="TrustsPoints">Whether, failing that, the point in 1.234 is decimal.</param>
internal readonly record struct DecimalStyle(char? Parsed, char? Likely, bool TrustsPoints)
{
    public static DecimalStyle Of(IEnumerable<string> sample, char delimiter, ReadOptions options)
    {
        if (options.DecimalMark is { } given)
            return new(given, given, true);
        return sample.Where(cell => cell.AsSpan().ContainsAny('.', ',')).Select(NumberText.Proves).OfType<char>().Distinct()
            .ToArray() switch
        {
            // Between commas, a cell such as 1,2 may as well be a list.
            [','] when delimiter == ',' => new(',', null, false),
            [var mark] => new(mark, mark, true),
            [] when delimiter != ';' => new('.', null, true),
            _ => delimiter == ',' ? new('.', null, true) : new(null, null, false),
        };
    }
}
