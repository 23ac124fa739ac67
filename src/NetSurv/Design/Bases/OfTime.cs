using System.Runtime.InteropServices;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>A basis in a function of time, such as sqrt(_t), for a model whose own axis is ln t.</summary>
/// <param name="Transform">An expression in _t that rises or falls steadily.</param>
/// <param name="Inner">The basis in the values of that expression.</param>
internal sealed record OfTime(string Transform, Basis Inner) : Basis
{
    /// <summary>The name that a formula gives to time.</summary>
    public const string Name = "_t";

    /// <summary>The range of ln t in which knots are sought: from well under a second to over a thousand years.</summary>
    private const double EarliestPoint = -20, LatestPoint = 7;

    private readonly Expression parsed = Expression.Parse(Transform, "⟦Covariates⟧");

    internal override int Count => Inner.Count;

    internal override double[] AllKnots => [.. Inner.AllKnots.Select(PointOf).Where(double.IsFinite).Order()];

    public static bool IsIn(Expression expression) => expression.ColumnNames.Contains(Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The values of an expression in _t at some times.</summary>
    public static double[] Apply(Expression transform, double[] times) =>
        transform.Numbers(new Table(new Column(Name, ColumnKind.Number, times)));

    public override string Suffix(int column) => Inner.Suffix(column);

    public override void Evaluate(ReadOnlySpan<Lane> x, Tile values, Tile? slopes, int first)
    {
        var points = MemoryMarshal.Cast<Lane, double>(x);
        Inner.Evaluate(MemoryMarshal.Cast<double, Lane>(Transformed(points, shift: 0)), values, slopes, first);
        if (slopes is null)
            return;

        // The chain rule, with the transform's own slope from a central difference.
        const double Shift = 1e-5;
        double[] later = Transformed(points, Shift);
        double[] inner = [.. later.Zip(Transformed(points, -Shift), (after, before) => (after - before) / (2 * Shift))];
        for (int j = first; j < first + Count; j++)
            Lanes.Multiply(slopes.Lanes(j), slopes.Lanes(j), MemoryMarshal.Cast<double, Lane>(inner));
    }

    public override bool Spans(Basis other) => other is OfTime smaller && smaller.Transform == Transform && Inner.Spans(smaller.Inner);

    /// <summary>Times stop short of underflow, since the far tail of an integral would otherwise take the logarithm of zero.</summary>
    private double[] Transformed(ReadOnlySpan<double> points, double shift)
    {
        var times = new double[points.Length];
        for (int i = 0; i < times.Length; i++)
            times[i] = Math.Exp(Math.Max(points[i] + shift, -700));
        return Apply(parsed, times);
    }

    /// <summary>The ln t at which the transform has a value, by bisection; NaN if it never has.</summary>
    private double PointOf(double value)
    {
        bool IsAbove(double point) => Transformed([point], shift: 0)[0] > value;

        double low = EarliestPoint;
        double high = LatestPoint;
        bool startsAbove = IsAbove(low);
        if (startsAbove == IsAbove(high))
            return double.NaN;
        while (high - low > 1e-13)
        {
            double middle = (low + high) / 2;
            if (IsAbove(middle) == startsAbove)
                low = middle;
            else
                high = middle;
        }
        return high;
    }
}
