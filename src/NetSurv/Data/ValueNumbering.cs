using System.Numerics;
using System.Runtime.CompilerServices;

namespace NetSurv.Data;

/// <summary>A <see cref="Numbering{T}"/> of numbers, which finds most values that recur in a small table in front of it.</summary>
internal sealed class ValueNumbering(int rows)
{
    /// <summary>2^64 over the golden ratio. Multiplying by it spreads any pattern of bits over the top ones.</summary>
    private const ulong Spreader = 0x9E3779B97F4A7C15;

    private readonly Numbering<double> all = new();

    /// <summary>The last value that fell into each slot, with its number plus 1.</summary>
    private readonly (double Value, int Number)[] recent =
        new (double, int)[BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(rows / 8, 1, 1 << 15))];

    public int Count => all.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(double value)
    {
        int hash = (int)(BitConverter.DoubleToUInt64Bits(value) * Spreader >> 48);
        ref var slot = ref recent[hash & (recent.Length - 1)];
        if (slot.Value != value || slot.Number == 0)
            slot = (value, all.NumberOf(value) + 1);
        return slot.Number - 1;
    }
}
