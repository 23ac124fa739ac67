namespace NetSurv.Cohorts;

/// <summary>The unit to which times were rounded down.</summary>
public enum TimeUnit
{
    /// <summary>A day: a year divided by <see cref="CohortOptions.DaysPerYear"/>.</summary>
    Day,

    /// <summary>A twelfth of a year.</summary>
    Month,

    /// <summary>A year.</summary>
    Year,
}

internal static class TimeUnits
{
    public static double InYears(TimeUnit unit, double daysPerYear) => unit switch
    {
        TimeUnit.Day => 1 / daysPerYear,
        TimeUnit.Month => 1.0 / 12,
        _ => 1,
    };

    public static string NameOf(TimeUnit unit) => unit switch
    {
        TimeUnit.Day => "day",
        TimeUnit.Month => "month",
        _ => "year",
    };

    /// <summary>
    /// Whether a count of units is whole, allowing for times printed to a few digits and for years of 365 or 365.24 days.
    /// </summary>
    public static bool IsWhole(double units) => Math.Abs(units - Math.Round(units)) <= 0.02 + 0.001 * units;
}
