using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>Rows sorted into groups. Within a group the rows keep their order.</summary>
internal sealed class Groups
{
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
    public static Groups OfValues(double[] values)
    {
        var numbering = new Numbering<double>();
        int[] codes = Array.ConvertAll(values, numbering.NumberOf);
        return new(codes, numbering.Count);
    }

    /// <summary>Splits each group further by equal values.</summary>
    public Groups Refine(double[] values)
    {
        var numbering = new Numbering<(int Group, double Value)>();
        var codes = new int[Codes.Length];
        for (int row = 0; row < codes.Length; row++)
            codes[row] = numbering.NumberOf((Codes[row], values[row]));
        return new(codes, numbering.Count);
    }
}
