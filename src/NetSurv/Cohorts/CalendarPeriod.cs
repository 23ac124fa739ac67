using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace NetSurv.Cohorts;

/// <summary>
/// The window of a period analysis. It converts to the text that <see cref="CohortOptions.Period"/> takes, under any culture:
/// <c>Period = CalendarPeriod.Years(2015, 2019)</c>.
/// </summary>
public sealed record CalendarPeriod
{
    /// <summary>A window from one date to a later one.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The dates are not in order.</exception>
    public CalendarPeriod(DateOnly from, DateOnly to)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(to, from);
        From = from;
        To = to;
    }

    /// <summary>The date on which follow-up starts, for those diagnosed earlier.</summary>
    public DateOnly From { get; }

    /// <summary>The date on which follow-up ends. A death on that date counts.</summary>
    public DateOnly To { get; }

    /// <summary>The window as text; null stays null.</summary>
    [return: NotNullIfNotNull(nameof(period))]
    public static implicit operator string?(CalendarPeriod? period) => period?.ToString();

    /// <summary>From 1 January of the first year to 31 December of the last.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The last year is before the first.</exception>
    public static CalendarPeriod Years(int first, int last)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(last, first);
        return new(new(first, 1, 1), new(last, 12, 31));
    }

    /// <summary>The window as <c>2015-01-01..2019-12-31</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{From:yyyy-MM-dd}..{To:yyyy-MM-dd}");
}
