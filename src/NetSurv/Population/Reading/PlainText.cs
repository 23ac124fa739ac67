namespace NetSurv.Population;

/// <summary>Headings reduced to what tells them apart: no letter case, accents or punctuation.</summary>
internal static class PlainText
{
    private const string Accented = "ÀÁÂÃÄÅĄÇĆČĎÈÉÊËĘĚÌÍÎÏŁÑŃŇÒÓÔÕÖØŐŘŚŠŤÙÚÛÜŮŰÝŹŻŽ";
    private const string Unaccented = "AAAAAAACCCDEEEEEEIIIILNNNOOOOOOORSSTUUUUUUYZZZ";

    /// <summary>In upper case and without accents: Männer is MANNER.</summary>
    public static string Fold(string text) =>
        string.Concat(text.ToUpperInvariant().Replace("Æ", "AE", StringComparison.Ordinal).Select(WithoutAccent));

    /// <summary>The folded letters and digits, so that _age is AGE and q(x) is QX.</summary>
    public static string Squeeze(string text) => string.Concat(Fold(text).Where(char.IsLetterOrDigit));

    /// <summary>The folded words. A capital after a small letter starts one, as in mxF.</summary>
    public static string[] WordsOf(string text)
    {
        string Spaced(char letter, int at) => !char.IsLetter(letter) ? " "
            : at > 0 && char.IsUpper(letter) && char.IsLower(text[at - 1]) ? $" {letter}"
            : $"{letter}";

        return Fold(string.Concat(text.Select(Spaced))).Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    private static char WithoutAccent(char letter)
    {
        int position = char.IsAscii(letter) ? -1 : Accented.IndexOf(letter, StringComparison.Ordinal);
        return position < 0 ? letter : Unaccented[position];
    }
}
