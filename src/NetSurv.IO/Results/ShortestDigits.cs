using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace NetSurv.IO;

/// <summary>
/// Writes a number as the shortest decimal that reads back as the same double: the text that .NET gives, several times sooner.
/// </summary>
/// <remarks>
/// A double is m 2^e, and everything within half a step of it reads back as it. It is scaled by the power of ten that makes a step 1 to 10
/// long, which for sizes from 1e-4 to 1e15 is exact in 128 bits. At most one multiple of 10 then lies within half a step. If one does it
/// is the shortest decimal, and if not the nearest whole number is (Giulietti's Schubfach method).
/// </remarks>
internal static class ShortestDigits
{
    /// <summary>The room that any number needs.</summary>
    public const int MostLength = 48;

    private const int FractionBits = 52;
    private const int ExponentBias = 1075;
    private const uint EightDigits = 100_000_000;
    private const ulong Zeros = 0x30303030_30303030;

    private static readonly ulong[] PowersOfFive = Powers(5, 23);
    private static readonly ulong[] PowersOfTen = Powers(10, 20);

    /// <summary>Writes a finite number in ASCII, and returns its length. It may overwrite the rest of its room.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (Math.Abs(value) is not (>= 1e-4 and < 1e15))
            return WriteSlowly(value, text);
        if (value < 0)
        {
            text[0] = (byte)'-';
            return 1 + Write(-value, text[1..]);
        }

        // The shortest decimal has the value's own whole part, since whole numbers of this size are doubles themselves.
        long whole = double.ConvertToIntegerNative<long>(value);
        int point = 1;
        while ((ulong)whole >= PowersOfTen[point])
            point++;
        if (point == 1)
            text[0] = (byte)('0' + whole);
        else
            WriteDigits((ulong)whole, point, text);
        if (whole == value)
            return point;

        // Below a power of two the step is half as long.
        if (double.IsPow2(value))
            return WriteSlowly(value, text);
        var (digits, decimals) = Shortest(value);
        text[point] = (byte)'.';
        WriteDigits(digits, decimals, text[(point + 1)..]);

        // One zero at the end is too common for a branch on it to be predicted.
        int length = point + 1 + decimals - (digits % 10 == 0 ? 1 : 0);
        while (text[length - 1] == '0')
            length--;
        return length;
    }

    private static int WriteSlowly(double value, Span<byte> text) =>
        (value + 0.0).TryFormat(text, out int length, default, CultureInfo.InvariantCulture) ? length : 0;

    private static ulong[] Powers(ulong factor, int count)
    {
        var powers = new ulong[count];
        for (int k = 0; k < count; k++)
            powers[k] = k == 0 ? 1 : factor * powers[k - 1];
        return powers;
    }

    /// <summary>The value is digits / 10^decimals. The digits may end in zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Decimals) Shortest(double value)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong mantissa = bits & ((1UL << FractionBits) - 1) | 1UL << FractionBits;
        int exponent = (int)(bits >> FractionBits) - ExponentBias;

        // 1233 / 4096 is log10(2). The scaled value is whole + rest / 2^shift, and half a step is halfStep / 2^shift.
        int decimals = (-exponent * 1233 >> 12) + 1;
        int shift = 1 - exponent - decimals;
        ulong halfStep = PowersOfFive[decimals];
        ulong high = Math.BigMul(2 * mantissa, halfStep, out ulong low);
        ulong whole = high << (64 - shift) | low >> shift;
        ulong rest = low & ((1UL << shift) - 1);

        // Half a step from the value is never a whole number here, so it does not matter whether that bound counts.
        ulong lastDigit = whole % 10;
        ulong aboveTen = lastDigit << shift | rest;
        ulong tenBelow = aboveTen < halfStep ? 1UL : 0;
        ulong tenAbove = (10UL << shift) - aboveTen < halfStep ? 1UL : 0;

        // A tie goes to the even number. The choice is made by arithmetic, since a branch on it could not be predicted.
        ulong roundsUp = rest + whole % 2 > 1UL << (shift - 1) ? 1UL : 0;
        return (whole - lastDigit + 10 * tenAbove + (1 - tenBelow - tenAbove) * (lastDigit + roundsUp), decimals);
    }

    /// <summary>Writes the last so many digits of a number below 1e17, with leading zeros. It may overwrite seven bytes more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteDigits(ulong number, int count, Span<byte> text)
    {
        if (count <= 8)
        {
            WriteGroup(number % EightDigits, count, text);
            return;
        }

        // Before the last 16 digits come zeros and at most one other digit. If none of those is wanted, the next group overwrites them.
        int first = (count - 16) * (count > 16 ? 1 : 0);
        ulong leading = number / (EightDigits * (ulong)EightDigits) << 56 | Zeros;
        BinaryPrimitives.WriteUInt64LittleEndian(text, leading >> 8 * (8 - first));
        WriteGroup(number / EightDigits % EightDigits, count - 8 - first, text[first..]);
        WriteGroup(number % EightDigits, 8, text[(count - 8)..]);
    }

    /// <summary>
    /// Writes the last so many of eight digits. One word holds their halves, then quarters, then eighths, so one product divides them all.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteGroup(ulong group, int count, Span<byte> text)
    {
        // 10486 / 2^20 divides four digits by 100, and 103 / 2^10 divides two by 10.
        ulong halves = group / 10_000 | group % 10_000 << 32;
        ulong hundreds = halves * 10486 >> 20 & 0x0000007F_0000007F;
        ulong quarters = hundreds | (halves - 100 * hundreds) << 16;
        ulong tens = quarters * 103 >> 10 & 0x000F_000F_000F_000F;
        ulong digits = tens | (quarters - 10 * tens) << 8;
        BinaryPrimitives.WriteUInt64LittleEndian(text, (digits | Zeros) >> 8 * (8 - count));
    }
}
