using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetSurv.IO;

/// <summary>
/// Plain decimal numbers from UTF-8, correctly rounded: a whole number below 2^53 and a power of ten up to 10^22
/// are both exact, so their quotient is rounded once (Clinger 1990). Anything longer goes to the runtime's parser.
/// </summary>
internal static class FastNumber
{
    private const long ExactBelow = 1L << 53;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Up to 16 characters after an optional minus, with no loop. The 17 bytes before <paramref name="end"/> must be readable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryShort(ref byte bytes, int start, int end, byte mark, out double value)
    {
        value = 0;
        int negative = Unsafe.Add(ref bytes, start) == '-' ? 1 : 0, length = end - start - negative;
        if ((uint)(length - 1) >= 16)
            return false;
        var lanes = Vector128<sbyte>.Indices;
        var zero = Vector128.Create((byte)'0');
        var inside = Vector128.GreaterThan(lanes, Vector128.Create((sbyte)(15 - length))).AsByte();
        var text = Vector128.LoadUnsafe(ref bytes, (nuint)(end - 16));
        var digits = (text - zero) & inside;
        uint marks = (Vector128.Equals(text, Vector128.Create(mark)) & inside).ExtractMostSignificantBits();
        uint others = Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits();
        if (marks != others || (marks & (marks - 1)) != 0 || (length == 1 && marks != 0))
            return false;

        // The digits before the mark move up one lane, over it.
        int moved = 32 - BitOperations.LeadingZeroCount(marks);
        var before = (Vector128.LoadUnsafe(ref bytes, (nuint)(end - 17)) - zero) & Vector128.GreaterThan(lanes, Vector128.Create((sbyte)(16 - length))).AsByte();
        digits = Vector128.ConditionalSelect(Vector128.LessThan(lanes, Vector128.Create((sbyte)moved)).AsByte(), before, digits);

        var pairs = (digits.AsUInt16() * (10 * 256 + 1)) >>> 8;
        var fours = ((pairs.AsUInt32() * (100 * 65536 + 1)) >>> 16).AsUInt64();
        const ulong Join = (10_000UL << 32) + 1;
        long whole = (long)((fours.GetElement(0) * Join >> 32) * 100_000_000 + (fours.GetElement(1) * Join >> 32));
        value = ((whole ^ -negative) + negative) / PowersOfTen[(16 - moved) & 15];
        return whole < ExactBelow;
    }

    /// <summary>Any length, and exponents. Declines a whole number too long to be exact, which may be an identifier.</summary>
    public static bool TryLong(ReadOnlySpan<byte> text, byte mark, out double value)
    {
        value = 0;
        long whole = 0;
        int start = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0, at = start, point = -1;
        for (; at < text.Length; at++)
        {
            if ((uint)(text[at] - '0') <= 9)
                whole = whole < ExactBelow ? 10 * whole + (text[at] - '0') : whole;
            else if (text[at] == mark && point < 0)
                point = at;
            else
                break;
        }
        if (at - start <= (point < 0 ? 0 : 1) || text.Length > 64 || (at < text.Length && (text[at] | 0x20) != 'e'))
            return false;
        int decimals = point < 0 ? 0 : at - point - 1;
        if (at == text.Length && whole < ExactBelow && decimals < PowersOfTen.Length)
        {
            value = (text[0] == '-' ? -whole : whole) / PowersOfTen[decimals];
            return true;
        }
        if (at == text.Length && point < 0)
            return false;
        Span<byte> plain = stackalloc byte[64];
        text.CopyTo(plain);
        if (point >= 0)
            plain[point] = (byte)'.';
        return Utf8Parser.TryParse(plain[..text.Length], out value, out int used) && used == text.Length && double.IsFinite(value);
    }
}
