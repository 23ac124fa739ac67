using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// A basis after Gram-Schmidt: column j is Transform[j][0] + the sum over k &lt;= j of Transform[j][k + 1] times raw column k.
/// </summary>
internal sealed record Orthogonalised(Basis Inner, double[][] Transform) : Basis
{
    internal override int Count => Inner.Count;

    internal override double[] AllKnots => Inner.AllKnots;

    internal override Basis Raw => Inner.Raw;

    /// <summary>
    /// Centres the columns and makes them uncorrelated with mean square 1 over the points x, each with a positive diagonal.
    /// </summary>
    public static Orthogonalised Over(Basis inner, double[] x, double[]? weights, RunContext run)
    {
        int size = inner.Count + 1;
        double[][] identity = [.. Enumerable.Range(0, inner.Count).Select(j => (double[])[.. new double[j + 1], 1])];
        var basis = new Orthogonalised(inner, identity);
        double[]? rawSquares = null;

        // Gram-Schmidt is the inverse Cholesky factor of the moments. That squares the condition, so a poor factor is refined.
        // The small ridge keeps a nearly dependent column alive until the next pass can see it properly.
        for (int pass = 0; pass < 4; pass++)
        {
            var moments = Moments(pass == 0 ? inner : basis, x, weights, run);
            rawSquares ??= [.. Enumerable.Range(0, size).Select(j => moments[j, j])];
            var factor = new Cholesky(moments);
            bool KeepsItsDigits(int j) => moments[j, j] == 0 || Math.Pow(factor.Diagonal(j), 2) > 1e-6 * moments[j, j];

            if (Enumerable.Range(0, size).All(KeepsItsDigits))
                return basis.Then(factor, rawSquares);
            for (int j = 1; j < size; j++)
                moments[j, j] *= 1 + 1e-12;
            basis = basis.Then(new Cholesky(moments), rawSquares);
        }
        return basis;
    }

    /// <summary>The same columns, each less its value at a point.</summary>
    public Orthogonalised ZeroAt(double x)
    {
        var values = At(x).Values;
        return this with { Transform = [.. Transform.Select((row, j) => (double[])[row[0] - values[j][0], .. row[1..]])] };
    }

    public override string Suffix(int column) => Inner.Suffix(column);

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        Inner.Evaluate(x, values, slopes, first);
        Apply(values, first, withConstant: true);
        if (slopes is not null)
            Apply(slopes, first, withConstant: false);
    }

    public override bool Spans(Basis other) => Inner.Spans(other);

    /// <summary>The weighted means of the products of the constant and the columns.</summary>
    private static Symmetric Moments(Basis basis, double[] x, double[]? weights, RunContext run)
    {
        int size = basis.Count + 1;
        int[] columns = [.. Enumerable.Range(0, size)];
        int pointColumn = size;
        int weightColumn = size + 1;
        double[] sums = run.SumBlocks(
            x.Length, size * size, RowBlocks.Size(x.Length), () => (new Tile(size + 2), new Tile(size)), (start, end, block, tiles) =>
        {
            var (tile, scratch) = tiles;
            for (int row = start; row < end; row += Tile.Rows)
            {
                int count = Math.Min(Tile.Rows, end - row);
                tile.Resize(count)[0].Fill(1);
                tile.Load(pointColumn, x.AsSpan(row, count));
                tile.Load(weightColumn, weights is null ? tile[0][..count] : weights.AsSpan(row, count));
                tile[weightColumn][count..].Clear();
                basis.Evaluate(tile.Lanes(pointColumn), tile, null, 1);
                Lanes.AddWeightedCrossProducts(tile, columns, tile.Lanes(weightColumn), scratch, block);
            }
        });
        double total = sums[0];
        return Symmetric.FromLower(size, [.. sums.Select(sum => sum / total)]);
    }

    /// <summary>This transform followed by the inverse of a factor. A column with nothing but rounding error left becomes zero.</summary>
    private Orthogonalised Then(Cholesky factor, double[] rawSquares)
    {
        double[][] next = [.. Transform.Select(row => new double[row.Length])];
        for (int k = 0; k <= Count; k++)
        {
            // How much of raw column k is in the constant and in each present column; column 0 is the constant.
            double[] shares = [k == 0 ? 1 : 0, .. Transform.Select(row => k < row.Length ? row[k] : 0)];
            double[] column = factor.SolveLower(shares);
            for (int j = Math.Max(0, k - 1); j < Count; j++)
                next[j][k] = column[j + 1];
        }
        for (int j = 0; j < Count; j++)
        {
            if (next[j][^1] * Math.Sqrt(rawSquares[j + 1]) > 1e10)
                Array.Clear(next[j]);
        }
        return this with { Transform = next };
    }

    /// <summary>In place, from the last column back, since each needs only those before it.</summary>
    private void Apply(Tile tile, int first, bool withConstant)
    {
        Span<int> positions = stackalloc int[Transform.Length];
        for (int k = 0; k < positions.Length; k++)
            positions[k] = first + k;
        for (int j = positions.Length - 1; j >= 0; j--)
        {
            double[] row = Transform[j];
            var column = tile.Lanes(first + j);
            Lane own = new(row[j + 1]), constant = new(withConstant ? row[0] : 0);
            foreach (ref var lane in column)
                lane = Lanes.MultiplyAdd(own, lane, constant);
            Lanes.AddCombination(column, row.AsSpan(1, j), tile, positions);
        }
    }
}
