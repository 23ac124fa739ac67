using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>A column that may be a key, over the rows of all parts: each row's position in <paramref name="Values"/>, or -1.</summary>
internal sealed record LifeTableKey(string Name, int[] Codes, string[] Values);

/// <summary>Tells a life table's keys from columns that only ride along, such as a country's name beside its code.</summary>
internal static class LifeTableKeys
{
    public static List<LifeTableKey> Choose(IReadOnlyList<LifeTablePart> parts, int[] years, int[] ages, out List<string> passedOver)
    {
        var names = parts.SelectMany(part => part.Candidates).Select(column => column.Name).Distinct(StringComparer.OrdinalIgnoreCase);
        var keys = names.Select(name => Gather(name, parts, ages.Length)).ToList();
        passedOver = [];

        // A table cut down to one region still lists that key, so that it is not used for another.
        bool keepsConstants = parts.All(part => part.IsOwnForm);
        var doubtful = Enumerable.Reverse(keys).Where(key => !Sex.IsKey(key.Name) && !(keepsConstants && key.Values.Length == 1));

        // Of two that say the same, the complete one stays, and then the one further left.
        foreach (var (key, followsAge) in doubtful.Select(key => (Key: key, FollowsAge: FollowsAge(key, ages)))
            .OrderByDescending(pair => (pair.FollowsAge, pair.Key.Codes.Contains(-1), pair.Key.Values.Length)).ToList())
        {
            if (!followsAge && IsNeeded(key, [.. keys.Where(other => other != key)], years, ages))
                continue;
            keys.Remove(key);
            passedOver.Insert(0, key.Name);
        }
        return keys;
    }

    /// <summary>Numbers the distinct combinations of the keys, in the order of their values.</summary>
    public static int[] Combine(IEnumerable<LifeTableKey> keys, int rows) =>
        keys.Aggregate(new int[rows], (codes, key) => Combine(codes, key.Codes));

    private static bool IsNeeded(LifeTableKey key, LifeTableKey[] others, int[] years, int[] ages)
    {
        int[] strata = Combine(others, ages.Length), stratumYears = Combine(strata, years);

        // Within a year, a key repeats the ages. One that changes only between years may be a region that others do not overlap.
        return Splits(stratumYears, key.Codes) ? Splits(Combine(stratumYears, ages), key.Codes) : Splits(strata, key.Codes);
    }

    /// <summary>Each value of a key comes with all ages. A count, or a label of the age, comes with few.</summary>
    private static bool FollowsAge(LifeTableKey key, int[] ages) =>
        2L * (Combine(ages, key.Codes).Max() + 1) <= (long)key.Values.Length * ages.Distinct().Count();

    private static bool Splits(int[] groups, int[] codes) => Combine(groups, codes).Max() > groups.Max();

    private static int[] Combine(int[] first, int[] second)
    {
        var ranks = new Dictionary<long, int>();
        long Pair(int row) => ((long)first[row] << 31) + second[row] + 1;
        bool Repeats(int row) => row > 0 && Pair(row) == Pair(row - 1);
        for (int row = 0; row < first.Length; row++)
        {
            if (!Repeats(row))
                ranks.TryAdd(Pair(row), 0);
        }
        int next = 0;
        foreach (long pair in ranks.Keys.Order().ToArray())
            ranks[pair] = next++;
        var combined = new int[first.Length];
        for (int row = 0; row < first.Length; row++)
            combined[row] = Repeats(row) ? combined[row - 1] : ranks[Pair(row)];
        return combined;
    }

    private static LifeTableKey Gather(string name, IReadOnlyList<LifeTablePart> parts, int rows)
    {
        Column?[] columns = [.. parts.Select(
            part => part.Candidates.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase)))];
        string[] values = [.. columns.SelectMany(column => column?.Distinct().Select(column.Format) ?? []).Distinct()
            .OrderBy(text => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue)
            .ThenBy(text => text, StringComparer.OrdinalIgnoreCase).ThenBy(text => text, StringComparer.Ordinal)];
        var positions = values.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var codes = new int[rows];
        for (int p = 0, start = 0; p < parts.Count; start += parts[p++].Table.RowCount)
        {
            var (last, code) = (double.NaN, -1);
            for (int row = 0; row < parts[p].Table.RowCount; row++)
            {
                double value = columns[p]?.Values[row] ?? double.NaN;
                if (value != last)
                    (last, code) = (value, double.IsNaN(value) ? -1 : positions[columns[p]!.Format(value)]);
                codes[start + row] = code;
            }
        }
        return new(name, codes, values);
    }
}
