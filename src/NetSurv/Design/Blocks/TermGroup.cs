using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>Some of a model's terms, each with a column of a tile. One for each thread.</summary>
internal sealed class TermGroup(int[] terms, Converter<int, int> columnOf)
{
    private readonly int[] columns = Array.ConvertAll(terms, columnOf);
    private readonly double[] factors = new double[terms.Length];

    /// <summary>target += the sum of each term's coefficient times its column.</summary>
    public void AddCombination(Span<Lane> target, double[] coefficients, Tile tile)
    {
        for (int i = 0; i < factors.Length; i++)
            factors[i] = coefficients[terms[i]];
        Lanes.AddCombination(target, factors, tile, columns);
    }

    /// <summary>Adds weights . column for each term, at the term's place among the sums.</summary>
    public void AddDots(ReadOnlySpan<Lane> weights, Tile tile, Span<double> sums, ReadOnlySpan<int> places)
    {
        for (int i = 0; i < columns.Length; i++)
            sums[places[terms[i]]] += Lanes.Dot(weights, tile.Lanes(columns[i]));
    }
}
