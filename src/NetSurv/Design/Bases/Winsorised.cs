using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>A basis of x moved into the range from Least to Greatest, so that its functions are flat outside that range.</summary>
internal sealed record Winsorised(double Least, double Greatest, Basis Inner) : Basis
{
    internal override int Count => Inner.Count;

    internal override double[] AllKnots => Inner.AllKnots;

    public override string Suffix(int column) => Inner.Suffix(column);

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        Span<Lane> clamped = x.Length <= Tile.Rows ? stackalloc Lane[x.Length] : new Lane[x.Length];
        for (int i = 0; i < x.Length; i++)
            clamped[i] = Vector.Clamp(x[i], new Lane(Least), new Lane(Greatest));
        Inner.Evaluate(clamped, values, slopes, first);
        for (int j = 0; j < Count && slopes is not null; j++)
        {
            var column = slopes.Lanes(first + j);
            for (int i = 0; i < x.Length; i++)
                column[i] &= Vector.AsVectorDouble(Vector.Equals(x[i], clamped[i]));
        }
    }

    public override bool Spans(Basis other) =>
        other is Winsorised smaller && (smaller.Least, smaller.Greatest) == (Least, Greatest) && Inner.Spans(smaller.Inner);
}
