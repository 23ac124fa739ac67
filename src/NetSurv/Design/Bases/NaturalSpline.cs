using MathNet.Numerics.LinearAlgebra.Double;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// The natural cubic spline of Stata's stpm3 (Wang and Yan 2021): non-negative sums of B-splines that have no curvature at the boundary
/// knots, and continue along their tangents outside them. With a constant it spans the same functions as <see cref="RestrictedCubic"/>.
/// Without interior knots it is x.
/// </summary>
internal sealed record NaturalSpline(double[] Knots) : Basis
{
    private readonly PiecewiseCubic[] columns = Knots.Length == 2 ? [new(Knots, Knots, [1, 1])] : ColumnsOf(Knots);

    internal override int Count => Knots.Length - 1;

    internal override double[] AllKnots => Knots;

    /// <summary>Those of x itself. Every column is zero at the last knot, so they are found by interpolating x less that knot.</summary>
    internal override double[] MonotoneWeights
    {
        get
        {
            if (Count == 1)
                return [1];
            var values = At(Knots.AsSpan(0, Count)).Values;
            var matrix = DenseMatrix.Create(Count, Count, (knot, column) => values[column][knot]);
            var line = DenseVector.Create(Count, knot => Knots[knot] - Knots[^1]);
            return [.. matrix.Solve(line)];
        }
    }

    public override string Suffix(int column) => $"ns{column + 1}";

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        for (int j = 0; j < Count; j++)
            columns[j].Evaluate(x, values.Lanes(first + j), slopes is null ? [] : slopes.Lanes(first + j));
    }

    public override bool Spans(Basis other) =>
        IsLine(other) || (other.Raw is NaturalSpline or RestrictedCubic && Within(other.Raw.AllKnots, Knots));

    private static PiecewiseCubic[] ColumnsOf(double[] knots)
    {
        var splines = CubicBSplines(knots);
        double[] lower = [.. splines.Select(spline => spline.FirstCurvature)], upper = [.. splines.Select(spline => spline.LastCurvature)];
        return [.. Combinations(lower, upper).Select(parts =>
        {
            double total = parts.Sum(part => part.Weight);
            return PiecewiseCubic.Sum([.. parts.Select(part => (splines[part.Spline], part.Weight / total))]);
        })];
    }

    /// <summary>All the cubic B-splines with fourfold boundary knots. They sum to 1, which gives the first.</summary>
    private static PiecewiseCubic[] CubicBSplines(double[] knots)
    {
        var basis = new BSpline(3, knots);
        var (values, slopes) = basis.At(knots);
        PiecewiseCubic[] later = [.. Enumerable.Range(0, basis.Count)
            .Select(j => new PiecewiseCubic(knots, values[j][..knots.Length].ToArray(), slopes[j][..knots.Length].ToArray()))];

        // The first is 1 at the first knot, where only the second also has a slope, and is zero from the second knot on.
        double[] zeros = new double[knots.Length - 1];
        return [new(knots, [1, .. zeros], [-slopes[0][0], .. zeros]), .. later];
    }

    /// <summary>
    /// The B-splines, counted from 0, and their weights in each column; a and c are their second derivatives at the lower and upper knot.
    /// The one sum that is not zero at the upper knot is left out, since the constant stands for it.
    /// </summary>
    private static List<(int Spline, double Weight)[]> Combinations(double[] a, double[] c)
    {
        int count = a.Length;
        if (count == 5)
            return [[(1, 1), (0, -a[1] / a[0])], [(2, 1), (1, -a[2] / a[1]), (3, -c[2] / c[3])]];

        List<(int, double)[]> sums = [[(0, 1), (1, 1), (2, 1)], [(1, 1), (2, -a[1] / a[2])]];
        for (int spline = 3; spline < count - 3; spline++)
            sums.Add([(spline, 1)]);
        sums.Add([(count - 2, 1), (count - 3, -c[^2] / c[^3])]);
        return sums;
    }
}
