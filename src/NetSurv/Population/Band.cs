using System.Globalization;
using System.Text.RegularExpressions;

namespace NetSurv.Population;

/// <summary>Whole ages or years, as life tables label them: 70, 1-4, 110+, &lt;1, Y_GE85, 5 bis unter 10 Jahre, 2017/19.</summary>
/// <param name="First">The first age or year.</param>
/// <param name="Last">The last one, where the label gives it.</param>
/// <param name="IsOpen">Whether the label says that it has no end.</param>
internal readonly partial record struct Band(int First, int? Last = null, bool IsOpen = false)
{
    public const int OldestAge = 150;

    private const int LongestLabel = 60;

    public bool IsAge => First is >= 0 and <= OldestAge;

    public bool IsYear => First is >= 1700 and <= 2200;

    /// <summary>Reduces the label to a shape such as "#-#", in which # is a number, and reads that.</summary>
    public static Band? Parse(string label)
    {
        if (label.Length > LongestLabel || !label.AsSpan().ContainsAnyInRange('0', '9'))
            return null;

        // Statistics offices write a code with its label as "Y1:1 year".
        string text = label is ['Y', ..] ? label.Split(':')[0] : label;
        string[] tokens = [.. Token().Matches(PlainText.Fold(text).Replace("UND ALTER", "+", StringComparison.Ordinal))
            .Select(match => match.Value)];
        string shape = string.Concat(tokens.Select(SymbolOf));
        int[] numbers = [.. tokens.Where(token => SymbolOf(token) == "#").Select(token => int.Parse(token, CultureInfo.InvariantCulture))];
        return shape switch
        {
            "#" => new(numbers[0]),
            "#+" or "+#" or "#-" or "#-+" => new(numbers[0], IsOpen: true),
            "<#" => Between(0, numbers[0] - 1),
            "#-#" or "##" => Between(numbers[0], numbers[1]),
            "#-<#" => Between(numbers[0], numbers[1] - 1),
            _ => null,
        };
    }

    /// <summary>The last year of a period may lack its century.</summary>
    private static Band? Between(int first, int last)
    {
        if (first >= 1000 && last < 100)
            last += first / 100 * 100 + (last < first % 100 ? 100 : 0);
        return last >= first ? new(first, last) : null;
    }

    private static string SymbolOf(string token) => token switch
    {
        { Length: <= 4 } when token.All(char.IsAsciiDigit) => "#",
        "-" or "\u2013" or "\u2014" or "\u2212" or "/" or "TO" or "T" or "BIS" or "A" or "TOT" or "TILL" or "TIL" or "DO" => "-",
        "<" or "LT" or "AGELT" or "UNDER" or "LESS" or "UNTER" or "MOINS" or "MENOS" or "MENOR" or "MENO" => "<",
        "+" or ">=" or "\u2265" or "GE" or "PLUS" or "OVER" or "OLDER" or "MORE" or "ABOVE" or "MEHR" or "DARUBER"
            or "MAS" or "MAIS" or "PIU" or "OLTRE" or "OUDER" or "MEER" or "ELDRE" or "ALDRE" or "DEROVER" or "WIECEJ" => "+",
        "X" or "Y" or "AGE" or "AGED" or "AGES" or "YEAR" or "YEARS" or "YR" or "YRS" or "OLD" or "AND" or "OR" or "THAN" or "FROM"
            or "ALT" or "ALTER" or "JAHR" or "JAHRE" or "JAHREN" or "UND" or "AN" or "ANS" or "ET" or "OU" or "DE" or "ANO" or "ANOS"
            or "ANNO" or "ANNI" or "E" or "O" or "DI" or "JAAR" or "OF" or "EN" or "AR" or "OG" or "OCH" or "ELLER" or "LAT" or "I" => "",
        _ => "?",
    };

    /// <summary>A decimal, which no band has; a number; a word; or a sign. Brackets, dots and asterisks are passed over.</summary>
    [GeneratedRegex(@"[0-9]+[.,][0-9]{1,3}(?![0-9)])|[0-9]+|\p{L}+|>=|[^\s_.,*()\[\]]")]
    private static partial Regex Token();
}
