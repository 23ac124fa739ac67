using System.Runtime.InteropServices;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>A running sum of curves at the same times. It gains a column for each parameter as that first appears.</summary>
internal sealed class CurveSum
{
    private readonly Dictionary<int, Lane[]> gradients = [];
    private Lane[] values = [];
    private int count;

    // Successive curves mostly have the same parameters, so their columns are looked up once.
    private int[] lastParameters = [];
    private Lane[][] lastColumns = [];

    public static CurveSum Of(Curve curve)
    {
        var sum = new CurveSum();
        sum.Add(1, curve);
        return sum;
    }

    public void Add(double weight, Curve curve)
    {
        Lanes.AddScaled(Values(curve.Count), weight, curve.Tile.Lanes(0));
        var columns = ColumnsOf(curve.Parameters);
        for (int j = 0; j < columns.Length; j++)
            Lanes.AddScaled(columns[j], weight, curve.Tile.Lanes(1 + j));
    }

    public void Add(CurveSum other)
    {
        Lanes.AddScaled(Values(other.count), 1, other.values);
        foreach (var (parameter, column) in other.gradients)
            Lanes.AddScaled(Gradient(parameter), 1, column);
    }

    /// <summary>Adds slope x the gradient of a curve, and leaves the values alone.</summary>
    public void AddGradient(ReadOnlySpan<Lane> slope, Curve inner)
    {
        var columns = ColumnsOf(inner.Parameters);
        for (int j = 0; j < columns.Length; j++)
            Lanes.AddProduct(columns[j], slope, inner.Tile.Lanes(1 + j));
    }

    /// <summary>The sums of the values. The first call sets the number of times, and comes before any gradient is added.</summary>
    public Span<Lane> Values(int times)
    {
        if (count == 0)
        {
            count = times;
            values = new Lane[(times + Lane.Count - 1) / Lane.Count];
        }
        return values;
    }

    /// <summary>The sums of the derivatives in one parameter.</summary>
    public Lane[] Gradient(int parameter)
    {
        ref var column = ref CollectionsMarshal.GetValueRefOrAddDefault(gradients, parameter, out _);
        return column ??= new Lane[values.Length];
    }

    public Curve ToCurve()
    {
        var curve = Curve.Zeros([.. gradients.Keys.Order()], count);
        values.CopyTo(curve.Tile.Lanes(0));
        foreach (var (j, parameter) in curve.Parameters.Index())
            gradients[parameter].CopyTo(curve.Tile.Lanes(1 + j));
        return curve;
    }

    private Lane[][] ColumnsOf(int[] parameters)
    {
        if (!parameters.AsSpan().SequenceEqual(lastParameters))
        {
            lastParameters = parameters;
            lastColumns = Array.ConvertAll(parameters, Gradient);
        }
        return lastColumns;
    }
}
