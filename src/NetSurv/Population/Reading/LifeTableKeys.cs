using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>A column that may be a key, over the rows of all parts: each row's position in <paramref name="Values"/>, or -1.</summary>
internal sealed record LifeTableKey(string Name, int[] Codes, string[] Values)
{
    public bool HasGaps => Codes.Contains(-1);
}

/// <summary>Tells a life table's keys from columns that only ride along, such as a country's name beside its code.</summary>
internal static class LifeTableKeys
{
    private const int SlotsPerRow = 16;

    public static List<LifeTableKey> Choose(LifeTableRows rows, out List<string> passedOver)
    {
        var names = rows.Parts.SelectMany(part => part.Candidates).Select(column => column.Name).Distinct(StringComparer.OrdinalIgnoreCase);
        var keys = names.Select(name => Gather(name, rows)).ToList();
        passedOver = [];

        // A table cut down to one region still lists that key, so that it is not used for another.
        bool keepsConstants = rows.Parts.All(part => part.IsOwnForm);
        var doubtful = Enumerable.Reverse(keys).Where(key => !Sex.IsKey(key.Name) && !(keepsConstants && key.Values.Length == 1));

        // Of two that say the same, the complete one stays, and then the one further left.
        var inOrderOfDoubt = doubtful.Select(key => (Key: key, FollowsAge: FollowsAge(key, rows)))
            .OrderByDescending(pair => (pair.FollowsAge, pair.Key.HasGaps, pair.Key.Values.Length)).ToList();
        foreach (var (key, followsAge) in inOrderOfDoubt)
        {
            if (!followsAge && IsNeeded(key, keys.FindAll(other => other != key), rows))
                continue;
            keys.Remove(key);
            passedOver.Insert(0, key.Name);
        }
        return keys;
    }

    /// <summary>Numbers the distinct combinations of the keys, in the order of their values.</summary>
    public static int[] Combine(IEnumerable<LifeTableKey> keys, int rows) =>
        keys.Aggregate(new int[rows], (codes, key) => Combine(codes, key.Codes));

    private static bool IsNeeded(LifeTableKey key, List<LifeTableKey> others, LifeTableRows rows)
    {
        if (key.Values.Length == 1 && !key.HasGaps)
            return false;
        int[] strata = Combine(others, rows.Count);
        int[] stratumYears = Combine(strata, rows.Years);

        // Within a year, a key repeats the ages.
        if (Splits(stratumYears, key.Codes))
            return Splits(Combine(stratumYears, rows.Ages), key.Codes);

        // One that changes only between years may be a region that others do not overlap, or a flag such as "provisional".
        bool isRemark = key.HasGaps || LifeTableWords.MeaningOf(key.Name).Role == LifeTableRole.Remark;
        bool repeatsYear = LifeTableWords.Suggests(key.Name, LifeTableRole.Year) || key.Values.All(IsYear);
        return !isRemark && !repeatsYear && Splits(strata, key.Codes);
    }

    private static bool IsYear(string value) => Band.Parse(value) is { IsYear: true };

    /// <summary>Each value of a key comes with all ages. A count, or a label of the age, comes with under half of them.</summary>
    private static bool FollowsAge(LifeTableKey key, LifeTableRows rows)
    {
        long pairs = Combine(rows.Ages, key.Codes).Max() + 1;
        return 2 * pairs <= (long)key.Values.Length * rows.DistinctAges.Length;
    }

    /// <summary>Whether any group has more than one code.</summary>
    private static bool Splits(int[] groups, int[] codes) => Combine(groups, codes).Max() > groups.Max();

    /// <summary>Numbers the distinct pairs in rising order. The second code may be -1.</summary>
    private static int[] Combine(int[] first, int[] second)
    {
        long seconds = second.Max() + 2L;
        var pairs = new long[first.Length];
        for (int row = 0; row < pairs.Length; row++)
            pairs[row] = first[row] * seconds + second[row] + 1;

        // Keys, years and ages have few values, so a plain array of all possible pairs usually serves.
        long least = pairs.Min(), range = pairs.Max() - least + 1;
        if (range > SlotsPerRow * (long)pairs.Length)
        {
            long[] distinct = [.. pairs.Distinct().Order()];
            return Array.ConvertAll(pairs, pair => Array.BinarySearch(distinct, pair));
        }
        var countUpTo = new int[range];
        foreach (long pair in pairs)
            countUpTo[pair - least] = 1;
        for (int slot = 1; slot < countUpTo.Length; slot++)
            countUpTo[slot] += countUpTo[slot - 1];
        return Array.ConvertAll(pairs, pair => countUpTo[pair - least] - 1);
    }

    private static LifeTableKey Gather(string name, LifeTableRows rows)
    {
        static double AsNumber(string text) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue;

        Column?[] columns = [.. rows.Parts.Select(part => part.Candidate(name))];
        string[] values = [.. columns.SelectMany(column => column?.Distinct().Select(column.Format) ?? []).Distinct()
            .OrderBy(AsNumber).ThenBy(text => text, StringComparer.OrdinalIgnoreCase).ThenBy(text => text, StringComparer.Ordinal)];
        var usual = UsualSpellings(name, values);
        values = [.. values.Where(value => usual[value] == value)];
        var ranks = values.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var positions = usual.ToDictionary(pair => pair.Key, pair => ranks[pair.Value]);

        var codes = new int[rows.Count];
        Array.Fill(codes, -1);
        int start = 0;
        foreach (var (part, column) in rows.Parts.Zip(columns))
        {
            if (column is not null)
                WriteCodes(column, positions, codes.AsSpan(start, column.Length));
            start += part.Table.RowCount;
        }
        return new(name, codes, values);
    }

    /// <summary>One file's M is another's male. Each sex takes its first spelling, so that it is one stratum.</summary>
    private static Dictionary<string, string> UsualSpellings(string key, string[] values)
    {
        bool byMeaning = Sex.IsKey(key) && !values.Contains("0") && !Sex.HasAmbiguousLetters(values);
        string Usual(string value) =>
            byMeaning && Sex.Meaning(value) is { } sex ? values.First(other => Sex.Meaning(other) == sex) : value;
        return values.ToDictionary(value => value, Usual);
    }

    private static void WriteCodes(Column column, Dictionary<string, int> positions, Span<int> codes)
    {
        var levels = new Levels(column.Distinct());
        int[] codeOfLevel = Array.ConvertAll(levels.Values, value => positions[column.Format(value)]);
        for (int row = 0; row < codes.Length; row++)
        {
            if (!double.IsNaN(column.Values[row]))
                codes[row] = codeOfLevel[levels.IndexOf(column.Values[row])];
        }
    }
}
