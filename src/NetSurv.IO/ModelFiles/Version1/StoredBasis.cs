using System.Text.Json.Serialization;
using NetSurv.Design;

namespace NetSurv.IO;

/// <summary>A set of functions of time or of a covariate.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(StoredRestrictedCubic), "restricted-cubic")]
[JsonDerivedType(typeof(StoredCureSpline), "cure")]
[JsonDerivedType(typeof(StoredTruncatedPowers), "truncated-powers")]
[JsonDerivedType(typeof(StoredBSpline), "b-spline")]
[JsonDerivedType(typeof(StoredFractionalPolynomial), "fractional-polynomial")]
[JsonDerivedType(typeof(StoredSteps), "steps")]
[JsonDerivedType(typeof(StoredPartitioned), "partitioned")]
[JsonDerivedType(typeof(StoredLinearBelow), "linear-below")]
[JsonDerivedType(typeof(StoredOrthogonalised), "orthogonalised")]
internal abstract partial record StoredBasis
{
    protected const int HighestDegree = 10;

    public static StoredBasis From(Basis basis) => basis switch
    {
        RestrictedCubic spline => new StoredRestrictedCubic(spline.Knots),
        CureSpline spline => new StoredCureSpline(spline.Knots),
        TruncatedPowers powers => new StoredTruncatedPowers(powers.Degree, powers.Knots),
        BSpline spline => new StoredBSpline(spline.Degree, spline.Knots),
        FractionalPolynomial polynomial => new StoredFractionalPolynomial(polynomial.Powers, polynomial.OfLogarithm),
        Steps steps => new StoredSteps(steps.Breaks, steps.Intervals),
        Partitioned parts => new StoredPartitioned(parts.Point, From(parts.Before), From(parts.After)),
        LinearBelow tamed => new StoredLinearBelow(tamed.Point, From(tamed.Inner)),
        Orthogonalised rotated => new StoredOrthogonalised(From(rotated.Inner), rotated.Transform),
        NaturalSpline spline => new StoredNaturalSpline(spline.Knots),
        Winsorised clamped => new StoredWinsorised(clamped.Least, clamped.Greatest, From(clamped.Inner)),
        CardinalSpline spline => new StoredCardinalSpline(spline.Knots, spline.Values),
        OfTime function => new StoredOfTime(function.Transform, From(function.Inner)),
        _ => throw new NotSupportedException($"{basis.GetType().Name} has no stored record."),
    };

    public abstract Basis Restore(FieldPath at);
}

internal sealed partial record StoredRestrictedCubic(double[] Knots) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) => new RestrictedCubic(at["knots"].Knots(Knots, atLeast: 2));
}

internal sealed partial record StoredCureSpline(double[] Knots) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) => new CureSpline(at["knots"].Knots(Knots, atLeast: 3));
}

internal sealed partial record StoredTruncatedPowers(int Degree, double[] Knots) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) =>
        new TruncatedPowers(at["degree"].Between(Degree, 1, HighestDegree), at["knots"].Knots(Knots, atLeast: 0));
}

internal sealed partial record StoredBSpline(int Degree, double[] Knots) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) =>
        new BSpline(at["degree"].Between(Degree, 1, HighestDegree), at["knots"].Knots(Knots, atLeast: 2));
}

internal sealed partial record StoredFractionalPolynomial(double[] Powers, bool OfLogarithm) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at)
    {
        bool isValid = Powers.Length is >= 1 and <= 6 && Powers.All(power => Math.Abs(power) <= 10) && Powers.SequenceEqual(Powers.Order());
        at["powers"].Require(isValid, "must hold 1 to 6 powers from -10 to 10, in order");
        return new FractionalPolynomial(Powers, OfLogarithm);
    }
}

internal sealed partial record StoredSteps(double[] Breaks, int[] Intervals) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) => new Steps(
        at["breaks"].Breaks(Breaks),
        at["intervals"].Rising(at["intervals"].Indices(Intervals, Breaks.Length - 1, "intervals between the breaks")));
}

internal sealed partial record StoredPartitioned(double Point, StoredBasis Before, StoredBasis After) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) =>
        new Partitioned(at["point"].Finite(Point), Before.Restore(at["before"]), After.Restore(at["after"]));
}

internal sealed partial record StoredLinearBelow(double Point, StoredBasis Inner) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at) => new LinearBelow(at["point"].Finite(Point), Inner.Restore(at["inner"]));
}

internal sealed partial record StoredOrthogonalised(StoredBasis Inner, double[][] Transform) : StoredBasis, IVersion1Record
{
    public override Basis Restore(FieldPath at)
    {
        var inner = Inner.Restore(at["inner"]);
        at["transform"].Length(Transform, inner.Count, "one row for each column of the inner basis");
        foreach (var (j, row) in Transform.Index())
        {
            var place = at["transform"][j];
            place.Finite(place.Length(row, j + 2, "a constant, and one for each column up to its own"));
        }
        return new Orthogonalised(inner, Transform);
    }
}
