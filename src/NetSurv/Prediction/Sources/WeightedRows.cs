namespace NetSurv.Prediction;

/// <summary>Some rows, with weights that sum to 1.</summary>
internal sealed record WeightedRows(int[] Rows, double[] Weights)
{
    /// <summary>At most so many rows that stand for all: a systematic sample by weight, which needs no seed.</summary>
    public WeightedRows Sample(int size)
    {
        if (Rows.Length <= size)
            return this;
        List<int> drawn = [];
        double passed = 0;
        for (int i = 0; i < Rows.Length; i++)
        {
            passed += Weights[i];
            while (drawn.Count + 0.5 < passed * size)
                drawn.Add(Rows[i]);
        }
        return new([.. drawn], [.. drawn.Select(_ => 1.0 / drawn.Count)]);
    }
}
