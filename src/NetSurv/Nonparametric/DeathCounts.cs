using MathNet.Numerics;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>Observed deaths O, expected deaths E and person-years Y by interval, and the limits of O / E and (O - E) / Y.</summary>
internal sealed class DeathCounts(GroupedCohort grouped, Intervals intervals, MortalityRatioOptions options)
{
    private const int Observed = 0, Expected = 1, Years = 2, OnBreak = 3, Width = 4;

    private readonly Cohort cohort = grouped.Cohort;
    private readonly Groups? units = grouped.Cohort.Options.WantsSandwich ? grouped.Cohort.Units() : null;

    /// <summary>Garwood's limits for a Poisson mean are quantiles of gamma distributions.</summary>
    public static (double Lower, double Upper) PoissonLimits(double count, double level)
    {
        // The exact routine's time grows with the shape, and past 100,000 this expansion is right to 14 digits.
        static double Quantile(double shape, double probability)
        {
            double z = Normal.Quantile(probability), root = Math.Sqrt(shape);
            return shape < 1e5 ? SpecialFunctions.GammaLowerRegularizedInv(shape, probability)
                : shape + z * root + (z * z - 1) / 3 + (z * z * z - 7 * z) / (36 * root)
                    - (3 * z * z * z * z + 7 * z * z - 16) / (810 * shape);
        }

        double tail = (1 - level / 100) / 2;
        return (count > 0 ? Quantile(count, tail) : 0, Quantile(count + 1, 1 - tail));
    }

    public (MortalityRatioRow[] Rows, double DeathsOnBreaks) Count(int group, RunContext run)
    {
        double[] sums = run.SumBlocks(grouped.Rows(group, 0).Length, (intervals.Count + 1) * Width, (start, end, block) =>
        {
            foreach (int row in grouped.Rows(group, 0)[start..end])
                Add(row, cohort.Weight(row), block);
        });
        MortalityRatioRow[] rows =
        [
            .. Enumerable.Range(0, intervals.Count).Select(j => new MortalityRatioRow(
                grouped.Groups[group],
                options.Breaks is null ? null : intervals.Start(j),
                options.Breaks is null ? null : intervals.End(j),
                sums[j * Width + Years],
                sums[j * Width + Observed],
                sums[j * Width + Expected])),
        ];
        var limited = cohort.Options.WantsSandwich
            ? WithSandwichLimits(grouped.Rows(group, 0).ToArray(), rows, run)
            : rows.Select(WithExactLimits);
        return ([.. limited.Skip(intervals.Hidden)], Enumerable.Range(0, intervals.Count + 1).Sum(j => sums[j * Width + OnBreak]));
    }

    /// <summary>Adds one row to the sums, and returns the interval of its exit.</summary>
    private int Add(int row, double weight, double[] sums)
    {
        double entry = cohort.Entry[row], exit = cohort.Exit[row];
        int last = intervals.Of(exit);
        var line = cohort.Population![row];
        for (int j = intervals.Of(entry); j <= Math.Min(last, intervals.Count - 1); j++)
        {
            double from = Math.Max(entry, intervals.Start(j)), to = Math.Min(exit, intervals.End(j));
            if (to - from <= Intervals.Slack && from > entry)
                continue;
            sums[j * Width + Years] += weight * (to - from);
            sums[j * Width + Expected] += weight * line.CumulativeHazard(from, to);
        }
        double deaths = cohort.Died[row] ? weight : 0;
        sums[last * Width + Observed] += deaths;
        sums[last * Width + OnBreak] += intervals.IsOnBreak(exit, last) ? deaths : 0;
        return last;
    }

    private MortalityRatioRow WithExactLimits(MortalityRatioRow row)
    {
        var (lower, upper) = PoissonLimits(row.Observed, options.Level);
        return row with
        {
            Lower = row.Expected > 0 ? lower / row.Expected : null,
            Upper = row.Expected > 0 ? upper / row.Expected : null,
            ExcessLower = row.PerThousand(lower - row.Expected),
            ExcessUpper = row.PerThousand(upper - row.Expected),
        };
    }

    /// <summary>A ratio A / B has the variance n / (n - 1) sum((a - b A / B)^2) / B^2 over the group's n independent units.</summary>
    private IEnumerable<MortalityRatioRow> WithSandwichLimits(int[] members, MortalityRatioRow[] rows, RunContext run)
    {
        int[] unitOf = units?.Codes.Gather(members) ?? members;
        if (units is not null)
            Array.Sort(unitOf, members);

        // Outside clusters, a frequency weight stands for that many units.
        bool repeats = cohort.Options.Cluster is null && cohort.Options.SamplingWeights is null;
        double[] own = new double[(intervals.Count + 1) * Width], ratioSquares = new double[rows.Length];
        double[] rateSquares = new double[rows.Length];
        double count = 0;
        for (int i = 0, last = 0; i < members.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            double weight = cohort.Weight(members[i]), copies = repeats ? weight : 1;
            last = Math.Max(last, Add(members[i], weight / copies, own));
            if (i + 1 < members.Length && unitOf[i + 1] == unitOf[i])
                continue;
            for (int j = 0; j <= Math.Min(last, rows.Length - 1); j++)
            {
                double observed = own[j * Width + Observed], expected = own[j * Width + Expected];
                double ratio = observed - expected * (rows[j].Estimate ?? 0);
                double rate = observed - expected - own[j * Width + Years] * (rows[j].ExcessRate ?? 0) / 1000;
                ratioSquares[j] += copies * ratio * ratio;
                rateSquares[j] += copies * rate * rate;
            }
            Array.Clear(own, 0, (last + 1) * Width);
            (count, last) = (count + copies, 0);
        }
        double z = Normal.CriticalValue(options.Level) * Math.Sqrt(count / (count - 1));
        return rows.Select((row, j) => row.Observed == 0 || count <= 1 ? row : row with
        {
            Lower = row.Estimate * Math.Exp(-z * Math.Sqrt(ratioSquares[j]) / row.Observed),
            Upper = row.Estimate * Math.Exp(z * Math.Sqrt(ratioSquares[j]) / row.Observed),
            ExcessLower = row.ExcessRate - row.PerThousand(z * Math.Sqrt(rateSquares[j])),
            ExcessUpper = row.ExcessRate + row.PerThousand(z * Math.Sqrt(rateSquares[j])),
        });
    }
}
