using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>One group's life table, and what was met in making it.</summary>
internal sealed record GroupTable(LifeTableRow[] Rows, List<Findings> Findings, bool FromHazard, double DeathsOnBreaks);

/// <summary>
/// Makes each group's life table from its strata: their weighted mean, or with Brenner's method one table of weighted sums.
/// </summary>
internal sealed class LifeTableBuilder
{
    private const double LatestBreak = 150;

    private readonly GroupedCohort grouped;
    private readonly LifeTableOptions options;
    private readonly double z;
    private readonly int[] strata;
    private readonly double[]? potentialExits;
    private readonly RateSheet? sheet;

    /// <summary>The last interval that anyone reaches.</summary>
    private readonly int reached;

    public LifeTableBuilder(GroupedCohort grouped, LifeTableOptions options)
    {
        this.grouped = grouped;
        this.options = options;
        z = Normal.CriticalValue(options.Level);
        strata = [.. grouped.Strata];
        double longest = grouped.Cohort.Exit.Max();
        Intervals = Intervals.FromBreaks(options.Breaks ?? WholeYears(longest));
        grouped.CheckSize(Intervals.Count);
        potentialExits = PotentialFollowUp.Exits(grouped, options);
        reached = Intervals.Of(longest);
        if (grouped.Cohort.Population is null)
            return;
        double horizon = Intervals.End(Intervals.Count - 1);
        InputException.RefuseIf(
            horizon > LatestBreak, Code.InvalidOption,
            $"⟦Breaks⟧ reach {Words.Number(horizon)}, but they are in years. For months, write 0:10:1/12.");
        sheet = new(grouped.Cohort, horizon);
    }

    public Intervals Intervals { get; }

    public GroupTable Build(int group, RunContext run)
    {
        double[][] sums = Array.ConvertAll(strata, stratum =>
            LifeTableKernel.Sums(grouped.Cohort, grouped.RowList(group, stratum), Intervals, sheet, potentialExits, reached, run));
        double[] total = WeightedSum(sums, _ => 1);
        bool fromHazard = options.HazardTransformation || strata.Any(stratum => AnyEntersLate(grouped.Rows(group, stratum)));
        var form = new LifeTableForm(fromHazard, sheet is not null, potentialExits is not null);
        var own = new Findings(grouped.Place(group));
        List<Findings> findings = [own];

        LifeTableRow[] rows;
        if (options.Standardise is null)
            rows = Table(group, total, total, form, own, Finding.Ended);
        else if (grouped.LacksAStratum(group))
            rows = Counts(group, total);
        else if (options.Brenner)
            rows = BrennerTable(group, sums, form, own);
        else
            rows = MeanOfStrata(group, sums, Counts(group, total), form, findings);

        if (rows.FirstOrDefault(row => row.Ederer2?.Estimate > 1 || row.PoharPerme?.Estimate > 1) is { } above)
            own.Add(Finding.AboveOne, "at", above.End);
        double deathsOnBreaks = Enumerable.Range(0, Intervals.Count + 1).Sum(j => new IntervalSums(total, j)[Sum.DeathsOnBreak]);
        return new(rows, findings, fromHazard, deathsOnBreaks);
    }

    private static double[] WholeYears(double longest)
    {
        Limits.Check((long)Math.Min(longest, 1e18), Limits.Intervals, "The years of follow-up", "Give times in years, or give ⟦Breaks⟧.");
        int years = Math.Max(1, (int)Math.Ceiling(longest - Intervals.Slack));
        return [.. Enumerable.Range(0, years + 1).Select(year => (double)year)];
    }

    private static double[] WeightedSum(double[][] sumsOfStrata, Func<int, double> weightOf)
    {
        var total = new double[sumsOfStrata[0].Length];
        foreach (var (s, sums) in sumsOfStrata.Index())
        {
            double weight = weightOf(s);
            for (int i = 0; i < total.Length; i++)
                total[i] += weight * sums[i];
        }
        return total;
    }

    private bool AnyEntersLate(ReadOnlySpan<int> rows)
    {
        double[] entries = grouped.Cohort.Entry;
        foreach (int row in rows)
        {
            if (entries[row] > 0)
                return true;
        }
        return false;
    }

    private LifeTableRow[] BrennerTable(int group, double[][] sums, LifeTableForm form, Findings findings)
    {
        double[] weights = grouped.BrennerWeights(group).Gather(strata);
        double[] weighted = WeightedSum(sums, s => weights[s]);
        double[] squares = WeightedSum(sums, s => weights[s] * weights[s]);
        return Table(group, weighted, squares, form, findings, Finding.Ended);
    }

    private LifeTableRow[] MeanOfStrata(int group, double[][] sums, LifeTableRow[] counts, LifeTableForm form, List<Findings> findings)
    {
        var tables = new LifeTableRow[strata.Length][];
        foreach (var (s, stratum) in strata.Index())
        {
            findings.Add(new(grouped.Place(group, stratum)));
            tables[s] = Table(group, sums[s], sums[s], form, findings[^1], Finding.StratumEnded);
        }
        double[] shares = grouped.Shares.Gather(strata);
        return [.. counts.Select((row, i) => StandardisedRow.Mean(row, [.. shares.Zip(tables.Select(table => table[i]))], z))];
    }

    /// <summary>A row for each interval that is shown, without estimates.</summary>
    private LifeTableRow[] Counts(int group, double[] all)
    {
        var rows = new LifeTableRow[Intervals.Count - Intervals.Hidden];
        for (int interval = Intervals.Hidden; interval < Intervals.Count; interval++)
        {
            var sums = new IntervalSums(all, interval);
            rows[interval - Intervals.Hidden] = new(
                grouped.Groups[group], Intervals.Start(interval), Intervals.End(interval),
                sums[Sum.AtRisk], sums[Sum.Deaths], sums[Sum.Censored], sums[Sum.PersonYears])
            {
                ExpectedDeaths = sheet is null ? null : sums[Sum.ExpectedDeaths],
            };
        }
        return rows;
    }

    private LifeTableRow[] Table(int group, double[] sums, double[] squares, LifeTableForm form, Findings findings, Finding ending)
    {
        var products = new LifeTableProducts(form, z);
        var rows = Counts(group, sums);
        LifeTableRow? previous = null;
        for (int i = 0; i < rows.Length; i++)
        {
            if (products.IsEmpty(rows[i]))
            {
                rows[i] = products.Skip(rows[i]);
                continue;
            }
            int interval = i + Intervals.Hidden;
            var row = products.Add(rows[i], new(sums, interval), new(squares, interval));
            if (previous is null && row.Start > 0)
                findings.Add(Finding.Conditional, "at", row.Start);
            if (previous is not null && row.Start > previous.End)
                findings.Add(Finding.Gap, "after", previous.End);
            if (row.Observed?.Estimate == 0)
                findings.Add(Finding.AllDie, "by", row.End);
            if (row.EffectiveSize is { } size)
                findings.CheckWeights(row.Start, size, row.AtRisk);
            rows[i] = row;
            previous = row;
        }
        if (rows[^1].Observed is null)
            findings.Add(ending, "after", previous?.End ?? rows[0].Start);
        return rows;
    }
}
