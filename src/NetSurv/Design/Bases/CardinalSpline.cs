using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// Natural cubic splines, each given by its values at the knots, and linear beyond them.
/// With values f, the second derivatives at the interior knots are B^-1 D f, and the integral of f''^2 is f' D' B^-1 D f.
/// </summary>
/// <param name="Knots">At least three, in rising order.</param>
/// <param name="Values">For each column, its value at each knot.</param>
internal sealed record CardinalSpline(double[] Knots, double[][] Values) : Basis
{
    /// <summary>For each column and piece, a cubic's four coefficients. Piece i ends at knot i, and the last has no end.</summary>
    private readonly double[][] pieces = MakePieces(Knots, Values);

    internal override int Count => Values.Length;

    internal override double[] AllKnots => Knots;

    /// <summary>The matrix S for which f' S f is the integral of the squared second derivative.</summary>
    public static Matrix<double> Roughness(double[] knots)
    {
        var (differences, bands) = SecondDerivativeEquations(knots);
        return differences.TransposeThisAndMultiply(bands.Solve(differences));
    }

    public override string Suffix(int column) => $"s{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        var points = MemoryMarshal.Cast<Lane, double>(x);
        Span<int> starts = points.Length <= Tile.Rows ? stackalloc int[points.Length] : new int[points.Length];
        Span<double> distances = points.Length <= Tile.Rows ? stackalloc double[points.Length] : new double[points.Length];
        for (int row = 0; row < points.Length; row++)
        {
            int piece = 0;
            foreach (double knot in Knots)
                piece += points[row] > knot ? 1 : 0;
            starts[row] = 4 * piece;
            distances[row] = points[row] - Knots[Math.Max(0, piece - 1)];
        }
        for (int j = 0; j < Count; j++)
        {
            double[] cubics = pieces[j];
            var column = values[first + j];
            for (int row = 0; row < starts.Length; row++)
            {
                var c = cubics.AsSpan(starts[row], 4);
                double u = distances[row];
                column[row] = c[0] + u * (c[1] + u * (c[2] + u * c[3]));
            }
            for (int row = 0; slopes is not null && row < starts.Length; row++)
            {
                var c = cubics.AsSpan(starts[row], 4);
                double u = distances[row];
                slopes.At(first + j, row) = c[1] + u * (2 * c[2] + 3 * u * c[3]);
            }
        }
    }

    public override bool Spans(Basis other) => IsLine(other);

    /// <summary>D and B, which make the first derivative continuous at each interior knot.</summary>
    private static (Matrix<double> Differences, Matrix<double> Bands) SecondDerivativeEquations(double[] knots)
    {
        int interior = knots.Length - 2;
        var differences = Matrix<double>.Build.Dense(interior, knots.Length);
        var bands = Matrix<double>.Build.Dense(interior, interior);
        for (int i = 0; i < interior; i++)
        {
            double before = knots[i + 1] - knots[i];
            double after = knots[i + 2] - knots[i + 1];
            differences[i, i] = 1 / before;
            differences[i, i + 1] = -1 / before - 1 / after;
            differences[i, i + 2] = 1 / after;
            bands[i, i] = (before + after) / 3;
            if (i + 1 < interior)
                bands[i, i + 1] = bands[i + 1, i] = after / 6;
        }
        return (differences, bands);
    }

    private static double[][] MakePieces(double[] knots, double[][] values)
    {
        var (differences, bands) = SecondDerivativeEquations(knots);
        var toSecondDerivatives = bands.Solve(differences);
        return [.. values.Select(f => PiecesOf(knots, f, [0, .. toSecondDerivatives * Vector<double>.Build.DenseOfArray(f), 0]))];
    }

    /// <summary>Each piece as a cubic in the distance from the knot at which it starts. The first piece counts from its end.</summary>
    private static double[] PiecesOf(double[] knots, double[] f, double[] second)
    {
        List<double> inner = [];
        double lastSlope = 0;
        for (int i = 0; i + 1 < knots.Length; i++)
        {
            double width = knots[i + 1] - knots[i];
            double chord = (f[i + 1] - f[i]) / width;
            double slope = chord - width * (2 * second[i] + second[i + 1]) / 6;
            inner.AddRange([f[i], slope, second[i] / 2, (second[i + 1] - second[i]) / (6 * width)]);
            lastSlope = chord + width * (second[i] + 2 * second[i + 1]) / 6;
        }
        return [f[0], inner[1], 0, 0, .. inner, f[^1], lastSlope, 0, 0];
    }
}
