using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>What becomes of deaths at time zero.</summary>
public enum ZeroTime
{
    /// <summary>They are placed at half a day.</summary>
    HalfDay,

    /// <summary>They are left out, as Stata does.</summary>
    Drop,
}

/// <summary>
/// How a table's rows become follow-up, as Stata's stset says it, and where their expected mortality comes from.
/// Text properties are expressions over the table's columns. All times are in years.
/// </summary>
public sealed record CohortOptions
{
    /// <summary>The time of exit. Give this, or <see cref="Origin"/> and <see cref="Exit"/>.</summary>
    public string? Time { get; init; }

    /// <summary>The date of time zero.</summary>
    public string? Origin { get; init; }

    /// <summary>The date of exit.</summary>
    public string? Exit { get; init; }

    /// <summary>Turns days into years; 365.25 if null.</summary>
    public double? DaysPerYear { get; init; }

    /// <summary>1 for a death and 0 for censoring; any other value is refused.</summary>
    public string? Event { get; init; }

    /// <summary>
    /// Says that times are completed units. A death at t then lies in [t, t + 1 unit), and a censoring is at t + half a unit.
    /// </summary>
    public TimeUnit? Rounded { get; init; }

    /// <summary>The time or date after which a death happened; it happened by the exit. It is not read for the censored.</summary>
    public string? LastAlive { get; init; }

    /// <summary>
    /// The column that tells whose episode each row is. A person's episodes may not overlap, and every result is that of the same
    /// people in one row each.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>Delayed entry, as a time or a date.</summary>
    public string? Entry { get; init; }

    /// <summary>Times or dates at which follow-up ends. A death exactly then counts.</summary>
    public IReadOnlyList<string> CensorAt { get; init; } = [];

    /// <summary>Period analysis, as <c>FROM..TO</c> in dates or a <see cref="CalendarPeriod"/>: enter at FROM and censor at TO.</summary>
    public string? Period { get; init; }

    /// <summary>
    /// The column that numbers the imputed copies in a stacked table; 0 or missing marks the original data, which are set aside.
    /// Models, curves and life tables are then pooled over the copies by Rubin's rules.
    /// </summary>
    public string? Imputation { get; init; }

    /// <summary>Keeps the rows for which this holds.</summary>
    public string? Where { get; init; }

    /// <summary>Columns to derive or replace first, in order, each as <c>NAME=EXPR</c>.</summary>
    public IReadOnlyList<string> Let { get; init; } = [];

    /// <summary>Frequency weights: each row stands for this many people.</summary>
    public string? Weights { get; init; }

    /// <summary>Sampling weights, which give robust standard errors.</summary>
    public string? SamplingWeights { get; init; }

    /// <summary>The column whose values mark correlated rows; gives robust standard errors.</summary>
    public string? Cluster { get; init; }

    /// <summary>Asks for robust standard errors.</summary>
    public bool Robust { get; init; }

    /// <summary>What becomes of deaths at time zero.</summary>
    public ZeroTime ZeroTime { get; init; }

    /// <summary>Splits follow-up into episodes, as <c>NAME=LIST</c>; the new factor NAME holds the start of each band.</summary>
    public string? Split { get; init; }

    /// <summary>The time or date at which the scale of <see cref="Split"/> starts; time zero if null.</summary>
    public string? SplitFrom { get; init; }

    /// <summary>The population's life table. With neither this nor <see cref="ExpectedRate"/>, analyses are all-cause.</summary>
    public PopulationTable? Population { get; init; }

    /// <summary>Age at time zero.</summary>
    public string? Age { get; init; }

    /// <summary>The date of birth, in place of <see cref="Age"/>.</summary>
    public string? Birth { get; init; }

    /// <summary>Calendar time at time zero, as a date or a decimal year; <see cref="Origin"/> if null.</summary>
    public string? Year { get; init; }

    /// <summary>Everyone older gets this age's rate; the table's last age if null.</summary>
    public int? MaxAge { get; init; }

    /// <summary>In place of a life table: the expected death rate at exit, per person-year (Stata's bhazard).</summary>
    public string? ExpectedRate { get; init; }

    internal double YearLength => DaysPerYear ?? 365.25;

    /// <summary>The unit of <see cref="Rounded"/> in years; 0 for exact times.</summary>
    internal double RoundingUnit => Rounded is { } unit ? TimeUnits.InYears(unit, YearLength) : 0;

    internal bool HasDeathIntervals => Rounded is not null || LastAlive is not null;

    internal bool HasExpectedMortality => Population is not null || ExpectedRate is not null;

    internal bool WantsSandwich => Robust || Cluster is not null || SamplingWeights is not null;

    /// <summary>The names of the columns that these options read, so that a file's other columns need not be loaded.</summary>
    public IReadOnlyList<string> ColumnNames() => new CohortRules(this).ColumnNames();

    internal CohortOptions WithoutSandwich() =>
        this with { Robust = false, Cluster = null, Weights = Weights ?? SamplingWeights, SamplingWeights = null };
}
