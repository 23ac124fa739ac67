using System.Globalization;
using System.Runtime.InteropServices;

namespace NetSurv.IO;

/// <summary>
/// Writes a number as the shortest decimal that reads back as the same double: the text that .NET gives, several times sooner.
/// </summary>
/// <remarks>
/// A double is m 2^e, and everything within half a step of it reads back as it. For sizes from 1e-4 to 1e15, those bounds times a power
/// of ten are exact in 128 bits. Digits are then dropped for as long as a whole number remains between the bounds.
/// </remarks>
internal static class ShortestDigits
{
    /// <summary>The room that any number needs.</summary>
    public const int MostLength = 32;

    private const int FractionBits = 52;
    private const int ExponentBias = 1075;

    /// <summary>The two characters of each number from 00 to 99.</summary>
    private static readonly uint[] Pairs =
        [.. MemoryMarshal.Cast<char, uint>(string.Concat(Enumerable.Range(0, 100).Select(n => $"{n / 10}{n % 10}")).AsSpan())];

    private static readonly ulong[] PowersOfFive = Powers(5, 23);
    private static readonly ulong[] PowersOfTen = Powers(10, 20);

    /// <summary>Writes a finite number, and returns its length.</summary>
    public static int Write(double value, Span<char> text)
    {
        if (Math.Abs(value) is not (>= 1e-4 and < 1e15))
            return (value + 0.0).TryFormat(text, out int length, default, CultureInfo.InvariantCulture) ? length : 0;
        if (value < 0)
        {
            text[0] = '-';
            return 1 + Write(-value, text[1..]);
        }

        // The shortest decimal has the value's own whole part, since whole numbers of this size are doubles themselves.
        ulong whole = (ulong)(long)value;
        int point = 1;
        while (whole >= PowersOfTen[point])
            point++;
        WriteDigits(whole, text[..point]);
        if (whole == value)
            return point;

        var (digits, decimals) = WithFewDecimals(value) ?? Shortest(value);
        text[point] = '.';
        WriteDigits(digits, text.Slice(point + 1, decimals));
        return point + 1 + decimals;
    }

    /// <summary>Most data have at most four decimals, and then need no search.</summary>
    private static (ulong Digits, int Decimals)? WithFewDecimals(double value)
    {
        double scaled = Math.Round(value * 1e4);
        if (value >= 1e10 || scaled / 1e4 != value)
            return null;
        ulong digits = (ulong)(long)scaled;
        int decimals = 4;
        for (; digits % 10 == 0; decimals--)
            digits /= 10;
        return (digits, decimals);
    }

    private static ulong[] Powers(ulong factor, int count)
    {
        var powers = new ulong[count];
        for (int k = 0; k < count; k++)
            powers[k] = k == 0 ? 1 : factor * powers[k - 1];
        return powers;
    }

    /// <summary>The value is digits / 10^decimals.</summary>
    private static (ulong Digits, int Decimals) Shortest(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong fraction = bits & ((1UL << FractionBits) - 1);
        int exponent = (int)(bits >> FractionBits) - ExponentBias;

        // 1233 / 4096 is log10(2), so the scaled value has 18 or 19 digits. The arithmetic is in quarters of a step.
        int decimals = 17 - ((exponent + FractionBits) * 1233 >> 12);
        int shift = 2 - exponent - decimals;
        ulong five = PowersOfFive[decimals];
        var exact = Math.BigMul((fraction | 1UL << FractionBits) << 2, five);

        // Below a power of two the step is half as long. A bound is never a whole number here, so it does not matter if it counts.
        ulong low = (ulong)((exact - (fraction == 0 ? five : 2 * five)) >> shift);
        ulong high = (ulong)((exact + 2 * five) >> shift);
        ulong scaled = (ulong)(exact >> shift);
        bool isWhole = (UInt128)scaled << shift == exact;

        ulong digits = scaled;
        int dropped = 0;
        for (; high / 10 > low / 10; dropped++)
        {
            low /= 10;
            high /= 10;
            digits /= 10;
        }

        // Of the numbers between the bounds, take the nearest. A tie goes to the even one.
        ulong twiceRest = 2 * (scaled - digits * PowersOfTen[dropped]);
        bool isTie = twiceRest == PowersOfTen[dropped] && isWhole;
        bool roundsUp = isTie ? digits % 2 == 1 : twiceRest >= PowersOfTen[dropped];
        return (Math.Clamp(digits + (roundsUp ? 1UL : 0), low + 1, high), decimals - dropped);
    }

    /// <summary>Writes the last digits of a number, with leading zeros. Groups of four do not wait for each other's divisions.</summary>
    private static void WriteDigits(ulong number, Span<char> text)
    {
        int end = text.Length;
        for (; end >= 4; end -= 4)
        {
            (number, ulong group) = Math.DivRem(number, 10_000);
            var (high, low) = Math.DivRem((uint)group, 100);
            var pairs = MemoryMarshal.Cast<char, uint>(text.Slice(end - 4, 4));
            pairs[0] = Pairs[high];
            pairs[1] = Pairs[low];
        }
        for (; end > 0; end--)
        {
            (number, ulong digit) = Math.DivRem(number, 10);
            text[end - 1] = (char)('0' + digit);
        }
    }
}
