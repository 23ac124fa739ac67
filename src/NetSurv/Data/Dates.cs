using System.Globalization;

namespace NetSurv.Data;

/// <summary>Dates are held as days since 1970-01-01.</summary>
internal static class Dates
{
    private const int Epoch = 719_162;

    public static double ToDays(DateOnly date) => date.DayNumber - Epoch;

    /// <summary>Whether the day falls in the years 1 to 9999.</summary>
    public static bool IsValid(double days) => days >= -Epoch && days < DateOnly.MaxValue.DayNumber + 1 - Epoch;

    public static DateOnly FromDays(double days) => DateOnly.FromDayNumber((int)Math.Floor(days) + Epoch);

    public static string Format(double days) =>
        IsValid(days) ? FromDays(days).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture) : Words.Exact(days);

    public static bool TryParseIso(ReadOnlySpan<char> text, out double days)
    {
        bool parsed = DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date);
        days = parsed ? ToDays(date) : double.NaN;
        return parsed;
    }

    /// <summary>year + (day of year - 1) / days in that year.</summary>
    public static double DecimalYear(double days)
    {
        if (!IsValid(days))
            return double.NaN;
        var date = FromDays(days);
        return date.Year + (date.DayOfYear - 1 + (days - Math.Floor(days))) / (DateTime.IsLeapYear(date.Year) ? 366 : 365);
    }
}
