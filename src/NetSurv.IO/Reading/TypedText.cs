using System.Text;

namespace NetSurv.IO;

/// <summary>Cells as people type them, in files that declare no types.</summary>
internal static class TypedText
{
    private static readonly char[] Padding = [' ', '\t', '\r', '\n', '\0', '\u00a0', '\u202f', '\u200b', '\u3000', '\ufeff'];

    /// <summary>Without padding, and without the apostrophe that keeps a spreadsheet from running it.</summary>
    public static string Clean(string text)
    {
        text = text.Trim(Padding);
        if (text is ['\'', var second, ..] && CsvResult.FormulaStarts.Contains(second, StringComparison.Ordinal))
            text = text[1..];
        return Ascii.IsValid(text) ? text : Composed(text);
    }

    /// <summary>The clean text, or null if it means missing.</summary>
    public static string? Value(string text, ReadOptions options)
    {
        string clean = Clean(text);
        bool isMissing = clean is "" or "NA" or "." or "N/A" or "n/a" or "#N/A" or "NaN" or "NULL" || options.MissingWords.Contains(clean);
        return isMissing ? null : clean;
    }

    /// <summary>Words that mean missing among numbers or dates, but could be a category. .a to .z are Stata's.</summary>
    public static bool IsMissingNumber(string text) =>
        text is ['.', >= 'a' and <= 'z'] or "\\N"
            || (text.Length <= 4 && text.ToUpperInvariant() is "NA" or "N/A" or "NAN" or "NAT" or "NULL" or "<NA>");

    /// <summary>Whether it looks like data and not like a column's name.</summary>
    public static bool LooksLikeValue(string text) =>
        NumberText.Parse(text, '.') is not null || NumberText.Parse(text, ',') is not null || DateText.Split(text) is not null;

    /// <summary>
    /// An accent stored after its letter, as macOS does, must not make another level. string.Normalize would need ICU,
    /// which the command line does without.
    /// </summary>
    private static string Composed(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            string pairs = PlainAndAccented(letter);
            int plain = composed.Length == 0 ? -1 : pairs.IndexOf(composed[^1], StringComparison.Ordinal);
            if (plain % 2 == 0)
                composed[^1] = pairs[plain + 1];
            else
                composed.Append(letter);
        }
        return composed.ToString();
    }

    private static string PlainAndAccented(char accent) => accent switch
    {
        '\u0300' => "AÀEÈIÌOÒUÙaàeèiìoòuù",
        '\u0301' => "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzź",
        '\u0302' => "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        '\u0303' => "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        '\u0304' => "AĀaāEĒeēIĪiīOŌoōUŪuū",
        '\u0306' => "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭИЙий",
        '\u0307' => "CĊcċEĖeėGĠgġIİZŻzż",
        '\u0308' => "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸЕЁеё",
        '\u030a' => "AÅaåUŮuů",
        '\u030b' => "OŐoőUŰuű",
        '\u030c' => "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        '\u0326' => "SȘsșTȚtț",
        '\u0327' => "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        '\u0328' => "AĄaąEĘeęIĮiįUŲuų",
        _ => "",
    };
}
