using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>Two bases that need not meet: one up to a point, then an indicator and the other after it.</summary>
internal sealed record Partitioned(double Point, Basis Before, Basis After) : Basis
{
    internal override int Count => Before.Count + 1 + After.Count;

    internal override double[] AllKnots => [.. Before.AllKnots, .. After.AllKnots];

    public override string Suffix(int column)
    {
        if (column < Before.Count)
            return $"early_{Before.Suffix(column)}";
        return column == Before.Count ? "late" : $"late_{After.Suffix(column - Before.Count - 1)}";
    }

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        Before.Evaluate(x, values, slopes, first);
        values[first + Before.Count].Fill(1);
        slopes?[first + Before.Count].Clear();
        After.Evaluate(x, values, slopes, first + Before.Count + 1);

        // Each column is masked to zero on the other side of the point.
        for (int j = 0; j < Count; j++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                var late = Vector.GreaterThan(x[i], new Lane(Point));
                var applies = Vector.AsVectorDouble(j < Before.Count ? ~late : late);
                values.Lanes(first + j)[i] &= applies;
                slopes?.Lanes(first + j)[i] &= applies;
            }
        }
    }

    public override bool Spans(Basis other) =>
        other.Raw is Partitioned smaller
            ? smaller.Point == Point && Before.Spans(smaller.Before) && After.Spans(smaller.After)
            : IsLine(other);
}
