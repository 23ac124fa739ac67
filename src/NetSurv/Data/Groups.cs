using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>Rows sorted into groups. Within a group the rows keep their order.</summary>
internal sealed class Groups
{
    private const int SmallValues = 4096;

    /// <summary>Where each group starts in <see cref="Order"/>, and last the number of rows.</summary>
    private readonly int[] starts;

    /// <summary>Groups by codes from 0 to count - 1; a code that no row has gives an empty group.</summary>
    public Groups(int[] codes, int count)
    {
        Codes = codes;
        starts = new int[count + 1];
        Order = HugePages.Allocate<int>(codes.Length);
        if (count == 1)
        {
            starts[1] = codes.Length;
            for (int row = 0; row < codes.Length; row++)
                Order[row] = row;
            return;
        }

        foreach (int code in codes)
            starts[code + 1]++;
        for (int group = 0; group < count; group++)
            starts[group + 1] += starts[group];
        int[] next = [.. starts];
        for (int row = 0; row < codes.Length; row++)
            Order[next[codes[row]]++] = row;
    }

    public int Count => starts.Length - 1;

    /// <summary>Each row's group.</summary>
    public int[] Codes { get; }

    /// <summary>All rows, group after group.</summary>
    public int[] Order { get; }

    public ReadOnlySpan<int> this[int group] => RowList(group).Span;

    public ReadOnlyMemory<int> RowList(int group) => Order.AsMemory(starts[group], starts[group + 1] - starts[group]);

    /// <summary>Groups by equal values, numbered in order of first appearance.</summary>
    public static Groups OfValues(double[] values) => OfValues([values], values.Length);

    /// <summary>Groups the rows that are equal in all these columns, numbered in order of first appearance.</summary>
    public static Groups OfValues(IEnumerable<double[]> columns, int rows)
    {
        int[] codes = HugePages.Cleared<int>(rows);
        int count = 1;
        foreach (double[] values in columns)
            count = Split(codes, count, values);
        return new(codes, count);
    }

    /// <summary>Splits each group further by equal values.</summary>
    public Groups Refine(double[] values)
    {
        int[] codes = [.. Codes];
        int count = Split(codes, Count, values);
        return new(codes, count);
    }

    /// <summary>Numbers each pair of a code and a value, in place of the code. Returns how many pairs there are.</summary>
    private static int Split(int[] codes, int count, double[] values)
    {
        var distinct = new ValueNumbering(codes.Length);
        var pairs = new Numbering<(int Code, int Value)>();

        // Small whole values, and the pairs of the first values, are looked up in tables, which is much quicker than hashing.
        // A table holds each number plus 1, so that 0 stands for none yet.
        var numberOfSmall = new int[Math.Min(SmallValues, codes.Length)];
        int listedValues = count <= 1 ? 0 : Math.Min(codes.Length / count, SmallValues);
        var numberOfPair = new int[listedValues * count];
        for (int row = 0; row < codes.Length; row++)
        {
            int small = double.ConvertToIntegerNative<int>(values[row]);
            bool isSmall = small == values[row] && (uint)small < (uint)numberOfSmall.Length;
            if (isSmall && numberOfSmall[small] == 0)
                numberOfSmall[small] = distinct.NumberOf(values[row]) + 1;
            int value = isSmall ? numberOfSmall[small] - 1 : distinct.NumberOf(values[row]);
            if (value >= listedValues)
            {
                codes[row] = count == 1 ? value : pairs.NumberOf((codes[row], value));
                continue;
            }
            ref int number = ref numberOfPair[value * count + codes[row]];
            if (number == 0)
                number = pairs.NumberOf((codes[row], value)) + 1;
            codes[row] = number - 1;
        }
        return count == 1 ? distinct.Count : pairs.Count;
    }
}
