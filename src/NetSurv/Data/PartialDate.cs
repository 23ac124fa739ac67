namespace NetSurv.Data;

/// <summary>A date whose day, or day and month, may be unknown. Registries write an unknown part as 99 or 00.</summary>
internal readonly record struct PartialDate(int Year, int Month, int Day)
{
    public const int DaysOffInMonth = 16, DaysOffInYear = 183;
    public const string Advice = "Give ⟦PartialDates=middle⟧ to take the 15th for an unknown day and 1 July for an unknown month.";

    private const int FirstYear = 1850, LastYear = 2100;

    /// <summary>Whether there is such a day, all parts being known.</summary>
    public bool IsWhole => Year is >= 1 and <= 9999 && Month is >= 1 and <= 12 && Day >= 1 && Day <= DateTime.DaysInMonth(Year, Month);

    /// <summary>Whether the year is known, but not the rest.</summary>
    public bool IsPartial =>
        Year is >= FirstYear and <= LastYear && (IsUnknown(Month) ? Day is <= 31 or 99 : Month <= 12 && IsUnknown(Day));

    /// <summary>Whether every part is unknown, as in 99999999.</summary>
    public bool IsUnknownAltogether => Year is 0 or 9999 && IsUnknown(Month) && IsUnknown(Day);

    /// <summary>The day, with the 15th for an unknown day and 1 July for an unknown month; NaN if there is none.</summary>
    public double Middle
    {
        get
        {
            if (IsPartial)
                return Dates.ToDays(IsUnknown(Month) ? new(Year, 7, 1) : new(Year, Month, 15));
            return IsWhole ? Dates.ToDays(new(Year, Month, Day)) : double.NaN;
        }
    }

    /// <summary>The most days by which the true date can differ from <see cref="Middle"/>.</summary>
    public int Vagueness => !IsPartial ? 0 : IsUnknown(Month) ? DaysOffInYear : DaysOffInMonth;

    /// <summary>Reads a number as yyyymmdd; null if it has a fraction or more than eight digits.</summary>
    public static PartialDate? OfNumber(double value) => value is >= 0 and <= 9999_99_99 && double.IsInteger(value)
        ? new((int)value / 10_000, (int)value / 100 % 100, (int)value % 100)
        : null;

    /// <summary>Whether most of these numbers spell dates as yyyymmdd, whole or partial. It looks at a sample of them.</summary>
    public static bool AreSpeltBy(double[] values)
    {
        static bool IsDate(PartialDate? date) =>
            date is { Year: >= FirstYear and <= LastYear } and ({ IsWhole: true } or { IsPartial: true });

        var sample = Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(values[row])).Select(row => OfNumber(values[row]));
        var known = sample.Take(1000).Where(date => date is not { IsUnknownAltogether: true }).ToList();
        return known.Count(IsDate) > 0.8 * known.Count;
    }

    private static bool IsUnknown(int part) => part is 0 or 99;
}
