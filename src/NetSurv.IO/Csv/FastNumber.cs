using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetSurv.IO;

/// <summary>
/// Plain decimal numbers from UTF-8, correctly rounded. A whole number below 2^53 and a power of ten up to 10^22 are both
/// exact, so their quotient is rounded once (Clinger 1990). Up to 19 digits are divided as integers; the runtime parses the rest.
/// </summary>
internal static class FastNumber
{
    private const long ExactBelow = 1L << 53;
    private const ulong NineteenDigits = 1_000_000_000_000_000_000;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Sixteen bytes from position n select the last n lanes of a vector.</summary>
    private static ReadOnlySpan<byte> LastLanes =>
        [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255];

    /// <summary>
    /// Parses one field of each row until one is not a minus sign and up to 16 digits or one mark; returns the rows done.
    /// The loop has no call and no branch that depends on a number's length.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static int ParseShort(CsvSplitter splitter, ReadOnlySpan<CsvRow> rows, int field, byte mark, Span<double> target)
    {
        // The caller has checked that every row has this field, and the splitter's margin covers the loads before it.
        ref byte bytes = ref MemoryMarshal.GetArrayDataReference(splitter.Bytes);
        ref int bounds = ref splitter.Bounds[field];
        ref byte last = ref MemoryMarshal.GetReference(LastLanes);
        var marks = Vector128.Create(mark);
        var zeros = Vector128.Create((byte)'0');
        target = target[..rows.Length];
        for (int r = 0; r < rows.Length; r++)
        {
            ref int bound = ref Unsafe.Add(ref bounds, rows[r].First);
            nuint start = (uint)bound + 1, end = (uint)Unsafe.Add(ref bound, 1);
            int first = Unsafe.Add(ref bytes, start) - '0';
            if (end - start == 1 && (uint)first <= 9)
            {
                target[r] = first;
                continue;
            }
            long negative = first == '-' - '0' ? 1 : 0;
            nuint length = end - start - (nuint)negative;
            if (length - 1 >= 16)
                return r;
            var inside = Vector128.LoadUnsafe(ref last, length);
            var text = Vector128.LoadUnsafe(ref bytes, end - 16);
            var digits = (text - zeros) & inside;
            uint marked = (Vector128.Equals(text, marks) & inside).ExtractMostSignificantBits();
            uint others = Vector128.GreaterThan(digits, Vector128.Create((byte)9)).ExtractMostSignificantBits();
            if (marked != others || (nuint)BitOperations.PopCount(marked) >= Math.Min(length, 2))
                return r;

            // The digits before the mark move up one lane, over it.
            nuint after = (uint)BitOperations.LeadingZeroCount(marked) - 16;
            var moved = (Vector128.LoadUnsafe(ref bytes, end - 17) - zeros) & Vector128.LoadUnsafe(ref last, length - 1);
            digits = Vector128.ConditionalSelect(Vector128.LoadUnsafe(ref last, after), digits, moved);

            // Digits join into pairs, fours and eights.
            var pairs = (digits.AsUInt16() * (10 * 256 + 1)) >>> 8;
            var fours = ((pairs.AsUInt32() * (100 * 65536 + 1)) >>> 16).AsUInt64();
            const ulong Join = (10_000UL << 32) + 1;
            long whole = (long)((fours.GetElement(0) * Join >> 32) * 100_000_000 + (fours.GetElement(1) * Join >> 32));
            if (whole >= ExactBelow)
                return r;
            target[r] = ((whole ^ -negative) + negative) / PowersOfTen[(int)after & 15];
        }
        return rows.Length;
    }

    /// <summary>Any length, and exponents. Declines a whole number too long to be exact, which may be an identifier.</summary>
    public static bool TryLong(ReadOnlySpan<byte> text, byte mark, out double value)
    {
        value = 0;
        ulong whole = 0;
        int start = text is [(byte)'-' or (byte)'+', ..] ? 1 : 0, at = start, point = -1;
        bool overflows = false;
        for (; at < text.Length; at++)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit <= 9)
                (overflows, whole) = (overflows | whole >= NineteenDigits, 10 * whole + digit);
            else if (text[at] == mark && point < 0)
                point = at;
            else
                break;
        }
        if (at - start <= (point < 0 ? 0 : 1) || (at == text.Length && point < 0 && (overflows || whole >= ExactBelow)))
            return false;
        int decimals = point < 0 ? 0 : at - point - 1;
        if (at < text.Length || overflows || decimals >= PowersOfTen.Length)
            return (at == text.Length || (text[at] | 0x20) == 'e') && TryAny(text, point, out value);
        value = whole < ExactBelow ? (long)whole / PowersOfTen[decimals] : Divide(whole, decimals);
        value = text[0] == '-' ? 0 - value : value;
        return true;
    }

    /// <summary>
    /// 10^k is 5^k 2^k. The quotient gets over 60 bits, and the lowest records any remainder, so it rounds as the true one.
    /// </summary>
    private static double Divide(ulong whole, int decimals)
    {
        ulong fives = (ulong)(PowersOfTen[decimals] / (1 << decimals));
        int shift = 62 + BitOperations.LeadingZeroCount(whole) - BitOperations.LeadingZeroCount(fives);
        var (quotient, remainder) = UInt128.DivRem((UInt128)whole << shift, fives);
        return Math.ScaleB((long)quotient | (remainder == 0 ? 0L : 1L), -shift - decimals);
    }

    private static bool TryAny(ReadOnlySpan<byte> text, int point, out double value)
    {
        value = 0;
        Span<byte> plain = stackalloc byte[64];
        if (!text.TryCopyTo(plain))
            return false;
        if (point >= 0)
            plain[point] = (byte)'.';
        return Utf8Parser.TryParse(plain[..text.Length], out value, out int used) && used == text.Length && double.IsFinite(value);
    }
}
