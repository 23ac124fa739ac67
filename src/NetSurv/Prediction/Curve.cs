using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Values at some times, each with its gradient in the model's parameters. Every operation applies the chain rule,
/// so whatever is built from a model's curves has an analytic gradient too.
/// </summary>
internal readonly struct Curve(Tile tile)
{
    /// <summary>Zeros. There is one column for the values and one for each parameter.</summary>
    public Curve(int columns, int count)
        : this(new Tile(columns, count))
    {
    }

    public Tile Tile => tile;

    public int Count => tile.Count;

    public int Columns => tile.Columns;

    public double this[int i] => tile[0][i];

    public static Curve operator +(Curve a, Curve b) => Combine(a, b, (x, y) => (x + y, 1, 1));

    public static Curve operator -(Curve a, Curve b) => Combine(a, b, (x, y) => (x - y, 1, -1));

    public static Curve operator *(Curve a, Curve b) => Combine(a, b, (x, y) => (x * y, y, x));

    public static Curve operator /(Curve a, Curve b) => Combine(a, b, (x, y) => (x / y, 1 / y, -x / (y * y)));

    /// <summary>Values that do not depend on the parameters.</summary>
    public static Curve Constant(int columns, params ReadOnlySpan<double> values)
    {
        var curve = new Curve(columns, values.Length);
        values.CopyTo(curve.Tile[0]);
        return curve;
    }

    /// <summary>
    /// A function of two curves, given with its two derivatives. A curve of one value stands for that value at every time.
    /// </summary>
    public static Curve Combine(Curve a, Curve b, Func<double, double, (double Value, double ByFirst, double BySecond)> function)
    {
        var result = new Curve(a.Columns, Math.Max(a.Count, b.Count));
        int first = a.Count == 1 ? 0 : -1, second = b.Count == 1 ? 0 : -1;
        for (int i = 0; i < result.Count; i++)
        {
            var (value, byFirst, bySecond) = function(a[i & first], b[i & second]);
            result.Tile.At(0, i) = value;
            for (int column = 1; column < a.Columns; column++)
                result.Tile.At(column, i) = Times(byFirst, a.Tile.At(column, i & first)) + Times(bySecond, b.Tile.At(column, i & second));
        }
        return result;
    }

    public Curve Map(Func<double, (double Value, double Slope)> function) => Combine(this, this, (x, _) =>
    {
        var (value, slope) = function(x);
        return (value, slope, 0);
    });

    /// <summary>exp(-x): survival from a cumulative hazard.</summary>
    public Curve Decay() => Map(x => Math.Exp(-x) is var s ? (s, -s) : default);

    public Curve Slice(int start, int count)
    {
        var part = new Curve(Columns, count);
        for (int column = 0; column < Columns; column++)
            tile[column].Slice(start, count).CopyTo(part.Tile[column]);
        return part;
    }

    /// <summary>Overwrites one time with a value that does not depend on the parameters.</summary>
    public void Set(int i, double value)
    {
        for (int column = 0; column < Columns; column++)
            tile.At(column, i) = column == 0 ? value : 0;
    }

    /// <summary>The delta method: sqrt(g' V g).</summary>
    public double StandardError(int i, Symmetric covariance)
    {
        Span<double> gradient = Columns <= 256 ? stackalloc double[Columns - 1] : new double[Columns - 1];
        for (int j = 0; j < gradient.Length; j++)
            gradient[j] = tile.At(j + 1, i);
        return Math.Sqrt(Math.Max(0, covariance.Quadratic(gradient)));
    }

    /// <summary>A zero derivative stays zero, even times infinity.</summary>
    private static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;
}
