using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Values at some times, each with its gradient. Every operation applies the chain rule, so whatever is built from a model's curves
/// has an analytic gradient too. A curve lists the parameters that it depends on, and holds no column for any other.
/// </summary>
/// <param name="tile">Column 0 holds the values, and column 1 + j their derivatives in the j-th listed parameter.</param>
/// <param name="parameters">Positions among the source's parameters, in rising order.</param>
internal readonly struct Curve(Tile tile, int[] parameters)
{
    private const int MostOnStack = 256;

    public Tile Tile => tile;

    public int[] Parameters => parameters;

    public int Count => tile.Count;

    public double this[int i] => tile[0][i];

    public static Curve operator +(Curve a, Curve b) => Combine(a, b, (x, y) => (x + y, 1, 1));

    public static Curve operator -(Curve a, Curve b) => Combine(a, b, (x, y) => (x - y, 1, -1));

    public static Curve operator *(Curve a, Curve b) => Combine(a, b, (x, y) => (x * y, y, x));

    public static Curve operator /(Curve a, Curve b) => Combine(a, b, (x, y) => (x / y, 1 / y, -x / (y * y)));

    public static Curve Zeros(int[] parameters, int count) => new(new(1 + parameters.Length, count), parameters);

    /// <summary>Values that do not depend on the parameters.</summary>
    public static Curve Constant(params ReadOnlySpan<double> values)
    {
        var curve = Zeros([], values.Length);
        values.CopyTo(curve.Tile[0]);
        return curve;
    }

    /// <summary>
    /// A function of two curves, given with its two derivatives. A curve of one value stands for that value at every time.
    /// </summary>
    public static Curve Combine(Curve a, Curve b, Func<double, double, (double Value, double ByFirst, double BySecond)> function)
    {
        int count = Math.Max(a.Count, b.Count);
        a = a.Repeated(count);
        b = b.Repeated(count);
        var result = Zeros(Union(a.Parameters, b.Parameters), count);
        var slopes = new Tile(2, count);
        for (int i = 0; i < count; i++)
            (result.Tile.At(0, i), slopes.At(0, i), slopes.At(1, i)) = function(a[i], b[i]);
        result.AddGradient(a, slopes.Lanes(0));
        result.AddGradient(b, slopes.Lanes(1));
        return result;
    }

    /// <summary>A function of this curve, given with its derivative.</summary>
    public Curve Map(Func<double, (double Value, double Slope)> function)
    {
        var result = Zeros(parameters, Count);
        var slopes = new Tile(1, Count);
        for (int i = 0; i < Count; i++)
            (result.Tile.At(0, i), slopes.At(0, i)) = function(this[i]);
        result.AddGradient(this, slopes.Lanes(0));
        return result;
    }

    /// <summary>exp(-x): survival from a cumulative hazard.</summary>
    public Curve Decay() => Map(cumulative =>
    {
        double survival = Math.Exp(-cumulative);
        return (survival, -survival);
    });

    /// <summary>The running sums of its entries.</summary>
    public Curve Cumulated()
    {
        var sums = Slice(0, Count);
        for (int column = 0; column < tile.Columns; column++)
        {
            for (int i = 1; i < Count; i++)
                sums.Tile.At(column, i) += sums.Tile.At(column, i - 1);
        }
        return sums;
    }

    /// <summary>A copy of some of the times.</summary>
    public Curve Slice(int start, int count)
    {
        var part = Zeros(parameters, count);
        for (int column = 0; column < tile.Columns; column++)
            tile[column].Slice(start, count).CopyTo(part.Tile[column]);
        return part;
    }

    /// <summary>Overwrites one time with a value that does not depend on the parameters.</summary>
    public void Set(int i, double value)
    {
        tile.At(0, i) = value;
        for (int column = 1; column < tile.Columns; column++)
            tile.At(column, i) = 0;
    }

    /// <summary>The standard errors of all the entries.</summary>
    public ReadOnlySpan<double> StandardErrors(IParameterCovariance covariance)
    {
        var errors = new Tile(1, Count);
        if (covariance is DenseCovariance dense && parameters.Length == dense.Size && Count > 2 * Lane.Count)
        {
            dense.Variances(tile, errors.Lanes(0));
            foreach (ref var lane in errors.Lanes(0))
                lane = Vector.SquareRoot(Vector.Max(lane, Lane.Zero));
            return errors[0];
        }
        for (int i = 0; i < Count; i++)
            errors.At(0, i) = StandardError(i, covariance);
        return errors[0];
    }

    /// <summary>The same values, with the same standard errors from one parameter of variance 1. Their correlations are lost.</summary>
    public Curve WithErrorsAsGradient(IParameterCovariance covariance)
    {
        var reduced = Zeros([0], Count);
        tile[0].CopyTo(reduced.Tile[0]);
        StandardErrors(covariance).CopyTo(reduced.Tile[1]);
        return reduced;
    }

    /// <summary>The delta method: sqrt(g' V g).</summary>
    public double StandardError(int i, IParameterCovariance covariance)
    {
        Span<double> gradient = parameters.Length <= MostOnStack ? stackalloc double[parameters.Length] : new double[parameters.Length];
        for (int j = 0; j < gradient.Length; j++)
            gradient[j] = tile.At(1 + j, i);
        return Math.Sqrt(Math.Max(0, covariance.Variance(parameters, gradient)));
    }

    private static int[] Union(int[] a, int[] b)
    {
        if (b.Length == 0 || a.AsSpan().SequenceEqual(b))
            return a;
        if (a.Length == 0)
            return b;
        return a[^1] < b[0] ? [.. a, .. b] : [.. a.Union(b).Order()];
    }

    private Curve Repeated(int count)
    {
        if (Count == count)
            return this;
        var repeated = Zeros(parameters, count);
        for (int column = 0; column < tile.Columns; column++)
            repeated.Tile[column][..count].Fill(tile.At(column, 0));
        return repeated;
    }

    /// <summary>Adds slope x the gradient of a curve whose parameters are all among this one's. Zero times infinity is zero.</summary>
    private void AddGradient(Curve inner, ReadOnlySpan<Lane> slope)
    {
        int own = 0;
        for (int j = 0; j < inner.Parameters.Length; j++)
        {
            while (parameters[own] != inner.Parameters[j])
                own++;
            Span<Lane> target = tile.Lanes(1 + own);
            Span<Lane> gradient = inner.Tile.Lanes(1 + j);
            for (int i = 0; i < target.Length; i++)
            {
                var isZero = Vector.Equals(slope[i], Lane.Zero) | Vector.Equals(gradient[i], Lane.Zero);
                target[i] += Vector.ConditionalSelect(isZero, Lane.Zero, slope[i] * gradient[i]);
            }
        }
    }
}
