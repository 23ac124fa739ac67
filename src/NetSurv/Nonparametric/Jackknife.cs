using System.Runtime.InteropServices;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// Adds, to each of a group's estimates, the influence of some of its rows: the estimate's derivative in the logarithm of their weights.
/// </summary>
/// <param name="group">The group.</param>
/// <param name="stratum">The stratum that all the rows are in.</param>
/// <param name="rows">The rows.</param>
/// <param name="influence">One sum for each estimate.</param>
internal delegate void InfluenceAdder(int group, int stratum, ReadOnlySpan<int> rows, Span<double> influence);

/// <summary>
/// The infinitesimal jackknife (Jaeckel 1972), which gives robust standard errors. With D a unit's influence on an estimate:
/// <code>variance = sum(D^2), and the covariance of two estimates = sum(D D'), over the independent units</code>
/// A unit is a cluster, or else a person. A cluster may have rows in several strata and groups.
/// </summary>
internal sealed class Jackknife
{
    private const int Blocks = 64;
    private const long MostWork = 20_000_000_000;

    private readonly GroupedCohort grouped;
    private readonly int estimates;
    private readonly int[]? partners;
    private readonly Groups? units;

    /// <summary>Outside clusters, a frequency weight stands for that many units.</summary>
    private readonly bool weightsAreCopies;

    /// <summary>The variances of all groups' estimates, and then their covariances with their partners'.</summary>
    private readonly double[] sums;

    /// <param name="grouped">The cohort, which receives any warning about its clusters.</param>
    /// <param name="estimates">The number of estimates that each group has.</param>
    /// <param name="partners">For each group, one other whose estimates it will be compared with; null if there are none.</param>
    /// <param name="createAdder">Makes what gives the influences. Each thread has its own.</param>
    /// <param name="run">Threads and cancellation.</param>
    public Jackknife(GroupedCohort grouped, int estimates, int[]? partners, Func<InfluenceAdder> createAdder, RunContext run)
    {
        this.grouped = grouped;
        this.estimates = estimates;
        this.partners = partners;
        var cohort = grouped.Cohort;
        Limits.Check((long)cohort.Count * estimates, MostWork, "The number of rows multiplied by the number of estimates with robust " +
            "standard errors", "Use fewer times.");
        ClusterCounts.RequireSeveral(grouped);
        grouped.Notes.AddRange(ClusterCounts.Warnings(grouped));
        units = cohort.Units();
        weightsAreCopies = cohort.Options.Cluster is null && cohort.Options.SamplingWeights is null;
        int count = units?.Count ?? cohort.Count;
        int length = grouped.Groups.Count * estimates;
        sums = run.SumBlocks(
            count,
            partners is null ? length : 2 * length,
            count / Blocks + 1,
            () => new Worker(this, createAdder(), length),
            (start, end, block, worker) =>
            {
                for (int unit = start; unit < end; unit++)
                {
                    run.Cancellation.ThrowIfCancellationRequested();
                    worker.Add(unit, block);
                }
            },
            "Robust standard errors");
    }

    public double StandardError(int group, int estimate) => Math.Sqrt(sums[group * estimates + estimate]);

    /// <summary>The covariance of a group's estimate with the same estimate of its partner.</summary>
    public double Covariance(int group, int estimate) => sums[(grouped.Groups.Count + group) * estimates + estimate];

    private sealed class Worker(Jackknife owner, InfluenceAdder addInfluence, int length)
    {
        private readonly GroupedCohort grouped = owner.grouped;
        private readonly double[] influences = new double[length];
        private readonly List<int> groupsOfUnit = [];
        private readonly List<int> rows = [];

        public void Add(int unit, double[] sums)
        {
            FindInfluences(unit);
            double perCopy = owner.weightsAreCopies ? 1 / grouped.Cohort.Weight(rows[0]) : 1;
            foreach (int group in groupsOfUnit)
            {
                AddProducts(Of(influences, group), Of(influences, group), perCopy, Of(sums, group));
                if (owner.partners is { } partners)
                    AddProducts(Of(influences, group), Of(influences, partners[group]), perCopy, Of(sums, grouped.Groups.Count + group));
            }
            foreach (int group in groupsOfUnit)
                Of(influences, group).Clear();
        }

        private static void AddProducts(ReadOnlySpan<double> first, ReadOnlySpan<double> second, double factor, Span<double> sums)
        {
            for (int i = 0; i < sums.Length; i++)
                sums[i] += factor * first[i] * second[i];
        }

        /// <summary>Takes the unit's rows one stratum of one group at a time.</summary>
        private void FindInfluences(int unit)
        {
            groupsOfUnit.Clear();
            rows.Clear();
            rows.AddRange(owner.units is null ? [unit] : owner.units[unit]);
            if (rows.Count > 1)
                rows.Sort((a, b) => (grouped.CellOf(a), a).CompareTo((grouped.CellOf(b), b)));

            var remaining = CollectionsMarshal.AsSpan(rows);
            while (!remaining.IsEmpty)
            {
                int first = remaining[0], count = 1;
                while (count < remaining.Length && grouped.CellOf(remaining[count]) == grouped.CellOf(first))
                    count++;
                int group = grouped.GroupOf(first);
                if (groupsOfUnit.Count == 0 || groupsOfUnit[^1] != group)
                    groupsOfUnit.Add(group);
                addInfluence(group, grouped.StratumOf(first), remaining[..count], Of(influences, group));
                remaining = remaining[count..];
            }
        }

        private Span<double> Of(double[] values, int group) => values.AsSpan(group * owner.estimates, owner.estimates);
    }
}
