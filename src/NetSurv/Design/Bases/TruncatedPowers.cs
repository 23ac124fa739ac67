using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>x, x^2, ..., x^degree, then (x - k)+^degree for each knot: a polynomial, or an unrestricted spline.</summary>
internal sealed record TruncatedPowers(int Degree, double[] Knots) : Basis
{
    internal override int Count => Degree + Knots.Length;

    internal override double[] AllKnots => Knots;

    public override string Suffix(int column) => $"{(Knots.Length == 0 ? "poly" : "cubic")}{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        for (int j = 0; j < Count; j++)
        {
            int power = Math.Min(j + 1, Degree);
            for (int i = 0; i < x.Length; i++)
            {
                Lane root = j < Degree ? x[i] : Vector.MaxNative(x[i] - new Lane(Knots[j - Degree]), Lane.Zero), below = Lane.One;
                for (int k = 1; k < power; k++)
                    below *= root;
                values.Lanes(first + j)[i] = below * root;
                slopes?.Lanes(first + j)[i] = power * below;
            }
        }
    }

    public override bool Spans(Basis other) => IsLine(other) || (other.Raw is TruncatedPowers smaller
        && (smaller.Knots.Length == 0 ? smaller.Degree <= Degree : smaller.Degree == Degree && Within(smaller.Knots, Knots)));
}
