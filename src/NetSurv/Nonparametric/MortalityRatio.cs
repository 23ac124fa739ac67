using NetSurv.Cohorts;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>How to compare observed with expected deaths.</summary>
public sealed record MortalityRatioOptions : GroupedOptions
{
    /// <summary>The ends of intervals of follow-up in years, rising; all follow-up as one if null.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }
}

/// <summary>
/// One group's deaths in one interval [start, end). The ratio is null where no deaths are expected, and the rate without time at risk.
/// </summary>
/// <param name="Group">The group it belongs to.</param>
/// <param name="Start">The start of the interval; null for all follow-up.</param>
/// <param name="End">Its end; null for all follow-up.</param>
/// <param name="PersonYears">The time at risk.</param>
/// <param name="Observed">The deaths observed.</param>
/// <param name="Expected">The deaths expected: the sum of the exact cumulative expected hazards.</param>
public sealed record MortalityRatioRow(CohortGroup Group, double? Start, double? End, double PersonYears, double Observed, double Expected)
{
    /// <summary>The standardised mortality ratio: observed over expected deaths.</summary>
    public double? Estimate => Expected > 0 ? Observed / Expected : null;

    /// <summary>The ratio's lower confidence limit.</summary>
    public double? Lower { get; init; }

    /// <summary>The ratio's upper confidence limit.</summary>
    public double? Upper { get; init; }

    /// <summary>Observed less expected deaths, per 1,000 person-years.</summary>
    public double? ExcessRate => PerThousand(Observed - Expected);

    /// <summary>The excess rate's lower confidence limit.</summary>
    public double? ExcessLower { get; init; }

    /// <summary>The excess rate's upper confidence limit.</summary>
    public double? ExcessUpper { get; init; }

    internal double? PerThousand(double deaths) => PersonYears > 0 ? 1000 * deaths / PersonYears : null;
}

/// <summary>
/// The standardised mortality ratio and the excess death rate, with exact Poisson limits; or with sandwich limits, where the cohort has
/// sampling weights or clusters or asks for robust errors.
/// </summary>
public sealed class MortalityRatio : GroupedResult
{
    private readonly string limits;

    private MortalityRatio(
        GroupedCohort cohort, MortalityRatioOptions options, IEnumerable<MortalityRatioRow> rows, IEnumerable<Note> notes)
        : base(cohort, notes) =>
            (Options, Rows, limits) = (options, [.. rows], cohort.Source.Options.WantsSandwich ? "sandwich" : "exact Poisson");

    /// <summary>The options it was made with.</summary>
    public MortalityRatioOptions Options { get; }

    /// <summary>By group and then by interval.</summary>
    public IReadOnlyList<MortalityRatioRow> Rows { get; }

    /// <summary>Compares the deaths of each group and interval with those that the life table expects.</summary>
    /// <exception cref="InputException">An option cannot be used, or the cohort has no life table.</exception>
    public static MortalityRatio Estimate(Cohort cohort, MortalityRatioOptions options, RunContext? run = null)
    {
        cohort.RequirePopulation("The mortality ratio");
        Normal.CriticalValue(options.Level);
        var intervals = options.Breaks is null ? new Intervals([0, double.PositiveInfinity]) : Intervals.FromBreaks(options.Breaks);
        var grouped = new GroupedCohort(cohort, options);
        grouped.CheckSize(intervals.Count);
        var groups = grouped.EachGroup(run ?? RunContext.Default, new DeathCounts(grouped, intervals, options).Count);
        MortalityRatioRow[] rows = [.. groups.SelectMany(group => group.Rows)];
        List<Note> notes = [.. intervals.Notes(grouped.Cohort, groups.Sum(group => group.DeathsOnBreaks))];
        if (rows.Count(row => row.Estimate is null) is > 0 and var empty)
        {
            notes.Add(new(
                Code.EmptyRiskSet,
                $"The ratio is missing in {Words.Count(empty, "row")} of the result, " +
                "where no one is at risk or no deaths are expected."));
        }

        if (rows.Count(row => row.Estimate is not null && row.Lower is null) is > 0 and var bare)
        {
            notes.Add(new(
                Code.FewClusters,
                "Sandwich limits need a death and two independent units; " +
                $"they are missing in {Words.Count(bare, "row")} of the result."));
        }

        return new(grouped, options, rows, notes);
    }

    /// <inheritdoc/>
    public override ResultDocument ToDocument()
    {
        (ResultColumn, Func<MortalityRatioRow, object?>)[] columns =
        [
            (Shown("start", "Start"), row => row.Start),
            (Shown("end", "End"), row => row.End),
            (Shown("personYears", "Person-years", "F1"), row => row.PersonYears),
            (Shown("observed", "Observed", "0.#"), row => row.Observed),
            (Shown("expected", "Expected", "F1"), row => row.Expected),
            (Shown("estimate", "SMR", "F3"), row => row.Estimate),
            (Shown("lower", "Lower", "F3"), row => row.Lower),
            (Shown("upper", "Upper", "F3"), row => row.Upper),
            (Shown("excessRate", "Excess rate", "F1"), row => row.ExcessRate),
            (Shown("excessLower", "Lower", "F1"), row => row.ExcessLower),
            (Shown("excessUpper", "Upper", "F1"), row => row.ExcessUpper),
        ];
        var table = Keyed(Rows, row => row.Group, columns.Skip(Options.Breaks is null ? 2 : 0));
        string title =
            $"Standardised mortality ratio and excess deaths per 1,000 person-years, with {limits} {Words.Exact(Options.Level)}% limits";
        return new(table)
        {
            Fields = [new("limits", limits), new("level", Options.Level), Account.ToField()],
            Text = [title, Account.ToString(), table],
            Notes = Notes,
        };
    }
}
