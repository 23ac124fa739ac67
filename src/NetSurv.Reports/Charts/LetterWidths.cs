using System.Globalization;
using System.Text;

namespace NetSurv.Reports.Charts;

/// <summary>
/// The room that a character needs, in hundredths of an em. The reader's machine chooses the font, so each character has its greatest
/// width in Helvetica (as in Arial and Liberation Sans), DejaVu Sans and Verdana. The last two are the widest common sans-serif fonts.
/// </summary>
internal static class LetterWidths
{
    private const int FirstEastAsian = 0x2E80;

    /// <summary>The widest small letters of the Latin, Greek and Cyrillic alphabets, outside ASCII.</summary>
    private const string WideLetters = "æœωжмфшщыюљњ";

    /// <summary>From the space to the tilde.</summary>
    private static ReadOnlySpan<byte> Regular =>
    [
        35, 40, 46, 84, 64, 108, 78, 28, 46, 46, 64, 84, 37, 46, 37, 46, 64, 64, 64, 64, 64, 64, 64, 64,
        64, 64, 46, 46, 84, 84, 84, 56, 102, 69, 69, 72, 77, 67, 61, 78, 75, 42, 50, 70, 56, 87, 75, 79,
        67, 79, 72, 69, 62, 73, 69, 99, 69, 67, 69, 46, 46, 46, 84, 64, 64, 62, 64, 55, 64, 62, 36, 64,
        64, 28, 35, 59, 28, 98, 64, 61, 64, 64, 43, 52, 40, 64, 59, 82, 59, 59, 53, 64, 46, 64, 84,
    ];

    private static ReadOnlySpan<byte> Bold =>
    [
        35, 46, 59, 87, 71, 127, 88, 33, 55, 55, 71, 87, 38, 48, 38, 69, 71, 71, 71, 71, 71, 71, 71, 71,
        71, 71, 40, 40, 87, 87, 87, 62, 102, 78, 77, 74, 83, 69, 69, 82, 84, 55, 56, 78, 64, 100, 85, 85,
        74, 85, 78, 72, 69, 82, 78, 113, 77, 74, 73, 55, 69, 55, 87, 71, 71, 68, 72, 60, 72, 68, 44, 72,
        71, 35, 41, 67, 35, 106, 71, 69, 72, 72, 50, 60, 48, 71, 65, 98, 67, 65, 60, 71, 55, 71, 87,
    ];

    public static double Of(Rune letter, bool bold)
    {
        if (letter.Value is >= ' ' and <= '~')
            return (bold ? Bold : Regular)[letter.Value - ' '];
        return OutsideAscii(letter) * (bold ? 1.13 : 1);
    }

    /// <summary>Generous for each class of character, so that a word of them has room.</summary>
    private static int OutsideAscii(Rune letter) => Rune.GetUnicodeCategory(letter) switch
    {
        _ when letter.Value >= FirstEastAsian => 105,
        UnicodeCategory.LowercaseLetter when !WideLetters.Contains(letter.ToString(), StringComparison.Ordinal) => 68,
        UnicodeCategory.MathSymbol => 84,
        _ => 100,
    };
}
