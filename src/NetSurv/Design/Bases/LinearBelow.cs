using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// A basis continued along its tangent below a point. A polynomial in log time would otherwise explode towards time zero.
/// </summary>
internal sealed record LinearBelow(double Point, Basis Inner) : Basis
{
    internal override int Count => Inner.Count;

    internal override double[] AllKnots => [.. Inner.AllKnots.Union([Point]).Order()];

    internal override Basis Raw => Inner.Raw;

    public override string Suffix(int column) => Inner.Suffix(column);

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        var clamped = new Lane[x.Length];
        for (int i = 0; i < x.Length; i++)
            clamped[i] = Vector.Max(x[i], new Lane(Point));
        Inner.Evaluate(clamped, values, slopes, first);
        if (MemoryMarshal.Cast<Lane, double>(x).SequenceEqual(MemoryMarshal.Cast<Lane, double>(clamped)))
            return;
        var tangent = Inner.At(Point).Slopes;
        for (int j = 0; j < Count; j++)
        {
            for (int i = 0; i < x.Length; i++)
                values.Lanes(first + j)[i] += tangent[j][0] * (x[i] - clamped[i]);
        }
    }

    public override bool Spans(Basis other) => Inner.Spans(other);
}
