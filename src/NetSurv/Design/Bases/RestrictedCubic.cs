using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// A restricted cubic spline (Durrleman and Simon 1989), linear beyond its boundary knots: x, and for each interior knot k,
/// (x - k)+^3 - L (x - kmin)+^3 - (1 - L)(x - kmax)+^3 with L = (kmax - k) / (kmax - kmin).
/// </summary>
internal sealed record RestrictedCubic(double[] Knots) : Basis
{
    internal override int Count => Knots.Length - 1;

    internal override double[] AllKnots => Knots;

    public override string Suffix(int column) => $"rcs{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        x.CopyTo(values.Lanes(first));
        slopes?[first].Fill(1);
        for (int j = 1; j < Count; j++)
            Term(x, 1, Knots[0], Knots[j], Knots[^1], values.Lanes(first + j), slopes is null ? [] : slopes.Lanes(first + j));
    }

    public override bool Spans(Basis other) =>
        IsLine(other) || (other.Raw is RestrictedCubic or NaturalSpline && Within(other.Raw.AllKnots, Knots));

    /// <summary>One cubic term, for an axis that runs forwards (direction 1) or backwards (-1) from start to end.</summary>
    public static void Term(
        ReadOnlySpan<Lane> x, double direction, double start, double knot, double end, Span<Lane> value, Span<Lane> slope)
    {
        double share = (end - knot) / (end - start);
        Lane sign = new(direction), atStart = new(-direction * start), atKnot = new(-direction * knot), atEnd = new(-direction * end);
        Lane startShare = new(-share), endShare = new(share - 1), three = new(3 * direction);
        for (int i = 0; i < x.Length; i++)
        {
            Lane a = Vector.MaxNative(Lanes.MultiplyAdd(sign, x[i], atKnot), Lane.Zero);
            Lane b = Vector.MaxNative(Lanes.MultiplyAdd(sign, x[i], atStart), Lane.Zero);
            Lane c = Vector.MaxNative(Lanes.MultiplyAdd(sign, x[i], atEnd), Lane.Zero);
            Lane a2 = a * a, b2 = startShare * b * b, c2 = endShare * c * c;
            value[i] = Lanes.MultiplyAdd(a2, a, Lanes.MultiplyAdd(b2, b, c2 * c));
            if (!slope.IsEmpty)
                slope[i] = three * (a2 + b2 + c2);
        }
    }
}

/// <summary>
/// The restricted cubic spline reversed and without its linear term, so that it is zero from the last knot on
/// (Andersson, Dickman, Eloranta and Lambert 2011). Its terms take the interior knots in falling order.
/// </summary>
internal sealed record CureSpline(double[] Knots) : Basis
{
    internal override int Count => Knots.Length - 2;

    internal override double[] AllKnots => Knots;

    public override string Suffix(int column) => $"rcs{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        for (int j = 0; j < Count; j++)
        {
            RestrictedCubic.Term(
                x, -1, Knots[^1], Knots[^(j + 2)], Knots[0], values.Lanes(first + j), slopes is null ? [] : slopes.Lanes(first + j));
        }
    }

    public override bool Spans(Basis other) => other.Raw is CureSpline spline && Within(spline.Knots, Knots);
}
