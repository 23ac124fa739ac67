using System.Text.Json.Serialization;
using NetSurv.Design;

namespace NetSurv.IO;

[JsonDerivedType(typeof(StoredNaturalSpline), "natural")]
[JsonDerivedType(typeof(StoredWinsorised), "winsorised")]
internal abstract partial record StoredBasis;

internal sealed record StoredNaturalSpline(double[] Knots) : StoredBasis
{
    public override Basis Restore(FieldPath at) => new NaturalSpline(at["knots"].Knots(Knots, atLeast: 2));
}

internal sealed record StoredWinsorised(double Least, double Greatest, StoredBasis Inner) : StoredBasis
{
    public override Basis Restore(FieldPath at)
    {
        at["greatest"].Require(Greatest > Least, "must be above least");
        return new Winsorised(at["least"].Finite(Least), at["greatest"].Finite(Greatest), Inner.Restore(at["inner"]));
    }
}
