namespace NetSurv.Inference;

/// <summary>How one statistic of a column's imputed values moved through the cycles.</summary>
/// <param name="Column">The incomplete column.</param>
/// <param name="Statistic">A factor's level, whose percentage this is; or a number's mean or standard deviation.</param>
/// <param name="IsPercentage">Whether the statistic is the percentage in a level.</param>
/// <param name="Shared">Its value after each cycle of the start that all copies share.</param>
/// <param name="Copies">For each copy, its value after each of that copy's own cycles.</param>
internal sealed record CycleTrace(
    string Column, string Statistic, bool IsPercentage, IReadOnlyList<double> Shared, IReadOnlyList<IReadOnlyList<double>> Copies)
{
    private int Cycles => Copies[0].Count;

    /// <summary>
    /// Whether the copies moved together over their last cycles, by more than chance and by a notable part of their spread.
    /// </summary>
    public bool Drifts
    {
        get
        {
            if (Cycles < 2 || Copies.Count < 5)
                return false;
            double[] changes = [.. Copies.Select(copy => copy[^1] - copy[Cycles / 2 - 1])];
            double mean = changes.Average();
            double sd = Math.Sqrt(changes.Sum(change => (change - mean) * (change - mean)) / (changes.Length - 1));
            return sd > 0 && Numerics.Normal.FisherP(mean * mean * changes.Length / (sd * sd), 1, changes.Length - 1) < 2e-4
                && Math.Abs(mean) > 0.3 * sd;
        }
    }

    /// <summary>
    /// Whether the copies still remember their shared start. With a correlation r from one cycle to the next, the variance between them
    /// is short by the share r^(2 cycles).
    /// </summary>
    public bool IsSlow
    {
        get
        {
            double[] means = [.. Enumerable.Range(0, Cycles).Select(cycle => Copies.Average(copy => copy[cycle]))];
            double products = 0, squares = 0;
            foreach (var copy in Copies)
            {
                for (int cycle = 1; cycle < Cycles; cycle++)
                {
                    double before = copy[cycle - 1] - means[cycle - 1];
                    products += before * (copy[cycle] - means[cycle]);
                    squares += before * before;
                }
            }
            bool canTell = (Copies.Count - 1) * (Cycles - 1) >= 25 && products > 0;
            return canTell && Math.Pow(products / squares, 2 * Cycles) > 0.1;
        }
    }
}
