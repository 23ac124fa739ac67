using NetSurv.Results;
using Field = (NetSurv.Results.ResultColumn, System.Func<NetSurv.Nonparametric.LifeTableRow, object?>);

namespace NetSurv.Nonparametric;

/// <summary>The columns in which a life table is written.</summary>
internal static class LifeTableFields
{
    /// <summary>All of them, under the names that Stata's strs gives.</summary>
    public static Field[] All() =>
    [
        Plain("start", row => row.Start),
        Plain("end", row => row.End),
        Plain("n", row => row.AtRisk),
        Plain("d", row => row.Deaths),
        Plain("w", row => row.Censored),
        Plain("y", row => row.PersonYears),
        Plain("n_prime", row => row.EffectiveAtRisk),
        Plain("d_star", row => row.ExpectedDeaths),
        .. WithInterval("p", row => row.IntervalObserved),
        Plain("p_star", row => row.IntervalExpected),
        .. WithInterval("r", row => row.IntervalRelative),
        .. WithInterval("cp", row => row.Observed),
        Plain("cp_e2", row => row.ExpectedEderer2),
        .. WithInterval("cr_e2", row => row.Ederer2),
        Plain("cp_e1", row => row.ExpectedEderer1),
        .. WithInterval("cr_e1", row => row.Ederer1),
        Plain("cp_hak", row => row.ExpectedHakulinen),
        .. WithInterval("cr_hak", row => row.Hakulinen),
        .. WithInterval("cns_pp", row => row.PoharPerme),
        Plain("ess_pp", row => row.EffectiveSize),
        .. WithInterval("ci_dc", row => row.CrudeDisease),
        .. WithInterval("ci_do", row => row.CrudeOther),
    ];

    /// <summary>The few that a clinician needs, with headings.</summary>
    public static List<Field> Main(LifeTableOptions options, bool hasPopulation)
    {
        Field[] Estimate(string heading, Func<LifeTableRow, Proportion?> pick) =>
        [
            Headed(heading, "F3", row => pick(row)?.Estimate),
            (new(heading + " limits") { Heading = $"{Words.Exact(options.Level)}% CI" }, row => pick(row)?.LimitsText),
        ];

        List<Field> fields =
        [
            Headed("Start", null, row => Math.Round(row.Start, 4)),
            Headed("End", null, row => Math.Round(row.End, 4)),
            Headed("At risk", "0.#", row => row.AtRisk),
            Headed("Deaths", "0.#", row => row.Deaths),
        ];
        if (!hasPopulation)
            return [.. fields, .. Estimate("Observed", row => row.Observed)];

        fields.Add(Headed("Exp. deaths", "F1", row => row.ExpectedDeaths));
        fields.Add(Headed("Observed", "F3", row => row.Observed?.Estimate));
        fields.Add(Headed("Expected", "F3", row => row.ExpectedEderer2));
        fields.Add(Headed("Interval", "F3", row => row.IntervalRelative?.Estimate));
        fields.AddRange(Estimate("Relative", row => row.Ederer2));
        fields.AddRange(Estimate("Net", row => row.PoharPerme));
        if (options.PotentialFollowUp is not null)
            fields.Add(Headed("Hakulinen", "F3", row => row.Hakulinen?.Estimate));
        return fields;
    }

    private static Field Plain(string name, Func<LifeTableRow, double?> pick) => (new ResultColumn(name), row => pick(row));

    private static Field Headed(string heading, string? format, Func<LifeTableRow, double?> pick) =>
        (new ResultColumn(heading) { Heading = heading, Format = format }, row => pick(row));

    private static Field[] WithInterval(string name, Func<LifeTableRow, Proportion?> pick) =>
    [
        Plain(name, row => pick(row)?.Estimate),
        Plain("se_" + name, row => pick(row)?.StandardError),
        Plain("lo_" + name, row => pick(row)?.Lower),
        Plain("hi_" + name, row => pick(row)?.Upper),
    ];
}
