using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>The combinations of some columns' values that occur, in rising order.</summary>
internal sealed class Grouping
{
    private const int MostGroups = 100_000;

    private readonly int[] firstRows;

    /// <summary>The columns must have no missing values. With no columns, all rows are one group.</summary>
    public Grouping(IReadOnlyList<Column> keys, int rowCount, string option)
    {
        Keys = keys;
        int[] codes = HugePages.Cleared<int>(rowCount);
        int count = 1;
        foreach (var key in keys)
        {
            var levels = new Levels(key.Distinct(MostGroups));
            Limits.Check(
                (long)count * levels.Values.Length, MostGroups, $"The number of groups in {option} with {key.Name}",
                "Group a continuous column with cut().");
            count = Subdivide(codes, count, key.Values, levels);
        }
        Codes = codes;
        Count = count;
        firstRows = FirstRows(codes, count);
    }

    /// <summary>The columns that make the groups.</summary>
    public IReadOnlyList<Column> Keys { get; }

    /// <summary>Each row's group.</summary>
    public int[] Codes { get; }

    /// <summary>The rows of each group, which are sorted out on first use.</summary>
    public Groups Groups => field ??= new(Codes, Count);

    public int Count { get; }

    /// <summary>A group's values, as cells of a result.</summary>
    public object?[] Key(int group) => [.. Keys.Select(key => key[firstRows[group]])];

    /// <summary>A group as people read it: "sex=Male, stage=2".</summary>
    public string Describe(int group) => string.Join(", ", Keys.Select(key => $"{key.Name}={key.Display(key.Values[firstRows[group]])}"));

    /// <summary>Splits the groups by one more column, renumbers the combinations that occur, and returns their number.</summary>
    private static int Subdivide(int[] codes, int count, double[] values, Levels levels)
    {
        var occurs = new bool[count * levels.Values.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            int combination = codes[row] * levels.Values.Length + levels.IndexOf(values[row]);
            codes[row] = combination;
            occurs[combination] = true;
        }

        var numbers = new int[occurs.Length];
        int found = 0;
        for (int combination = 0; combination < occurs.Length; combination++)
            numbers[combination] = occurs[combination] ? found++ : -1;
        for (int row = 0; found < occurs.Length && row < codes.Length; row++)
            codes[row] = numbers[codes[row]];
        return found;
    }

    private static int[] FirstRows(int[] codes, int count)
    {
        var rows = new int[count];
        Array.Fill(rows, -1);
        for (int row = 0, found = 0; found < count && row < codes.Length; row++)
        {
            if (rows[codes[row]] >= 0)
                continue;
            rows[codes[row]] = row;
            found++;
        }
        return rows;
    }
}
