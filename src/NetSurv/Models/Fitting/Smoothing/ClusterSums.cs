using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Where a likelihood's kernel puts its derivatives in a diagonal random effect. A row involves only its own cluster's effect, which is
/// part of its offset, so those derivatives are scattered into one entry of the score and one row of the border. One for each thread.
/// </summary>
/// <param name="scores">Takes the score of each cluster's effect.</param>
/// <param name="cross">Takes, for each other parameter, its information with each cluster's effect.</param>
/// <param name="constant">The position of the model's constant.</param>
internal sealed class ClusterSums(double[] scores, double[][] cross, int constant)
{
    private readonly int[] clusters = new int[Tile.Rows];
    private int count;

    /// <summary>The position of the model's constant. A row's derivatives in its offset are the same as those in the constant.</summary>
    public int Constant => constant;

    /// <summary>Sets the tile of rows that the calls that follow are about.</summary>
    public void SetRows(DesignRows design, ReadOnlySpan<int> rows)
    {
        count = rows.Length;
        for (int i = 0; i < count; i++)
            clusters[i] = design.Clusters![rows[i]];
    }

    /// <summary>Adds each row's derivative in its offset.</summary>
    public void AddScores(ReadOnlySpan<double> byRow) => Scatter(byRow, scores);

    /// <summary>Adds each row's negated second derivative in its offset and one parameter.</summary>
    public void AddInformation(int parameter, ReadOnlySpan<double> byRow) => Scatter(byRow, cross[parameter]);

    private void Scatter(ReadOnlySpan<double> byRow, double[] sums)
    {
        for (int i = 0; i < count; i++)
            sums[clusters[i]] += byRow[i];
    }
}
