using System.Runtime.CompilerServices;

namespace NetSurv.Data;

/// <summary>Distinct values in rising order, with a quick way from a value to its position.</summary>
internal sealed class Levels
{
    private const int SmallCodes = 4096;

    /// <summary>Where all values are small whole numbers, the position of each such number; else empty.</summary>
    private readonly int[] positionOfCode;

    public Levels(double[] values)
    {
        Values = values;
        bool allSmall = values.All(value => double.IsInteger(value) && value is >= 0 and < SmallCodes);
        positionOfCode = new int[allSmall && values.Length > 0 ? (int)values[^1] + 1 : 0];
        for (int code = 0; code < positionOfCode.Length; code++)
            positionOfCode[code] = Array.BinarySearch(values, code);
    }

    public double[] Values { get; }

    /// <summary>The value's position, or a negative number if it is not a level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(double value)
    {
        int code = double.ConvertToIntegerNative<int>(value);
        bool isListed = code == value && (uint)code < (uint)positionOfCode.Length;
        return isListed ? positionOfCode[code] : Array.BinarySearch(Values, value);
    }
}
