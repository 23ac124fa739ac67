using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>A heading taken apart: "qx_male" names a sex, "X1990" a year, "1-4" ages. Stem is what is left.</summary>
internal sealed record Heading(string Stem, string? Sex, string? Year, string? Age)
{
    /// <summary>In place of a sex, for both together.</summary>
    public const string Total = "total";

    public bool IsPlain => Sex is null && Year is null && Age is null;

    public static Heading Parse(string text)
    {
        List<string> words = [.. text.Split([' ', '_', '.', ',', ':', '\n'], StringSplitOptions.RemoveEmptyEntries)];
        string? sex = null;
        if (words.FindIndex(word => SexOf(word) is not null) is >= 0 and var found)
        {
            sex = SexOf(words[found]);
            words.RemoveAt(found);
        }
        string rest = string.Join(' ', words), stem = "";
        if (Band.Parse(rest) is null && rest.AsSpan().IndexOfAnyInRange('0', '9') is > 0 and var digit)
            (stem, rest) = (rest[..digit].Trim(), rest[digit..]);
        return Band.Parse(rest) switch
        {
            { First: >= 1000 } => new(stem, sex, rest, null),
            not null => new(stem, sex, null, rest),
            null => new(string.Join(' ', words), sex, null, null),
        };
    }

    /// <summary>The one sex that a title or a file's name speaks of; null if it has neither or both.</summary>
    public static string? SexIn(string text, bool lettersCount) =>
        Words(text).Where(word => word.Length > 1 || lettersCount).Select(SexOf).Where(sex => sex is not (null or Total)).Distinct()
            .ToArray() is [var only]
            ? only
            : null;

    /// <summary>The one year or period that a title or a file's name speaks of.</summary>
    public static string? YearIn(string text) =>
        string.Concat(text.Replace(" to ", "-", StringComparison.OrdinalIgnoreCase)
            .Select(letter => letter is (>= '0' and <= '9') or '-' or '\u2013' ? letter : ' '))
            .Split(' ').Select(word => word.Trim('-')).Where(word => Band.Parse(word) is { First: >= 1700 and <= 2200 }).Distinct()
            .ToArray() is [var only]
            ? only
            : null;

    /// <summary>What a title says that a table's figures are.</summary>
    public static LifeTableRole KindIn(string text)
    {
        string plain = LifeTableColumns.Plain(text);
        string[] words = Words(text.ToUpperInvariant());
        bool Has(params string[] phrases) => phrases.Any(phrase => plain.Contains(phrase, StringComparison.Ordinal));
        return words.Contains("QX") || Has("DEATHPROB", "PROBABILITYOFD", "PROBABILITIESOFD", "MORTALITYPROB") ? LifeTableRole.Death
            : words.Contains("PX") || Has("SURVIVALPROB", "PROBABILITYOFSURV") ? LifeTableRole.Survival
            : words.Contains("MX") || Has("DEATHRATE", "CENTRALRATE", "HAZARD") ? LifeTableRole.Rate
            : LifeTableRole.Unknown;
    }

    /// <summary>This heading, with what it leaves open taken from the one above it.</summary>
    public Heading Under(Heading above) => new(Stem, Sex ?? above.Sex, Year ?? above.Year, Age ?? above.Age);

    private static string[] Words(string text) =>
        string.Concat(text.Select(letter => char.IsLetter(letter) ? letter : ' ')).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static string? SexOf(string word) => word.Trim('(', ')').ToUpperInvariant() switch
    {
        "1" or "2" => null,
        "TOTAL" or "BOTH" or "PERSONS" => Total,
        var other => Population.Sex.Meaning(other),
    };
}
