using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>The patients of a sweep.</summary>
/// <param name="Cohort">Where they come from.</param>
/// <param name="Rows">Their rows in it.</param>
/// <param name="Sheet">Their expected rates; none if null.</param>
/// <param name="Horizon">The sweep will go no further than this.</param>
internal sealed record SweepInput(Cohort Cohort, int[] Rows, RateSheet? Sheet, double Horizon)
{
    /// <summary>A row's exit, where that is not the cohort's.</summary>
    public Func<int, double>? Exit { get; init; }

    /// <summary>A factor on a row's weight which, unlike a frequency, is squared in variances.</summary>
    public Func<int, double>? Factor { get; init; }

    public Func<int, int>? GroupOf { get; init; }

    public int Groups { get; init; } = 1;
}
