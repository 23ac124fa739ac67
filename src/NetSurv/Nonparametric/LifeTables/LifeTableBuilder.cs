using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>One group's life table, and what was met in making it.</summary>
internal sealed record GroupTable(LifeTableRow[] Rows, List<Findings> Findings, bool FromHazard, double DeathsOnBreaks)
{
    /// <summary>For each stratum, the table that its patients are in and their multiple there. Empty without estimates.</summary>
    public (StratumTable Table, double Multiple)[] Parts { get; init; } = [];
}

/// <summary>The life table of one stratum, or of a whole group, with what it was made from.</summary>
internal sealed record StratumTable(LifeTableRow[] Rows, double[] Sums, LifeTableForm Form);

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

    /// <summary>The cohort with its sampling weights squared, for the variances; null without such weights.</summary>
    private readonly Cohort? squared;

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
        if (grouped.Cohort.Options.SamplingWeights is not null)
            squared = grouped.Cohort.With(weights: Array.ConvertAll(grouped.Cohort.Weights!, weight => weight * weight));
        if (grouped.Cohort.Population is null)
            return;
        double horizon = Intervals.End(Intervals.Count - 1);
        InputException.RefuseIf(
            horizon > LatestBreak, Code.InvalidOption,
            $"⟦Breaks⟧ reach {Words.Number(horizon)}, but they are in years. For months, write 0:10:1/12.");
        sheet = new(grouped.Cohort, horizon);
    }

    public Intervals Intervals { get; }

    private bool IsMeanOfStrata => options.Standardise is not null && !options.Brenner;

    /// <summary>The table of each group.</summary>
    public GroupTable[] Build(RunContext run)
    {
        var tables = grouped.EachGroup(run, Build);
        return grouped.WantsJackknife ? WithRobustErrors(tables, run) : tables;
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

    private GroupTable Build(int group, RunContext run)
    {
        double[][] SumsOf(Cohort cohort) => Array.ConvertAll(strata, stratum =>
            LifeTableKernel.Sums(cohort, grouped.RowList(group, stratum), Intervals, sheet, potentialExits, reached, run));

        double[][] sums = SumsOf(grouped.Cohort);
        double[][] squares = squared is null ? sums : SumsOf(squared);
        double[] total = WeightedSum(sums, _ => 1);
        FollowUpSpan[] spans = [.. strata.Select(stratum => FollowUpSpan.Of(grouped.Cohort, grouped.Rows(group, stratum)))];
        bool fromHazard = options.HazardTransformation || spans.Any(span => span.LastEntry > 0);
        var form = new LifeTableForm(fromHazard, sheet is not null, potentialExits is not null);
        double deathsOnBreaks = Enumerable.Range(0, Intervals.Count + 1).Sum(j => new IntervalSums(total, j)[Sum.DeathsOnBreak]);
        var own = new Findings(grouped.Place(group));
        var counts = new GroupTable(Counts(group, total), [own], fromHazard, deathsOnBreaks);
        if (grouped.LacksAStratum(group))
            return counts;

        var table = IsMeanOfStrata ? MeanOfStrata(group, counts, sums, squares, form) : OneTable(group, counts, sums, squares, form);
        if (IsMeanOfStrata)
        {
            foreach (var (s, span) in spans.Index())
                span.CheckCovers(table.Parts[s].Table.Rows, table.Findings[1 + s]);
        }
        else
        {
            spans.Aggregate(FollowUpSpan.Union).CheckCovers(table.Rows, own);
        }
        foreach (var row in table.Rows)
        {
            own.CheckAboveOne(row.End, row.Ederer2);
            own.CheckAboveOne(row.End, row.PoharPerme);
        }
        if (table.Rows.LastOrDefault(row => row.Observed?.Estimate == 1) is { } certain)
            own.Add(Finding.NoDeaths, "by", certain.End);
        return table;
    }

    /// <summary>One table for the whole group, with Brenner's weights if it is standardised.</summary>
    private GroupTable OneTable(int group, GroupTable counts, double[][] sums, double[][] squares, LifeTableForm form)
    {
        double[] weights = options.Brenner ? grouped.BrennerWeights(group).Gather(strata) : [1];
        double[] weighted = WeightedSum(sums, s => weights[s]);
        double[] weightedSquares = WeightedSum(squares, s => weights[s] * weights[s]);
        var table = Table(group, weighted, weightedSquares, form, counts.Findings[0], Finding.Ended);
        return counts with { Rows = table.Rows, Parts = [.. weights.Select(weight => (table, weight))] };
    }

    private GroupTable MeanOfStrata(int group, GroupTable counts, double[][] sums, double[][] squares, LifeTableForm form)
    {
        var parts = new (StratumTable Table, double Multiple)[strata.Length];
        foreach (var (s, stratum) in strata.Index())
        {
            var findings = new Findings(grouped.Place(group, stratum));
            counts.Findings.Add(findings);
            parts[s] = (Table(group, sums[s], squares[s], form, findings, Finding.StratumEnded), grouped.Shares[stratum]);
        }
        LifeTableRow Mean(LifeTableRow row, int i) =>
            StandardisedRow.Mean(row, [.. parts.Select(part => (part.Multiple, part.Table.Rows[i]))], z);
        return counts with { Rows = [.. counts.Rows.Select(Mean)], Parts = parts };
    }

    private GroupTable[] WithRobustErrors(GroupTable[] tables, RunContext run)
    {
        TableInfluence[][] influences = Array.ConvertAll(tables, table => Array.ConvertAll(
            table.Parts, part => new TableInfluence(part.Table.Rows, part.Table.Sums, Intervals.Hidden, part.Table.Form)));

        InfluenceAdder CreateAdder()
        {
            var kernel = new LifeTableKernel(grouped.Cohort, Intervals, sheet, potentialExits, reached);
            var ownSums = new double[IntervalSums.Length(Intervals)];
            return (group, stratum, rows, into) =>
            {
                int part = Array.IndexOf(strata, stratum);
                if (part < 0 || influences[group].Length == 0)
                    return;
                Array.Clear(ownSums);
                kernel.Add(rows, ownSums, run.Cancellation);
                influences[group][part].Add(ownSums, tables[group].Parts[part].Multiple, into);
            };
        }

        const int InRow = TableInfluence.EstimatesInRow;
        var jackknife = new Jackknife(grouped, tables[0].Rows.Length * InRow, null, CreateAdder, run);
        LifeTableRow Robust(LifeTableRow row, int group, int i) =>
            TableInfluence.WithErrors(row, estimate => jackknife.StandardError(group, i * InRow + estimate), IsMeanOfStrata, z);
        return [.. tables.Select((table, group) => table with { Rows = [.. table.Rows.Select((row, i) => Robust(row, group, i))] })];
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

    private StratumTable Table(int group, double[] sums, double[] squares, LifeTableForm form, Findings findings, Finding ending)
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

            // Sampling weights are no counts, so those at risk are counted by their effective size.
            double people = squared is null ? row.AtRisk : row.AtRisk * row.AtRisk / new IntervalSums(squares, interval)[Sum.AtRisk];
            if (row.EffectiveSize is { } size)
                findings.CheckWeights(row.Start, size, people);
            rows[i] = row;
            previous = row;
        }
        if (rows[^1].Observed is null)
            findings.Add(ending, "after", previous?.End ?? rows[0].Start);
        return new(rows, sums, form);
    }
}
