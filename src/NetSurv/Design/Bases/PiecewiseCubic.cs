using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// The function that has the given values and slopes at some knots, is cubic between them, and is linear outside them.
/// With u the part of a piece that lies below x, it is its first value plus the sum over the pieces of b u + c u^2 + d u^3.
/// That form needs no search for x's piece, so it suits vectors, and unlike truncated powers it loses no digits where knots are close.
/// </summary>
internal sealed class PiecewiseCubic
{
    private readonly double[] knots;
    private readonly double[] values;
    private readonly double[] slopes;

    /// <summary>The pieces on which it is not constant.</summary>
    private readonly Piece[] pieces;

    public PiecewiseCubic(double[] knots, double[] values, double[] slopes)
    {
        (this.knots, this.values, this.slopes) = (knots, values, slopes);
        pieces = [.. Enumerable.Range(0, knots.Length - 1).Select(PieceFrom).Where(piece => piece is not { B: 0, C: 0, D: 0 })];
    }

    /// <summary>The second derivative just inside the first knot.</summary>
    public double FirstCurvature => 2 * PieceFrom(0).C;

    public double LastCurvature
    {
        get
        {
            var last = PieceFrom(knots.Length - 2);
            return 2 * last.C + 6 * last.D * last.Width;
        }
    }

    /// <summary>A weighted sum of functions that have the same knots.</summary>
    public static PiecewiseCubic Sum((PiecewiseCubic Function, double Weight)[] parts)
    {
        double[] knots = parts[0].Function.knots;
        return new(
            knots,
            [.. knots.Select((_, k) => parts.Sum(part => part.Weight * part.Function.values[k]))],
            [.. knots.Select((_, k) => parts.Sum(part => part.Weight * part.Function.slopes[k]))]);
    }

    /// <summary>Writes the function at x, and its derivative unless slope is empty.</summary>
    public void Evaluate(ReadOnlySpan<Lane> x, Span<Lane> value, Span<Lane> slope)
    {
        Lane least = new(knots[0]), greatest = new(knots[^1]), firstValue = new(values[0]);
        Lane firstSlope = new(slopes[0]), lastSlope = new(slopes[^1]);
        for (int i = 0; i < x.Length; i++)
        {
            Lane below = Vector.MinNative(x[i] - least, Lane.Zero), above = Vector.MaxNative(x[i] - greatest, Lane.Zero);
            value[i] = Lanes.MultiplyAdd(firstSlope, below, Lanes.MultiplyAdd(lastSlope, above, firstValue));
        }
        if (!slope.IsEmpty)
            slope[..x.Length].Fill(firstSlope);

        foreach (var piece in pieces)
        {
            Lane start = new(piece.Start), width = new(piece.Width), b = new(piece.B), c = new(piece.C), d = new(piece.D);
            Lane twoC = new(2 * piece.C), threeD = new(3 * piece.D);
            for (int i = 0; i < x.Length; i++)
            {
                Lane u = Vector.MinNative(Vector.MaxNative(x[i] - start, Lane.Zero), width);
                value[i] = Lanes.MultiplyAdd(u, Lanes.MultiplyAdd(u, Lanes.MultiplyAdd(u, d, c), b), value[i]);
                if (!slope.IsEmpty)
                    slope[i] = Lanes.MultiplyAdd(u, Lanes.MultiplyAdd(u, threeD, twoC), slope[i]);
            }
        }
    }

    /// <summary>Hermite's cubic from one knot to the next.</summary>
    private Piece PieceFrom(int k)
    {
        double width = knots[k + 1] - knots[k];
        double secant = (values[k + 1] - values[k]) / width;
        double c = (3 * secant - 2 * slopes[k] - slopes[k + 1]) / width;
        double d = (slopes[k] + slopes[k + 1] - 2 * secant) / (width * width);
        return new(knots[k], width, slopes[k], c, d);
    }

    private readonly record struct Piece(double Start, double Width, double B, double C, double D);
}
