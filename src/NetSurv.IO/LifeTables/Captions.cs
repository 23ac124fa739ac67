using System.Text.RegularExpressions;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>What a table's titles, and the names of its sheet and its file, say about its sex and year.</summary>
/// <param name="table">The table.</param>
/// <param name="isOneOfSeveral">Whether other tables, sheets or files belong to the same life table.</param>
internal sealed partial class Captions(HeadedTable table, bool isOneOfSeveral)
{
    /// <summary>In 2011_03 the second number is a month or a version, and not the year 2103.</summary>
    private const int LongestPeriod = 20;

    private readonly string sheet = table.Sheet ?? "";
    private readonly string fileName = Path.GetFileNameWithoutExtension(table.Job.File.Name);

    /// <summary>The nearest first.</summary>
    public IReadOnlyList<string> All => [.. table.Titles, sheet, .. table.EarlierTitles, fileName];

    /// <summary>Male, female, both or null. A letter counts only in the name of a sheet or file that is one of several.</summary>
    public string? Sex()
    {
        string?[] own =
        [
            Bare(table.Titles).Select(title => title.Sex).FirstOrDefault(sex => sex is not null),
            SexIn(sheet, lettersCount: isOneOfSeveral || table.Job.Options.Sheet is not null),
            .. table.Titles.Select(title => SexIn(title, lettersCount: false)),
        ];

        // In "Life table for males: total population", and in the lines around it, the total is not of the sexes.
        string? nearest = own.OfType<string>().OrderBy(sex => sex == Population.Sex.Both).FirstOrDefault();
        string? ofFile = SexIn(fileName, lettersCount: isOneOfSeveral);
        if (table.EarlierTitles.Count == 0)
            return nearest is null or Population.Sex.Both ? ofFile ?? nearest : nearest;
        var earlier = table.EarlierTitles.Select(title => SexIn(title, lettersCount: false));
        return nearest ?? earlier.FirstOrDefault(sex => sex is not null) ?? ofFile;
    }

    /// <summary>A single table's year is left out, so that its rates hold in all years.</summary>
    public string? Year()
    {
        string?[] found =
        [
            .. Bare(table.Titles).Select(title => title.Year), YearIn(sheet), YearIn(string.Join(' ', table.Titles)),
            .. Bare(table.EarlierTitles).Select(title => title.Year), YearIn(string.Join(' ', table.EarlierTitles)), YearIn(fileName),
        ];
        return isOneOfSeveral ? found.FirstOrDefault(year => year is not null) : null;
    }

    public void RefuseCohortTable()
    {
        string text = string.Join(' ', [.. table.Titles, fileName]);
        string[] phrases = ["COHLIFETABLE", "COHORTLIFETABLE", "KOHORTENSTERBETAFEL", "GENERATIONENSTERBETAFEL"];
        bool isCohort = text.Contains("(cohort", StringComparison.OrdinalIgnoreCase) || phrases.Any(PlainText.Squeeze(text).Contains);
        InputException.RefuseIf(isCohort, Code.LifeTableLayout,
            $"{table.Source.Name} is a cohort life table, whose years are years of birth. Use the period table.");
    }

    /// <summary>The one sex that a text speaks of; both if it speaks of a total and of neither; else null.</summary>
    public static string? SexIn(string text, bool lettersCount)
    {
        var words = PlainText.WordsOf(NotAboutSex().Replace(text, ""));
        string[] sexes = [.. words.Where(word => word.Length > 1 || lettersCount).Select(SexOfWord).OfType<string>().Distinct()];
        return (sexes.Length > 1 ? [.. sexes.Where(sex => sex != Population.Sex.Both)] : sexes) is [var only] ? only : null;
    }

    /// <summary>The one year or period that a text speaks of.</summary>
    public static string? YearIn(string text)
    {
        static string Dashed(Match period) =>
            Band.Parse(period.Value) is { } band && band.Last - band.First <= LongestPeriod ? $"{band.First}-{band.Last}" : period.Value;

        string joined = Period().Replace(text, Dashed);
        string numbers = string.Concat(joined.Select(letter => letter is (>= '0' and <= '9') or '-' or '\u2013' or '/' ? letter : ' '));
        var labels = numbers.Split(' ').Select(word => word.Trim('-', '/')).Where(word => Band.Parse(word) is { IsYear: true });
        return labels.Distinct().ToArray() is [var only] ? only : null;
    }

    public static string? SexOfWord(string word) =>
        word is "1" or "2" ? null : Population.Sex.MeansBoth(word) ? Population.Sex.Both : Population.Sex.Meaning(word);

    /// <summary>Titles that are nothing but a sex or a year are the surest.</summary>
    private static IEnumerable<Heading> Bare(IEnumerable<string> titles) =>
        titles.Where(title => title.Length > 1).Select(title => Heading.Parse(title)).Where(title => title.IsBare);

    [GeneratedRegex("(?<![0-9])[0-9]{4}(_| - | to | bis )([0-9]{4}|[0-9]{2})(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Period();

    [GeneratedRegex(@"Isle of Man|total (number|person)|(number )?of persons|Insgesamt noch", RegexOptions.IgnoreCase)]
    private static partial Regex NotAboutSex();
}
