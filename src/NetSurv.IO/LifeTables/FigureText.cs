using System.Text.RegularExpressions;

namespace NetSurv.IO;

/// <summary>Figures as statistics offices print them: with flags such as "0.0123 e", and with signs for "not available".</summary>
internal static partial class FigureText
{
    /// <summary>The figure; NaN for a sign that there is none; null for any other text.</summary>
    public static double? Parse(string text, char decimalMark)
    {
        string figure = WithoutFlags(text);
        bool isMissing = figure is "." or ".." or "..." or "\u2026" or ":" or "-" or "\u2013" or "\u2014" or "x" or "X"
            or "#N/A" or "#DIV/0!" or "#NUM!" || TypedText.IsMissingNumber(figure);
        return isMissing ? double.NaN : NumberText.Parse(figure, decimalMark);
    }

    /// <summary>The decimal mark that most cells prove, or null if none proves either.</summary>
    public static char? DecimalMarkOf(IEnumerable<string> cells)
    {
        var proofs = cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')).Select(cell => NumberText.Proves(WithoutFlags(cell)));
        return proofs.Where(mark => mark is not null).GroupBy(mark => mark).MaxBy(same => same.Count())?.Key;
    }

    private static string WithoutFlags(string text) => text is [.., >= '0' and <= '9'] ? text : Flags().Replace(text, "");

    /// <summary>Eurostat's letters for estimated, provisional, break in series and so on; or asterisks.</summary>
    [GeneratedRegex(@"(?<=[0-9:])( +[bcdefinprsuz]{1,3}| *\([bcdefinprsuz]{1,3}\)| *\*+)\z")]
    private static partial Regex Flags();
}
