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
        Span<double> b = stackalloc double[Degree + 1], slope = stackalloc double[Degree + 1];
        for (int row = 0; row < points.Length; row++)
        {
            int piece = 0;
            while (piece < Knots.Length - 2 && points[row] >= Knots[piece + 1])
                piece++;
            b[0] = 1;
            for (int degree = 1; degree <= Degree; degree++)
            {
                double carried = 0, carriedSlope = 0;
                for (int r = 0; r < degree; r++)
                {
                    double left = Knots[Math.Max(piece + r + 1 - degree, 0)], right = Knots[Math.Min(piece + r + 1, Knots.Length - 1)];
                    double part = b[r] / (right - left);
                    (b[r], slope[r]) = (carried + (right - points[row]) * part, carriedSlope - degree * part);
                    (carried, carriedSlope) = ((points[row] - left) * part, degree * part);
                }
                (b[degree], slope[degree]) = (carried, carriedSlope);
            }
            for (int r = piece == 0 ? 1 : 0; r <= Degree; r++)
            {
                values[first + piece + r - 1][row] = b[r];
                slopes?[first + piece + r - 1][row] = slope[r];
            }
        }
    }

    public override bool Spans(Basis other) => IsLine(other) || other.Raw switch
    {
        BSpline smaller => smaller.Degree == Degree && Within(smaller.Knots[1..^1], Knots),
        TruncatedPowers { Knots.Length: 0 } polynomial => polynomial.Degree <= Degree,
        _ => false,
    };
}
