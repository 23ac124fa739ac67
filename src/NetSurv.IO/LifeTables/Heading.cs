using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>A heading taken apart: "qx_male" names a sex, "X1990" a year, "1-4" ages. Stem is what is left.</summary>
internal sealed record Heading(string Stem, string? Sex = null, string? Year = null, string? Age = null)
{
    /// <summary>Whether it names no sex, year or age.</summary>
    public bool IsPlain => Sex is null && Year is null && Age is null;

    /// <summary>Whether it names nothing else.</summary>
    public bool IsBare => !IsPlain && Stem.Length == 0;

    /// <param name="text">The heading.</param>
    /// <param name="keys">The table's key columns. Beside one of them, a heading does not give that key: dep1 is not age 1.</param>
    public static Heading Parse(string text, KeyColumns? keys = null)
    {
        if (LifeTableWords.MeaningOf(text) is { Certainty: Certainty.Exact, Role: not LifeTableRole.Value })
            return new(text);
        List<string> words = [.. text.Split([' ', '_', '.', ',', ':', '\n'], StringSplitOptions.RemoveEmptyEntries)];
        string? sex = keys?.Sex is null ? TakeSex(words) : null;
        string rest = string.Join(' ', words);

        int digit = Band.Parse(rest) is null ? Math.Max(0, rest.AsSpan().IndexOfAnyInRange('0', '9')) : 0;
        string stem = rest[..digit].Trim(), label = rest[digit..];
        bool mayHaveBand = stem.Length == 0 || LifeTableWords.MeaningOf(stem).IsFunction;
        return Band.Parse(label) switch
        {
            { IsYear: true } when keys?.Year is null => new(stem, sex, Year: label),
            { IsAge: true } when mayHaveBand && keys?.Age is null => new(stem, sex, Age: label),
            _ => new(sex is null ? text : rest, sex),
        };
    }

    /// <summary>This heading, with what it leaves open taken from the one above it.</summary>
    public Heading Under(Heading above) =>
        new(Stem.Length > 0 ? Stem : above.Stem, Sex ?? above.Sex, Year ?? above.Year, Age ?? above.Age);

    /// <summary>"Males and females" is both sexes.</summary>
    private static string? TakeSex(List<string> words)
    {
        static string? SexOf(string word) => Captions.SexOfWord(word.Trim('(', ')', '[', ']'));

        string[] named = [.. words.Select(SexOf).OfType<string>().Distinct()];
        if (named.Length == 0)
            return null;
        words.RemoveAll(word => SexOf(word) is not null || PlainText.Fold(word) is "SEXES" or "SEXOS" or "AND" or "UND" or "-");
        return named.Where(sex => sex != Population.Sex.Both).ToArray() is [var only] ? only : Population.Sex.Both;
    }
}
