using NetSurv.Cohorts;
using NetSurv.Results;
using Field = (NetSurv.Results.ResultColumn, System.Func<NetSurv.Nonparametric.LifeTableRow, object?>);

namespace NetSurv.Nonparametric;

/// <summary>How to make a life table.</summary>
public sealed record LifeTableOptions : SurvivalOptions
{
    /// <summary>The ends of the intervals in years, rising; whole years over all follow-up if null.</summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    /// <summary>Estimates each interval's survival from its death rate, not actuarially. A group with delayed entry always does.</summary>
    public bool HazardTransformation { get; init; }
}

/// <summary>Observed, expected, relative and net survival by interval of follow-up, as Stata's strs gives them.</summary>
public sealed class LifeTable : GroupedResult
{
    private readonly bool hasPopulation;

    private LifeTable(GroupedCohort cohort, LifeTableOptions options, LifeTableBuilder.GroupTable[] tables, IEnumerable<Note> notes)
        : base(cohort, notes)
    {
        Options = options;
        Rows = [.. tables.SelectMany(table => table.Rows)];
        Method =
            tables.All(table => table.FromHazard) ? "hazard transformation" : tables.Any(table => table.FromHazard) ? "mixed" : "actuarial";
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
        var grouped = GroupedCohort.ForSurvival(cohort, options, "A life table");
        var builder = new LifeTableBuilder(grouped, options);
        var tables = grouped.EachGroup(run ?? RunContext.Default, builder.Build);
        List<Note> notes = [.. builder.Intervals.Notes(grouped.Cohort, tables.Sum(table => table.DeathsOnBreaks))];
        if (!options.HazardTransformation && tables.Any(table => table.FromHazard))
        {
            notes.Add(new(Code.LateEntry, tables.All(table => table.FromHazard)
                ? "Some patients enter late, so survival is estimated by hazard transformation."
                : "Groups in which some patients enter late use hazard transformation, and the others are actuarial. " +
                    "With ⟦HazardTransformation⟧ all are alike."));
        }
        return new(grouped, options, tables, [.. notes, .. Findings.Notes(tables.SelectMany(table => table.Findings))]);
    }

    /// <inheritdoc/>
    public override ResultDocument ToDocument() => new(Keyed(Rows, row => row.Group, AllColumns()))
    {
        Fields = [new("method", Method), new("level", Options.Level), Account.ToField()],
        Text =
        [
            $"Life table ({Method}){GroupedCohort.StandardTitle(Options)}",
            Account.ToString(),
            .. Rows.Chunk(Rows.Count / Groups.Count).Select(Readable),
            hasPopulation
                ? "Observed, Expected, Relative (Ederer II) and Net (Pohar Perme) are survival to the end of the interval.\n" +
                  "Interval is relative survival within it. CSV and JSON have all columns."
                : "Observed is survival to the end of the interval. For relative and net survival, give ⟦Population⟧.",
        ],
        Notes = Notes,
    };

    private static Field Plain(string name, Func<LifeTableRow, double?> pick) => (new(name), row => pick(row));

    private static Field[] WithLimits(string name, Func<LifeTableRow, Proportion?> pick) =>
    [
        Plain(name, row => pick(row)?.Estimate), Plain("se_" + name, row => pick(row)?.StandardError),
        Plain("lo_" + name, row => pick(row)?.Lower), Plain("hi_" + name, row => pick(row)?.Upper),
    ];

    private static Field[] AllColumns() =>
    [
        Plain("start", row => row.Start), Plain("end", row => row.End),
        Plain("n", row => row.AtRisk), Plain("d", row => row.Deaths), Plain("w", row => row.Censored), Plain("y", row => row.PersonYears),
        Plain("n_prime", row => row.EffectiveAtRisk), Plain("d_star", row => row.ExpectedDeaths),
        .. WithLimits("p", row => row.IntervalObserved),
        Plain("p_star", row => row.IntervalExpected), .. WithLimits("r", row => row.IntervalRelative),
        .. WithLimits("cp", row => row.Observed),
        Plain("cp_e2", row => row.ExpectedEderer2), .. WithLimits("cr_e2", row => row.Ederer2),
        Plain("cp_e1", row => row.ExpectedEderer1), .. WithLimits("cr_e1", row => row.Ederer1),
        Plain("cp_hak", row => row.ExpectedHakulinen), .. WithLimits("cr_hak", row => row.Hakulinen),
        .. WithLimits("cns_pp", row => row.PoharPerme), Plain("ess_pp", row => row.EffectiveSize),
        .. WithLimits("ci_dc", row => row.CrudeDisease), .. WithLimits("ci_do", row => row.CrudeOther),
    ];

    /// <summary>One group's table with the few columns that a clinician needs, up to the last interval that has anyone.</summary>
    private ResultTable Readable(LifeTableRow[] rows)
    {
        static Field Number(string heading, string format, Func<LifeTableRow, double?> pick) =>
            (Shown(heading, heading, format), row => pick(row));

        Field[] Limited(string heading, Func<LifeTableRow, Proportion?> pick) =>
        [
            Number(heading, "F3", row => pick(row)?.Estimate),
            (Shown(heading + " limits", LimitsHeading(Options.Level)), row => pick(row)?.LimitsText),
        ];

        List<Field> columns =
        [
            (Shown("start", "Start"), row => Math.Round(row.Start, 4)), (Shown("end", "End"), row => Math.Round(row.End, 4)),
            Number("At risk", "0.#", row => row.AtRisk), Number("Deaths", "0.#", row => row.Deaths),
        ];
        columns.AddRange(hasPopulation
            ? [
                Number("Exp. deaths", "F1", row => row.ExpectedDeaths), Number("Observed", "F3", row => row.Observed?.Estimate),
                Number("Expected", "F3", row => row.ExpectedEderer2), Number("Interval", "F3", row => row.IntervalRelative?.Estimate),
                .. Limited("Relative", row => row.Ederer2), .. Limited("Net", row => row.PoharPerme),
            ]
            : Limited("Observed", row => row.Observed));
        if (Options.PotentialFollowUp is not null)
            columns.Add(Number("Hakulinen", "F3", row => row.Hakulinen?.Estimate));
        string label = rows[0].Group.Label;
        int last = Math.Max(0, Array.FindLastIndex(rows, row => row.AtRisk > 0));
        return ResultTable.Of(rows.Take(last + 1), columns) with { Caption = label is "" ? null : label };
    }
}
