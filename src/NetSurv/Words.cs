using System.Globalization;

namespace NetSurv;

/// <summary>Numbers and lists as they appear in messages and names, the same in every culture.</summary>
internal static class Words
{
    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string Number(double value, int digits = 4) =>
        Math.Abs(value) >= 1000 && Math.Abs(value) < 1e12 && digits <= 4
            ? value.ToString("0.#", CultureInfo.InvariantCulture)
            : (value + 0.0).ToString("G" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static string Count(double count) => count.ToString("#,0.#", CultureInfo.InvariantCulture);

    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Years(double time) => $"{Number(time)} {(time == 1 ? "year" : "years")}";

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    public static string Percent(double share) => Number(100 * share, 2 + (share >= 0.995 ? 2 : 0)) + "%";

    public static string List(IEnumerable<string> items, int most = 12)
    {
        var all = items.ToList();
        return all.Count <= most ? string.Join(", ", all) : $"{string.Join(", ", all.Take(most))} and {Count(all.Count - most)} more";
    }

    /// <summary>A word as it must be typed in a shell or an argument file.</summary>
    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_=.,:/@+".Contains(c)) ? word : $"'{word.Replace("'", "'\"'\"'")}'";

    /// <summary>" Did you mean X?" for the candidate within a few typing slips of the word, or nothing.</summary>
    public static string Suggestion(string word, IEnumerable<string> candidates)
    {
        if (word.Length > 100)
            return "";
        var best = candidates.Where(name => name.Length <= 100)
            .Select(name => (Name: name, Distance: EditDistance(word.ToUpperInvariant(), name.ToUpperInvariant())))
            .OrderBy(pair => pair.Distance).FirstOrDefault();
        return best.Name is not null && best.Distance <= Math.Max(1, word.Length / 3) ? $" Did you mean {best.Name}?" : "";
    }

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (a[i - 1] == b[j - 1] ? 0 : 1)));
        }
        return row[b.Length];
    }
}
