using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The robust covariance V (sum of u u') V G / (G - 1), where u is the score of one of G independent units, as in Stata.
/// With smooths, their penalty joins the sum, so that the covariance still allows for the smoothing bias.
/// </summary>
internal sealed class Sandwich(Cohort cohort, Solution solution)
{
    private const int RowsInBlock = 8192;

    private readonly Groups? units = cohort.Units();
    private readonly int size = solution.Maximum.Parameters.Length;

    /// <summary>A frequency weight stands for that many independent copies of a unit, unless a cluster holds them together.</summary>
    private readonly bool weightsAreCopies = cohort.Options is { Weights: not null, Cluster: null };

    public static (Symmetric Covariance, double Units) Of(Cohort cohort, Solution solution, RunContext run) =>
        new Sandwich(cohort, solution).Compute(run);

    private (Symmetric Covariance, double Units) Compute(RunContext run)
    {
        int count = units?.Count ?? cohort.Count;
        int unitsInBlock = Math.Clamp((int)((long)RowsInBlock * count / cohort.Count), 1, RowsInBlock);
        double[] sums = run.SumBlocks(count, size * size + 1, unitsInBlock, () => 0, (start, end, block, _) => AddUnits(start, end, block));
        double copies = sums[^1];
        InputException.RefuseIf(copies < 2, Code.TooLittleData, "Robust standard errors need at least two clusters.");

        var scoreCovariance = Symmetric.FromLower(size, [.. sums.Select(sum => sum * copies / (copies - 1))]);
        for (int j = 0; j < solution.PriorScoreVariances?.Length; j++)
            scoreCovariance[j, j] += solution.PriorScoreVariances[j];
        return (solution.Maximum.Covariance.Around(scoreCovariance), copies);
    }

    /// <summary>Adds u u' for some units to a lower triangle, and the number of their copies to the sum after it.</summary>
    private void AddUnits(int start, int end, double[] sums)
    {
        List<int> rows = [];
        for (int unit = start; unit < end; unit++)
            rows.AddRange(units is null ? [unit] : units[unit]);
        double[] rowScores = solution.RowScores([.. rows]);

        var score = new double[size];
        int first = 0;
        for (int unit = start; unit < end; unit++)
        {
            int rowCount = units is null ? 1 : units[unit].Length;
            Array.Clear(score);
            for (int row = first; row < first + rowCount; row++)
            {
                for (int j = 0; j < size; j++)
                    score[j] += rowScores[row * size + j];
            }
            AddOuterProduct(score, weightsAreCopies ? cohort.Weight(rows[first]) : 1, sums);
            first += rowCount;
        }
    }

    /// <summary>The score is that of all the copies together, so each has score / copies.</summary>
    private void AddOuterProduct(double[] score, double copies, double[] sums)
    {
        for (int i = 0; i < size; i++)
        {
            double ofOneCopy = score[i] / copies;
            for (int j = 0; j <= i; j++)
                sums[i * size + j] += ofOneCopy * score[j];
        }
        sums[^1] += copies;
    }
}
