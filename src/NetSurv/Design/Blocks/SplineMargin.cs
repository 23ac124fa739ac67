using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// One variable's spline for a smooth. Its k values at the knots are rotated so that the penalty becomes diagonal:
/// one direction is left out, the next is the straight line, and the others follow in rising order of roughness.
/// </summary>
/// <param name="Spline">The k - 1 columns that remain.</param>
/// <param name="Roughness">The integral of each one's squared second derivative.</param>
internal sealed record SplineMargin(CardinalSpline Spline, double[] Roughness)
{
    /// <summary>Even quantiles (R's type 7) of the distinct values, which are in rising order.</summary>
    public static double[] PlaceKnots(double[] distinct, int count) => [.. Enumerable.Range(0, count).Select(knot =>
    {
        double position = (distinct.Length - 1.0) * knot / (count - 1);
        int below = Math.Min((int)position, distinct.Length - 2);
        double share = position - below;
        return (1 - share) * distinct[below] + share * distinct[below + 1];
    })];

    /// <summary>The splines whose values at the knots sum to zero. With the constant, they make all splines.</summary>
    public static SplineMargin WithoutConstant(double[] knots) => OrthogonalTo(knots, [.. knots.Select(_ => 1.0)]);

    /// <summary>The splines that sum to zero over the rows.</summary>
    public static SplineMargin Centred(double[] knots, double[] values, LearningRows rows)
    {
        var oneAtEachKnot = new CardinalSpline(knots, Matrix<double>.Build.DenseIdentity(knots.Length).ToColumnArrays());
        return OrthogonalTo(knots, ProductMeans([oneAtEachKnot], [values], rows)[1..]);
    }

    /// <summary>
    /// The means over the rows of every product of one column from each spline, where column 0 of each is the constant.
    /// The last spline's column changes fastest.
    /// </summary>
    public static double[] ProductMeans(CardinalSpline[] splines, double[][] values, LearningRows rows)
    {
        int products = splines.Aggregate(1, (count, spline) => count * (spline.Count + 1));
        int widest = splines.Max(spline => spline.Count + 1);
        int count = values[0].Length;
        (Tile Products, Tile Margin) Scratch() => (new(products), new(widest + 1));

        double[] sums = rows.Run.SumBlocks(count, products, RowBlocks.Size(count), Scratch, (start, end, block, tiles) =>
        {
            foreach (var some in new RowTiles(start, end))
            {
                tiles.Products.Resize(some.Length).GatherWeights(0, rows.Weights, some);
                int filled = 1;
                for (int m = splines.Length - 1; m >= 0; m--)
                {
                    tiles.Margin.Resize(some.Length).Gather(widest, values[m], some);
                    splines[m].Evaluate(tiles.Margin.Lanes(widest), tiles.Margin, null, 1);
                    for (int j = filled; j < filled * (splines[m].Count + 1); j++)
                        Lanes.Multiply(tiles.Products.Lanes(j), tiles.Products.Lanes(j % filled), tiles.Margin.Lanes(j / filled));
                    filled *= splines[m].Count + 1;
                }
                for (int j = 0; j < products; j++)
                    block[j] += Lanes.Sum(tiles.Products.Lanes(j));
            }
        });
        return [.. sums.Select(sum => sum / sums[0])];
    }

    private static SplineMargin OrthogonalTo(double[] knots, double[] leftOut)
    {
        // The line is built and not found among the eigenvectors, so that rounding cannot give it a penalty.
        double centre = Lanes.Dot(leftOut, knots) / leftOut.Sum();
        double[] line = [.. knots.Select(knot => (knot - centre) / (knots[^1] - knots[0]))];
        var axes = Matrix<double>.Build.DenseOfColumnArrays(leftOut, line).QR(QRMethod.Full).Q;
        var curved = axes.SubMatrix(0, knots.Length, 2, knots.Length - 2);

        var penalty = curved.TransposeThisAndMultiply(CardinalSpline.Roughness(knots)) * curved;
        var eigen = ((penalty + penalty.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double[] roughness = [.. eigen.EigenValues.Select(value => Math.Max(value.Real, 1e-15 * eigen.EigenValues[^1].Real))];

        double length = Math.Sqrt(Lanes.Dot(line, line));
        double[][] columns = [[.. line.Select(value => value / length)], .. (curved * eigen.EigenVectors).ToColumnArrays()];
        return new(new(knots, columns), [0, .. roughness]);
    }
}
