using NetSurv.Cohorts;

namespace NetSurv.Nonparametric;

/// <summary>
/// A life table's Pohar Perme estimate holds each weight fixed through an interval, and has all exits at its midpoint. How much that
/// matters depends on the ages, the deaths and the censoring, so it is measured: the estimate is set against the one in continuous time.
/// </summary>
internal static class IntervalWidthCheck
{
    /// <summary>Intervals up to this many years are not checked.</summary>
    private const double Narrow = 0.25;

    /// <summary>A gap matters if it is above this, and also above <see cref="ShareOfError"/> of the standard error.</summary>
    private const double LeastGap = 0.02;

    private const double ShareOfError = 0.75;

    /// <summary>Both estimates come from the same people, so their gap is precise in a sample of this many from a larger group.</summary>
    private const int PeopleInSample = 10_000;

    /// <summary>The curve is read off this long before a break, since the table leaves deaths on a break to the next interval.</summary>
    private const double JustBefore = 1e-8;

    public static Note? Warning(GroupedCohort grouped, LifeTableOptions options, GroupTable[] tables, RunContext run)
    {
        LifeTableRow[] rows = [.. tables.SelectMany(table => table.Rows)];
        if (!rows.Any(row => row.PoharPerme is not null && row.End - row.Start > Narrow + Intervals.Slack))
            return null;

        // Episodes without an id spoil a table of any width, and have their own warning.
        if (grouped.Notes.Exists(note => note.Code == Code.Episodes))
            return null;

        // Where times are rounded down to the breaks, the table is the better estimate of the two.
        if (tables.Sum(table => table.DeathsOnBreaks) > rows.Sum(row => row.Deaths) / 4)
            return null;

        // No one lives to see a later break, and a curve cannot be read off there.
        double[] breaks = [rows[0].Start, .. tables[0].Rows.Select(row => row.End).Where(end => end <= PopulationJoin.OldestAge)];
        if (breaks.Length < 2)
            return null;
        var gaps = Gaps(Sample(grouped), options with { Breaks = breaks, PotentialFollowUp = null }, run);
        double GapOf(LifeTableRow row) => gaps.GetValueOrDefault((row.Group.Label, row.End));
        double ErrorOf(LifeTableRow row) => row.PoharPerme?.StandardError ?? 0;
        var worst = rows
            .Where(row => ErrorOf(row) > 0 && Math.Abs(GapOf(row)) > Math.Max(LeastGap, ShareOfError * ErrorOf(row)))
            .MaxBy(row => Math.Abs(GapOf(row)) / ErrorOf(row));
        if (worst is null)
            return null;
        string where = worst.Group.Label.Length == 0 ? "" : $" in {worst.Group.Label}";
        return Note.Warning(
            Code.Intervals,
            $"The intervals are too wide for net survival: at {Words.Number(worst.End)} years{where}, the table's Pohar Perme estimate " +
            $"is about {Words.Number(Math.Abs(GapOf(worst)), 2)} {(GapOf(worst) > 0 ? "above" : "below")} the one in continuous time. " +
            $"Use months, as in ⟦Breaks⟧ {Words.Number(breaks[0])}:{Words.Number(breaks[^1])}:1/12, or a curve.");
    }

    /// <summary>Every so many people, without robust errors, which would only take time.</summary>
    private static Cohort Sample(GroupedCohort grouped)
    {
        var cohort = grouped.Cohort.WithoutSandwich();
        int stride = cohort.Count / grouped.Groups.Count / PeopleInSample;
        if (stride < 2)
            return cohort;

        // The stride is made odd, lest it pick one side of rows that alternate.
        stride |= 1;
        var sampled = Enumerable.Range(0, cohort.Count).Where(row => cohort.PersonOf(row) % stride == 0);

        // A standard needs each of its strata, however rare.
        var oneOfEachStratum = Enumerable.Range(0, cohort.Count).DistinctBy(grouped.StratumOf).Take(grouped.Shares.Length);
        return cohort.Take([.. sampled.Union(oneOfEachStratum).Order()]);
    }

    /// <summary>The table's estimate less the curve's, by group and end of interval, wherever both are above 0.</summary>
    private static Dictionary<(string Group, double End), double> Gaps(Cohort sample, LifeTableOptions options, RunContext run)
    {
        var breaks = options.Breaks!;
        var grouped = new GroupedCohort(sample, options, options.ParseStandard(sample.Options));
        var tables = new LifeTableBuilder(grouped, options).Build(run);
        var curveOptions = new CurveOptions
        {
            Standard = options.Standard,
            Brenner = options.Brenner,
            Times = [.. breaks.Select(time => time * (1 - JustBefore))],
        };
        var curves = new CurveBuilder(grouped, curveOptions, CurveMethod.PoharPerme, run) { Tests = false }.Build();

        Dictionary<(string, double), double> gaps = [];
        foreach (var (table, curve) in tables.Zip(curves.Rows.Chunk(breaks.Count)))
        {
            // A table that starts late is conditional on surviving to its first break.
            double atStart = curve[0].Estimate ?? 1;
            foreach (var (row, point) in table.Rows.Zip(curve.Skip(1)))
            {
                if (row.PoharPerme is { Estimate: > 0 and var estimate } && point.Estimate > 0)
                    gaps[(row.Group.Label, row.End)] = estimate - point.Estimate.Value / atStart;
            }
        }
        return gaps;
    }
}
