using System.Runtime.InteropServices;

namespace NetSurv.Data;

/// <summary>Numbers distinct values from 0, in order of first appearance.</summary>
internal sealed class Numbering<T>
    where T : notnull
{
    private readonly Dictionary<T, int> numbers = [];

    public int Count => numbers.Count;

    /// <summary>The distinct values, in the order of their numbers.</summary>
    public IReadOnlyList<T> Values => [.. numbers.Keys];

    public int NumberOf(T value)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, value, out bool isKnown);
        if (!isKnown)
            number = numbers.Count - 1;
        return number;
    }
}
