using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

// The life tables of imputed copies, pooled by Rubin's rules. Counts and expected survival are the copies' means.
public sealed partial class LifeTable
{
    private LifeTable(LifeTable[] tables, ImputedCohorts copies)
        : base(tables[0], PooledEstimates.CheckedNotes(tables, copies), copies.Count)
    {
        Options = tables[0].Options;
        Method = tables.All(table => table.Method == tables[0].Method) ? tables[0].Method : "mixed";
        hasPopulation = tables[0].hasPopulation;
        var pooling = new PooledEstimates(Options.Level);
        var aligned = PooledEstimates.Align([.. tables.Select(table => table.Rows)], row => row.End, "⟦Breaks⟧");
        Rows = [.. aligned.Select(rows => Pool(rows, pooling))];
    }

    private static LifeTable Pooled(ImputedCohorts copies, LifeTableOptions options, RunContext run) =>
        new(copies.Each((copy, _, inner) => Estimate(copy, options, inner), run), copies);

    private static LifeTableRow Pool(LifeTableRow[] rows, PooledEstimates pooling)
    {
        double? Mean(Func<LifeTableRow, double?> pick) => PooledEstimates.Mean(rows.Select(pick));
        double Count(Func<LifeTableRow, double> pick) => Mean(row => pick(row))!.Value;

        var means = new LifeTableRow(
            rows[0].Group, rows[0].Start, rows[0].End,
            Count(row => row.AtRisk), Count(row => row.Deaths), Count(row => row.Censored), Count(row => row.PersonYears))
        {
            ExpectedDeaths = Mean(row => row.ExpectedDeaths),
            IntervalExpected = Mean(row => row.IntervalExpected),
            ExpectedEderer1 = Mean(row => row.ExpectedEderer1),
            ExpectedEderer2 = Mean(row => row.ExpectedEderer2),
            ExpectedHakulinen = Mean(row => row.ExpectedHakulinen),
            EffectiveSize = Mean(row => row.EffectiveSize),
        };
        return means with
        {
            IntervalObserved = pooling.Survival(rows.Select(row => row.IntervalObserved), mayExceedOne: false),
            Observed = pooling.Survival(rows.Select(row => row.Observed), mayExceedOne: false),
            IntervalRelative = pooling.Relative(rows.Select(row => row.IntervalRelative), means.IntervalExpected),
            Ederer1 = pooling.Relative(rows.Select(row => row.Ederer1), means.ExpectedEderer1),
            Ederer2 = pooling.Relative(rows.Select(row => row.Ederer2), means.ExpectedEderer2),
            Hakulinen = pooling.Relative(rows.Select(row => row.Hakulinen), means.ExpectedHakulinen),
            PoharPerme = pooling.Survival(rows.Select(row => row.PoharPerme), mayExceedOne: true),
            CrudeDisease = pooling.Failure(rows.Select(row => row.CrudeDisease), mayBeNegative: true),
            CrudeOther = pooling.Failure(rows.Select(row => row.CrudeOther), mayBeNegative: false),
        };
    }
}
