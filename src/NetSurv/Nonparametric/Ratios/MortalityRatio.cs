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
/// The standardised mortality ratio O / E and the excess death rate (O - E) / Y, from O deaths observed and E expected in Y person-years.
/// Confidence intervals are exact Poisson ones; or sandwich ones, where the cohort has sampling weights or clusters or asks for them.
/// </summary>
public sealed class MortalityRatio : GroupedResult
{
    private readonly bool isRobust;

    private MortalityRatio(
        GroupedCohort cohort, MortalityRatioOptions options, IEnumerable<MortalityRatioRow> rows, IEnumerable<Note> notes)
        : base(cohort, notes)
    {
        Options = options;
        Rows = [.. rows];
        isRobust = cohort.Source.Options.WantsSandwich;
    }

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
        bool takesRowsAsUnits = cohort.Options is { WantsSandwich: true, Cluster: null };
        grouped.NoteOutcomes("The mortality ratio", takesRowsAsUnits ? "the confidence intervals treat a person's episodes as " +
            "independent." : null);
        var sandwich = cohort.Options.WantsSandwich ? new SandwichLimits(grouped.Cohort, intervals, options.Level) : null;

        (MortalityRatioRow[] Rows, double DeathsOnBreaks) Compare(int group, RunContext inner)
        {
            var members = grouped.RowList(group, 0);
            var counts = DeathCounts.Of(grouped.Cohort, members, intervals, inner);
            var bare = counts.ToRows(grouped.Groups[group], hasBreaks: options.Breaks is not null);
            var rows = sandwich?.AddTo(bare, members.ToArray(), inner) ?? bare.Select(row => PoissonLimits.AddTo(row, options.Level));
            return ([.. rows.Skip(intervals.Hidden)], counts.DeathsOnBreaks());
        }

        var groups = grouped.EachGroup(run ?? RunContext.Default, Compare);
        MortalityRatioRow[] all = [.. groups.SelectMany(group => group.Rows)];
        var breakNotes = intervals.Notes(grouped.Cohort, groups.Sum(group => group.DeathsOnBreaks));
        return new(grouped, options, all, [.. breakNotes, .. ClusterCounts.Warnings(grouped), .. NotesOnMissing(all)]);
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
        string kind = isRobust ? "robust" : "exact Poisson";
        string title =
            $"Standardised mortality ratio and excess deaths per 1,000 person-years, " +
                $"with {kind} {Words.Exact(Options.Level)}% confidence intervals";
        return new(table)
        {
            Fields = [new("limits", isRobust ? "sandwich" : "exact Poisson"), new("level", Options.Level), Account.ToField()],
            Text = [title, Account.ToString(), table],
            Notes = Notes,
        };
    }

    private static IEnumerable<Note> NotesOnMissing(MortalityRatioRow[] rows)
    {
        int withoutRatio = rows.Count(row => row.Estimate is null);
        if (withoutRatio > 0)
        {
            yield return Note.Of(
                Code.EmptyRiskSet,
                $"The ratio is missing in {Words.Count(withoutRatio, "row")} of the result, " +
                "where no one is at risk or no deaths are expected.");
        }

        int withoutLimits = rows.Count(row => row.Estimate is not null && row.Lower is null);
        if (withoutLimits > 0)
        {
            yield return Note.Of(
                Code.FewClusters,
                "Robust confidence intervals need a death and two independent units; " +
                $"they are missing in {Words.Count(withoutLimits, "row")} of the result.");
        }
    }
}
