using System.Runtime.InteropServices;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// B-splines by the recursion of Cox and de Boor, without the first (the constant stands for it).
/// Beyond a boundary knot the nearest polynomial piece continues.
/// </summary>
internal sealed record BSpline(int Degree, double[] Knots) : Basis
{
    internal override int Count => Knots.Length - 2 + Degree;

    internal override double[] AllKnots => Knots;

    public override string Suffix(int column) => $"bs{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        for (int j = 0; j < Count; j++)
        {
            values[first + j].Clear();
            slopes?[first + j].Clear();
        }
        var points = MemoryMarshal.Cast<Lane, double>(x);
        Span<double> heights = stackalloc double[Degree + 1];
        Span<double> gradients = stackalloc double[Degree + 1];
        for (int row = 0; row < points.Length; row++)
        {
            int piece = PieceOf(points[row]);
            FindNonZero(points[row], piece, heights, gradients);

            // Those are the splines from number piece on, and spline 0 has no column.
            for (int r = piece == 0 ? 1 : 0; r <= Degree; r++)
            {
                values[first + piece + r - 1][row] = heights[r];
                slopes?[first + piece + r - 1][row] = gradients[r];
            }
        }
    }

    public override bool Spans(Basis other) => IsLine(other) || other.Raw switch
    {
        BSpline smaller => smaller.Degree == Degree && Within(smaller.Knots[1..^1], Knots),
        TruncatedPowers { Knots.Length: 0 } polynomial => polynomial.Degree <= Degree,
        _ => false,
    };

    private int PieceOf(double x)
    {
        int piece = 0;
        while (piece < Knots.Length - 2 && x >= Knots[piece + 1])
            piece++;
        return piece;
    }

    /// <summary>
    /// The degree + 1 splines that are not zero in a piece, and their slopes. Each spline of one degree gives a falling part to one spline
    /// of the next degree, and a rising part to that one's neighbour.
    /// </summary>
    private void FindNonZero(double x, int piece, Span<double> heights, Span<double> slopes)
    {
        heights[0] = 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            double rising = 0;
            double risingSlope = 0;
            for (int r = 0; r < degree; r++)
            {
                double left = Knots[Math.Max(piece + r + 1 - degree, 0)];
                double right = Knots[Math.Min(piece + r + 1, Knots.Length - 1)];
                double part = heights[r] / (right - left);
                heights[r] = rising + (right - x) * part;
                slopes[r] = risingSlope - degree * part;
                rising = (x - left) * part;
                risingSlope = degree * part;
            }
            heights[degree] = rising;
            slopes[degree] = risingSlope;
        }
    }
}
