using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// Makes each group's life table from its strata: their weighted mean, or with Brenner's method one table of weighted sums.
/// </summary>
internal sealed class LifeTableBuilder
{
    private const double LatestBreak = 150;

    private readonly GroupedCohort grouped;
    private readonly LifeTableOptions options;
    private readonly double z;
    private readonly double[]? potentialExits;
    private readonly RateSheet? sheet;
    private readonly int reached;

    public LifeTableBuilder(GroupedCohort grouped, LifeTableOptions options)
    {
        (this.grouped, this.options, z) = (grouped, options, Normal.CriticalValue(options.Level));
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
        int[] strata = [.. grouped.Strata];
        double[][] sums = [.. strata.Select(stratum => LifeTableKernel.Sums(
            grouped.Cohort, grouped.RowList(group, stratum), Intervals, sheet, potentialExits, reached, run))];
        double[] total = Combine(sums, _ => 1);
        bool fromHazard =
            options.HazardTransformation || strata.Any(stratum => AnyEntersLate(grouped.Cohort, grouped.Rows(group, stratum)));
        List<Findings> findings = [new(grouped.Place(group))];
        LifeTableRow[] rows;
        if (options.Standardise is null)
        {
            rows = Table(group, total, total, fromHazard, findings[0], Finding.Ended);
        }
        else if (grouped.LacksAStratum(group))
        {
            rows = Counts(group, total);
        }
        else if (options.Brenner)
        {
            double[] weights = grouped.BrennerWeights(group).Gather(strata);
            rows = Table(
                group, Combine(sums, s => weights[s]), Combine(sums, s => weights[s] * weights[s]), fromHazard, findings[0], Finding.Ended);
        }
        else
        {
            findings.AddRange(strata.Select(stratum => new Findings(grouped.Place(group, stratum))));
            LifeTableRow[][] tables =
                [.. sums.Select((own, s) => Table(group, own, own, fromHazard, findings[s + 1], Finding.StratumEnded))];
            rows = [.. Counts(group, total).Select(
                (row, i) => Mean(row, [.. strata.Select((stratum, s) => (grouped.Shares[stratum], tables[s][i]))]))];
        }
        if (rows.FirstOrDefault(row => row.Ederer2?.Estimate > 1 || row.PoharPerme?.Estimate > 1) is { } above)
            findings[0].Add(Finding.AboveOne, "at", above.End);
        return new(
            rows, findings, fromHazard, Enumerable.Range(0, Intervals.Count + 1).Sum(j => new IntervalSums(total, j)[Sum.DeathsOnBreak]));
    }

    private static double[] WholeYears(double longest)
    {
        Limits.Check((long)Math.Min(longest, 1e18), Limits.Intervals, "The years of follow-up", "Give times in years, or give ⟦Breaks⟧.");
        return [.. Enumerable.Range(0, Math.Max(1, (int)Math.Ceiling(longest - Intervals.Slack)) + 1).Select(year => (double)year)];
    }

    private static bool AnyEntersLate(Cohort cohort, ReadOnlySpan<int> rows)
    {
        foreach (int row in rows)
        {
            if (cohort.Entry[row] > 0)
                return true;
        }
        return false;
    }

    private static double[] Combine(double[][] strata, Func<int, double> weightOf)
    {
        var total = new double[strata[0].Length];
        foreach (var (s, sums) in strata.Index())
        {
            double weight = weightOf(s);
            for (int i = 0; i < total.Length; i++)
                total[i] += weight * sums[i];
        }
        return total;
    }

    private LifeTableRow[] Counts(int group, double[] sums) =>
    [
        .. Enumerable.Range(Intervals.Hidden, Intervals.Count - Intervals.Hidden)
            .Select(
                interval => LifeTableProducts.Counts(grouped.Groups[group], Intervals, interval, new(sums, interval), sheet is not null)),
    ];

    private LifeTableRow[] Table(int group, double[] sums, double[] squares, bool fromHazard, Findings findings, Finding ending)
    {
        var products = new LifeTableProducts(fromHazard, sheet is not null, potentialExits is not null, z);
        var rows = Counts(group, sums);
        LifeTableRow? previous = null;
        for (int i = 0; i < rows.Length; i++)
        {
            if (products.IsEmpty(rows[i]))
            {
                rows[i] = products.Skip(rows[i]);
                continue;
            }
            var row = rows[i] = products.Add(rows[i], new(sums, i + Intervals.Hidden), new(squares, i + Intervals.Hidden));
            if (row.Start > (previous?.End ?? 0))
            {
                findings.Add(
                    previous is null ? Finding.Conditional : Finding.Gap, previous is null ? "at" : "after", previous?.End ?? row.Start);
            }

            if (row.Observed?.Estimate == 0)
                findings.Add(Finding.AllDie, "by", row.End);
            findings.CheckWeights(row.Start, row.EffectiveSize ?? double.NaN, row.AtRisk);
            previous = row;
        }
        if (rows[^1].Observed is null)
            findings.Add(ending, "after", previous?.End ?? rows[0].Start);
        return rows;
    }

    private LifeTableRow Mean(LifeTableRow counts, (double Share, LifeTableRow Row)[] strata)
    {
        double? Plain(Func<LifeTableRow, double?> pick) => strata.Aggregate((double?)0, (sum, part) => sum + part.Share * pick(part.Row));

        Proportion? Limited(Func<LifeTableRow, Proportion?> pick, bool isFailure = false) =>
            Proportion.Mean(strata.Select(part => (part.Share, pick(part.Row))), z, isFailure);

        return counts with
        {
            IntervalObserved = Limited(row => row.IntervalObserved),
            IntervalExpected = Plain(row => row.IntervalExpected),
            IntervalRelative = Limited(row => row.IntervalRelative),
            Observed = Limited(row => row.Observed),
            ExpectedEderer2 = Plain(row => row.ExpectedEderer2),
            Ederer2 = Limited(row => row.Ederer2),
            ExpectedEderer1 = Plain(row => row.ExpectedEderer1),
            Ederer1 = Limited(row => row.Ederer1),
            ExpectedHakulinen = Plain(row => row.ExpectedHakulinen),
            Hakulinen = Limited(row => row.Hakulinen),
            PoharPerme = Limited(row => row.PoharPerme),
            EffectiveSize = 1 / strata.Aggregate((double?)0, (sum, part) => sum + part.Share * part.Share / part.Row.EffectiveSize),
            CrudeDisease = Limited(row => row.CrudeDisease, isFailure: true),
            CrudeOther = Limited(row => row.CrudeOther, isFailure: true),
        };
    }

    internal sealed record GroupTable(LifeTableRow[] Rows, List<Findings> Findings, bool FromHazard, double DeathsOnBreaks);
}
