namespace NetSurv.Data;

/// <summary>
/// Recovers the number that was meant from one stored with fewer than 64 bits. The float nearest 5.7 is 5.69999981,
/// which would fail "at least 5.7" and fall on the wrong side of a break. The result always rounds back to what was stored.
/// </summary>
internal static class ShortFloat
{
    /// <summary>Times are often months or half months divided by 12.</summary>
    private const double HalfMonthsPerYear = 24;

    /// <summary>The powers of ten that a double holds exactly, so that dividing by one gives the double nearest the decimal.</summary>
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 23).Select(power => Math.Pow(10, power))];

    /// <summary>A decimal of up to six digits, a number of half months, or a decimal of seven digits; failing those, the float.</summary>
    public static double Meant(float stored)
    {
        if (float.IsInteger(stored) || !float.IsFinite(stored))
            return stored;
        int exponent = DecimalExponent(stored);
        double sixDigits = Rounded(stored, 5 - exponent);
        if ((float)sixDigits == stored)
            return sixDigits;
        double halfMonths = Math.Round(stored * HalfMonthsPerYear) / HalfMonthsPerYear;
        if ((float)halfMonths == stored)
            return halfMonths;
        double sevenDigits = Rounded(stored, 6 - exponent);
        return (float)sevenDigits == stored ? sevenDigits : stored;
    }

    /// <summary>The shortest decimal whose double starts with these bytes. SAS saves room by cutting off the others.</summary>
    public static double Meant(double stored, int bytes)
    {
        if (bytes >= sizeof(double) || double.IsInteger(stored) || !double.IsFinite(stored))
            return stored;
        long keptBits = -1L << (8 * (sizeof(double) - bytes));
        for (int decimals = 1; decimals < PowersOfTen.Length; decimals++)
        {
            double typed = Rounded(stored, decimals);
            if ((BitConverter.DoubleToInt64Bits(typed) & keptBits) == BitConverter.DoubleToInt64Bits(stored))
                return typed;
        }
        return stored;
    }

    /// <summary>floor(log10 |value|), or -23 for anything smaller.</summary>
    private static int DecimalExponent(double value)
    {
        double size = Math.Abs(value);
        int exponent = 0;
        while (exponent + 1 < PowersOfTen.Length && size >= PowersOfTen[exponent + 1])
            exponent++;
        while (exponent <= 0 && -exponent < PowersOfTen.Length && size * PowersOfTen[-exponent] < 1)
            exponent--;
        return exponent;
    }

    private static double Rounded(double value, int decimals) =>
        decimals >= 0 && decimals < PowersOfTen.Length ? Math.Round(value * PowersOfTen[decimals]) / PowersOfTen[decimals] : double.NaN;
}
