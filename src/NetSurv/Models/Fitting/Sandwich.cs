using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The robust covariance V (sum of u u') V G / (G - 1), where u is the score of one of G independent units, as in Stata.</summary>
internal static class Sandwich
{
    public static (Symmetric Covariance, double Units) Of(Cohort cohort, Solution solution, RunContext run)
    {
        var units = cohort.Units();
        int count = units?.Count ?? cohort.Count, size = solution.Maximum.Parameters.Length;

        // A frequency weight stands for that many independent copies of a unit, unless a cluster holds them together.
        bool copies = cohort.Options is { Weights: not null, Cluster: null };
        double[] sums = run.SumBlocks(
            count, size * size + 1, Math.Clamp((int)(8192L * count / cohort.Count), 1, 8192), () => 0, (start, end, block, _) =>
        {
            List<int> rows = [];
            for (int unit = start; unit < end; unit++)
                rows.AddRange(units is null ? [unit] : units[unit]);
            double[] scores = solution.RowScores([.. rows]), total = new double[size];
            for (int unit = start, next = 0; unit < end; unit++)
            {
                double weight = copies ? cohort.Weight(rows[next]) : 1;
                Array.Clear(total);
                for (int last = next + (units is null ? 1 : units[unit].Length); next < last; next++)
                {
                    for (int j = 0; j < size; j++)
                        total[j] += scores[next * size + j];
                }
                for (int i = 0; i < size; i++)
                {
                    double scaled = total[i] / weight;
                    for (int j = 0; j <= i; j++)
                        block[i * size + j] += scaled * total[j];
                }
                block[^1] += weight;
            }
        });
        double all = sums[^1];
        InputException.RefuseIf(all < 2, Code.TooLittleData, "Sandwich errors need at least two clusters.");
        return (solution.Maximum.Covariance.Around(Symmetric.FromLower(size, [.. sums.Select(sum => sum * all / (all - 1))])), all);
    }
}
