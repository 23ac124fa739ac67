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

    /// <summary>Whether it is whole or partial, and of a year that a registry can have.</summary>
    public bool IsLikely => Year is >= FirstYear and <= LastYear && (IsWhole || IsPartial);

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

    private static bool IsUnknown(int part) => part is 0 or 99;
}
