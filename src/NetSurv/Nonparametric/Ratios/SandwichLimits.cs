using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// Confidence intervals for the mortality ratio and the excess rate that rest on no Poisson assumption. Each is a ratio A / B of sums over
/// m independent units, which are people or clusters. With a and b a unit's parts of the sums:
/// <code>variance = m / (m - 1) sum((a - b A / B)^2) / B^2</code>
/// The intervals are symmetric in the logarithm of the mortality ratio, and in the excess rate itself.
/// </summary>
internal sealed class SandwichLimits(Cohort cohort, Intervals intervals, double level)
{
    private readonly Groups? units = cohort.Units();

    /// <summary>Outside clusters, a frequency weight stands for that many units.</summary>
    private readonly bool weightsAreCopies = cohort.Options.Cluster is null && cohort.Options.SamplingWeights is null;

    /// <param name="rows">One group's result for each interval.</param>
    /// <param name="members">The group's rows of the cohort, which are sorted here by unit.</param>
    /// <param name="run">For cancellation.</param>
    public IEnumerable<MortalityRatioRow> AddTo(MortalityRatioRow[] rows, int[] members, RunContext run)
    {
        int[] unitOf = units?.Codes.Gather(members) ?? members;
        if (units is not null)
            Array.Sort(unitOf, members);

        var own = new DeathCounts(cohort, intervals);
        double[] ratioSquares = new double[rows.Length], rateSquares = new double[rows.Length];
        double unitCount = 0;
        int lastInterval = 0;
        for (int i = 0; i < members.Length; i++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            double weight = cohort.Weight(members[i]);
            double copies = weightsAreCopies ? weight : 1;
            lastInterval = Math.Max(lastInterval, own.Add(members[i], weight / copies));
            bool unitGoesOn = i + 1 < members.Length && unitOf[i + 1] == unitOf[i];
            if (unitGoesOn)
                continue;

            for (int j = 0; j <= Math.Min(lastInterval, rows.Length - 1); j++)
            {
                double ratioResidual = own.Observed(j) - own.Expected(j) * (rows[j].Estimate ?? 0);
                double rateResidual = own.Observed(j) - own.Expected(j) - own.PersonYears(j) * (rows[j].ExcessRate ?? 0) / 1000;
                ratioSquares[j] += copies * ratioResidual * ratioResidual;
                rateSquares[j] += copies * rateResidual * rateResidual;
            }
            own.Clear(lastInterval);
            lastInterval = 0;
            unitCount += copies;
        }
        return rows.Select((row, j) => WithLimits(row, ratioSquares[j], rateSquares[j], unitCount));
    }

    private MortalityRatioRow WithLimits(MortalityRatioRow row, double ratioSquares, double rateSquares, double unitCount)
    {
        if (row.Observed == 0 || unitCount <= 1)
            return row;
        double z = Normal.CriticalValue(level) * Math.Sqrt(unitCount / (unitCount - 1));
        double logSpread = z * Math.Sqrt(ratioSquares) / row.Observed;
        double? rateSpread = row.PerThousand(z * Math.Sqrt(rateSquares));
        return row with
        {
            Lower = row.Estimate * Math.Exp(-logSpread),
            Upper = row.Estimate * Math.Exp(logSpread),
            ExcessLower = row.ExcessRate - rateSpread,
            ExcessUpper = row.ExcessRate + rateSpread,
        };
    }
}
