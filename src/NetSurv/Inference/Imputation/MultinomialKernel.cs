using System.Numerics;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// The multinomial logistic likelihood. With e_k = x b_k, e_0 = 0 and p_k = exp(e_k) / sum of exp(e), a row at level y adds ln p_y.
/// The score of b_k is x (1[y = k] - p_k), and the information between b_k and b_l is x x' p_k (1[k = l] - p_l).
/// The parameters are b_1, b_2 and so on, each with one coefficient for each term.
/// </summary>
internal sealed class MultinomialKernel(ModelTerms terms, DesignRows design, double[] responses, double[] levels)
{
    // The work tile's first columns. Those after them hold e_k, and then p_k, for each level but the first.
    private const int Response = 0, Weight = 1, Scratch = 2, FirstLevel = 3;

    private readonly int width = terms.Count;
    private readonly int equations = levels.Length - 1;

    public Evaluation Evaluate(double[] parameters, RunContext run)
    {
        double[][] coefficients = [.. parameters.Chunk(width)];
        double[] sums = run.SumBlocks(
            design.Count,
            BlockStart(equations, 0) + 1,
            RowBlocks.Size(design.Count),
            () => (Terms: new TermTile(terms), Work: new Tile(FirstLevel + equations), Weighted: new Tile(width)),
            (start, end, block, tiles) =>
            {
                foreach (var rows in new RowTiles(start, end))
                {
                    tiles.Terms.Fill(design, rows, null);
                    tiles.Work.Resize(rows.Length).GatherWeights(Weight, null, rows);
                    tiles.Work.Gather(Response, responses, rows);
                    for (int k = 0; k < equations; k++)
                        tiles.Terms.Predictor(coefficients[k], tiles.Work.Lanes(FirstLevel + k));
                    block[^1] += ToProbabilities(tiles.Work);
                    AddDerivatives(tiles.Terms, tiles.Work, tiles.Weighted, block);
                }
            });
        return new(sums[^1], sums[..parameters.Length], Information(sums));
    }

    /// <summary>The sums are the score, the lower triangle of a block for each pair of equations l &lt;= k, and the value.</summary>
    private int BlockStart(int k, int l) => equations * width + (k * (k + 1) / 2 + l) * width * width;

    /// <summary>Replaces each e_k by p_k, and returns the tile's log likelihood.</summary>
    private double ToProbabilities(Tile work)
    {
        var value = Lane.Zero;
        for (int i = 0; i < work.Width; i++)
        {
            // The greatest predictor is taken off them all, so that none overflows.
            Lane greatest = Lane.Zero, own = Lane.Zero, response = work.Lanes(Response)[i];
            for (int k = 0; k < equations; k++)
            {
                Lane e = work.Lanes(FirstLevel + k)[i];
                greatest = Vector.Max(greatest, e);
                own = Vector.ConditionalSelect(Vector.Equals(response, new Lane(levels[k + 1])), e, own);
            }
            Lane total = Vector.Exp(-greatest);
            for (int k = 0; k < equations; k++)
            {
                ref Lane e = ref work.Lanes(FirstLevel + k)[i];
                e = Vector.Exp(e - greatest);
                total += e;
            }
            for (int k = 0; k < equations; k++)
                work.Lanes(FirstLevel + k)[i] /= total;
            value += work.Lanes(Weight)[i] * (own - greatest - Vector.Log(total));
        }
        return Vector.Sum(value);
    }

    private void AddDerivatives(TermTile x, Tile work, Tile weighted, double[] sums)
    {
        Span<Lane> response = work.Lanes(Response), weight = work.Lanes(Weight), scratch = work.Lanes(Scratch);
        for (int k = 0; k < equations; k++)
        {
            var p = work.Lanes(FirstLevel + k);
            var level = new Lane(levels[k + 1]);
            for (int i = 0; i < p.Length; i++)
                scratch[i] = weight[i] * (Vector.ConditionalSelect(Vector.Equals(response[i], level), Lane.One, Lane.Zero) - p[i]);
            for (int j = 0; j < width; j++)
                sums[k * width + j] += Lanes.Dot(scratch, x.Values.Lanes(x.Columns[j]));

            for (int l = 0; l <= k; l++)
            {
                var other = work.Lanes(FirstLevel + l);
                var same = new Lane(k == l ? 1 : 0);
                for (int i = 0; i < p.Length; i++)
                    scratch[i] = weight[i] * p[i] * (same - other[i]);
                Lanes.AddWeightedCrossProducts(x.Values, x.Columns, scratch, weighted, sums.AsSpan(BlockStart(k, l), width * width));
            }
        }
    }

    private Symmetric Information(double[] sums)
    {
        var information = new Symmetric(equations * width);
        for (int row = 0; row < information.Size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                var (k, i) = Math.DivRem(row, width);
                var (l, j) = Math.DivRem(column, width);
                information[row, column] = sums[BlockStart(k, l) + Math.Max(i, j) * width + Math.Min(i, j)];
            }
        }
        return information;
    }
}
