using NetSurv.Cohorts;
using NetSurv.Results;

namespace NetSurv.Nonparametric;

/// <summary>Observed, expected, relative and net survival by interval of follow-up, as Stata's strs gives them.</summary>
public sealed partial class LifeTable : GroupedResult
{
    private readonly bool hasPopulation;

    private LifeTable(GroupedCohort cohort, LifeTableOptions options, GroupTable[] tables, IEnumerable<Note> notes)
        : base(cohort, notes)
    {
        Options = options;
        Rows = [.. tables.SelectMany(table => table.Rows)];
        int fromHazard = tables.Count(table => table.FromHazard);
        Method = fromHazard == 0 ? "actuarial" : fromHazard == tables.Length ? "hazard transformation" : "mixed";
        hasPopulation = cohort.Cohort.Population is not null;
    }

    /// <summary>The options it was made with.</summary>
    public LifeTableOptions Options { get; }

    /// <summary>Every interval of every group, by group and then by time.</summary>
    public IReadOnlyList<LifeTableRow> Rows { get; }

    /// <summary>"actuarial", "hazard transformation", or "mixed" where only some groups have delayed entry.</summary>
    public string Method { get; }

    /// <summary>Makes the life table. For a cohort without a population table it has observed survival only.</summary>
    /// <exception cref="InputException">An option cannot be used.</exception>
    public static LifeTable Estimate(Cohort cohort, LifeTableOptions options, RunContext? run = null)
    {
        run ??= RunContext.Default;
        if (cohort.Copies is { } copies)
            return Pooled(copies, options, run);
        var grouped = GroupedCohort.ForSurvival(cohort, options, "A life table");
        grouped.NoteOutcomes("A life table", "people count once for each of their episodes in an interval, and the estimates are wrong.");
        var builder = new LifeTableBuilder(grouped, options);
        var tables = builder.Build(run);
        List<Note> notes = [.. builder.Intervals.Notes(grouped.Cohort, tables.Sum(table => table.DeathsOnBreaks))];
        if (!options.HazardTransformation && tables.Any(table => table.FromHazard))
            notes.Add(LateEntryNote(inAllGroups: tables.All(table => table.FromHazard)));
        if (options.ChecksWidths && IntervalWidthCheck.Warning(grouped, options, tables, run) is { } tooWide)
            notes.Add(tooWide);
        notes.AddRange(Findings.Notes(tables.SelectMany(table => table.Findings)));
        notes.AddRange(UninformativeIntervals.Notes(tables.Select(table => table.Rows)));
        return new(grouped, options, tables, notes);
    }

    /// <inheritdoc/>
    public override ResultDocument ToDocument() => new(Keyed(Rows, row => row.Group, LifeTableFields.All()))
    {
        Fields = [new("method", Method), new("level", Options.Level), Account.ToField(), .. PoolingFields],
        Text =
        [
            $"Life table ({Method}){GroupedCohort.StandardTitle(Options)}{PoolingTitle}",
            Account.ToString(),
            .. Rows.Chunk(Rows.Count / Groups.Count).Select(Readable),
            hasPopulation
                ? "Observed, Expected, Relative (Ederer II) and Net (Pohar Perme) are survival to the end of the interval.\n" +
                  "Interval is relative survival within it. CSV and JSON have all columns."
                : "Observed is survival to the end of the interval. For relative and net survival, give ⟦Population⟧.",
        ],
        Notes = Notes,
    };

    private static Note LateEntryNote(bool inAllGroups) => Note.Of(
        Code.LateEntry,
        inAllGroups
            ? "Some patients enter late, so survival is estimated by hazard transformation."
            : "Groups in which some patients enter late use hazard transformation, and the others are actuarial. " +
              "With ⟦HazardTransformation⟧ all are alike.");

    /// <summary>One group's table for reading, up to the last interval that has anyone.</summary>
    private ResultTable Readable(LifeTableRow[] rows)
    {
        int last = Math.Max(0, Array.FindLastIndex(rows, row => row.AtRisk > 0));
        var table = ResultTable.Of(rows.Take(last + 1), LifeTableFields.Main(Options, hasPopulation));
        string label = rows[0].Group.Label;
        return label.Length == 0 ? table : table with { Caption = label };
    }
}
