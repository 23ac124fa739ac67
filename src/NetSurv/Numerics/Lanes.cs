using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetSurv.Numerics;

/// <summary>Vector arithmetic on the columns of tiles.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane MultiplyAdd(Lane a, Lane b, Lane c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>target += factor x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<Lane> target, double factor, ReadOnlySpan<Lane> x)
    {
        var scale = new Lane(factor);
        x = x[..target.Length];
        for (int i = 0; i < target.Length; i++)
            target[i] = MultiplyAdd(scale, x[i], target[i]);
    }

    /// <summary>The same for spans of any length.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        AddScaled(MemoryMarshal.Cast<double, Lane>(target), factor, MemoryMarshal.Cast<double, Lane>(x));
        for (int i = target.Length - target.Length % Lane.Count; i < target.Length; i++)
            target[i] += factor * x[i];
    }

    /// <summary>target += the sum of factors[j] times column j. Four columns at a time spare most loads and stores of the target.</summary>
    public static void AddCombination(Span<Lane> target, ReadOnlySpan<double> factors, Tile columns) =>
        AddCombination(target, factors, columns, []);

    /// <summary>The same for the columns at some positions; for the first ones, if no positions are given.</summary>
    public static void AddCombination(Span<Lane> target, ReadOnlySpan<double> factors, Tile columns, ReadOnlySpan<int> positions)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Span<Lane> Column(Tile tile, ReadOnlySpan<int> positions, int j) => tile.Lanes(positions.IsEmpty ? j : positions[j]);

        int j = 0;
        for (; j + 4 <= factors.Length; j += 4)
        {
            Lane f0 = new(factors[j]), f1 = new(factors[j + 1]), f2 = new(factors[j + 2]), f3 = new(factors[j + 3]);
            Span<Lane> x0 = Column(columns, positions, j)[..target.Length], x1 = Column(columns, positions, j + 1)[..target.Length];
            Span<Lane> x2 = Column(columns, positions, j + 2)[..target.Length], x3 = Column(columns, positions, j + 3)[..target.Length];
            for (int i = 0; i < target.Length; i++)
                target[i] = MultiplyAdd(f3, x3[i], MultiplyAdd(f2, x2[i], MultiplyAdd(f1, x1[i], MultiplyAdd(f0, x0[i], target[i]))));
        }
        for (; j < factors.Length; j++)
            AddScaled(target, factors[j], Column(columns, positions, j));
    }

    /// <summary>Two combinations of the same columns. Four vectors of each stay in registers, so every load serves two sums.</summary>
    public static void AddTwoCombinations(
        Span<Lane> first, ReadOnlySpan<double> firstFactors, Span<Lane> second, ReadOnlySpan<double> secondFactors, Tile columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first.Length, columns.Width);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstFactors.Length, columns.Columns);
        secondFactors = secondFactors[..firstFactors.Length];
        ref Lane origin = ref Start(columns, 0);
        nint stride = columns.Columns > 1 ? Unsafe.ByteOffset(ref origin, ref Start(columns, 1)) : 0;
        int i = 0;
        for (; i + 4 <= first.Length; i += 4)
        {
            Lane a0 = first[i], a1 = first[i + 1], a2 = first[i + 2], a3 = first[i + 3];
            Lane b0 = second[i], b1 = second[i + 1], b2 = second[i + 2], b3 = second[i + 3];
            for (int j = 0; j < firstFactors.Length; j++)
            {
                ref Lane column = ref Unsafe.AddByteOffset(ref Unsafe.Add(ref origin, i), j * stride);
                Lane f = new(firstFactors[j]), g = new(secondFactors[j]), x = column;
                (a0, b0) = (MultiplyAdd(f, x, a0), MultiplyAdd(g, x, b0));
                x = Unsafe.Add(ref column, 1);
                (a1, b1) = (MultiplyAdd(f, x, a1), MultiplyAdd(g, x, b1));
                x = Unsafe.Add(ref column, 2);
                (a2, b2) = (MultiplyAdd(f, x, a2), MultiplyAdd(g, x, b2));
                x = Unsafe.Add(ref column, 3);
                (a3, b3) = (MultiplyAdd(f, x, a3), MultiplyAdd(g, x, b3));
            }
            (first[i], first[i + 1], first[i + 2], first[i + 3]) = (a0, a1, a2, a3);
            (second[i], second[i + 1], second[i + 2], second[i + 3]) = (b0, b1, b2, b3);
        }
        for (; i < first.Length; i++)
        {
            for (int j = 0; j < firstFactors.Length; j++)
            {
                Lane x = columns.Lanes(j)[i];
                first[i] = MultiplyAdd(new(firstFactors[j]), x, first[i]);
                second[i] = MultiplyAdd(new(secondFactors[j]), x, second[i]);
            }
        }
    }

    /// <summary>target = factor x.</summary>
    public static void Scale(Span<Lane> target, double factor, ReadOnlySpan<Lane> x)
    {
        var scale = new Lane(factor);
        x = x[..target.Length];
        for (int i = 0; i < target.Length; i++)
            target[i] = scale * x[i];
    }

    /// <summary>target = a b.</summary>
    public static void Multiply(Span<Lane> target, ReadOnlySpan<Lane> a, ReadOnlySpan<Lane> b)
    {
        a = a[..target.Length];
        b = b[..target.Length];
        for (int i = 0; i < target.Length; i++)
            target[i] = a[i] * b[i];
    }

    /// <summary>The products of two arrays' entries.</summary>
    public static double[] Product(double[] a, double[] b)
    {
        var products = GC.AllocateUninitializedArray<double>(a.Length);
        var lanes = MemoryMarshal.Cast<double, Lane>(products.AsSpan());
        Multiply(lanes, MemoryMarshal.Cast<double, Lane>(a), MemoryMarshal.Cast<double, Lane>(b));
        for (int i = a.Length - a.Length % Lane.Count; i < a.Length; i++)
            products[i] = a[i] * b[i];
        return products;
    }

    /// <summary>target += a b.</summary>
    public static void AddProduct(Span<Lane> target, ReadOnlySpan<Lane> a, ReadOnlySpan<Lane> b)
    {
        a = a[..target.Length];
        b = b[..target.Length];
        for (int i = 0; i < target.Length; i++)
            target[i] = MultiplyAdd(a[i], b[i], target[i]);
    }

    public static double Sum(ReadOnlySpan<Lane> x)
    {
        var sum = Lane.Zero;
        foreach (var lane in x)
            sum += lane;
        return Vector.Sum(sum);
    }

    /// <summary>The same for an array of any length.</summary>
    public static double Sum(double[] values)
    {
        double sum = Sum(MemoryMarshal.Cast<double, Lane>(values.AsSpan()));
        foreach (double value in values.AsSpan(values.Length - values.Length % Lane.Count))
            sum += value;
        return sum;
    }

    /// <summary>Two running sums, so that an addition need not wait for the one before.</summary>
    public static double Dot(ReadOnlySpan<Lane> a, ReadOnlySpan<Lane> b)
    {
        Lane even = Lane.Zero, odd = Lane.Zero;
        b = b[..a.Length];
        for (int i = 1; i < a.Length; i += 2)
        {
            even = MultiplyAdd(a[i - 1], b[i - 1], even);
            odd = MultiplyAdd(a[i], b[i], odd);
        }
        if (a.Length % 2 == 1)
            even = MultiplyAdd(a[^1], b[^1], even);
        return Vector.Sum(even + odd);
    }

    /// <summary>The same for spans of any length.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int whole = a.Length - a.Length % Lane.Count;
        double sum = whole == 0 ? 0 : Dot(MemoryMarshal.Cast<double, Lane>(a), MemoryMarshal.Cast<double, Lane>(b));
        for (int i = whole; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    public static (double Least, double Greatest) Range(ReadOnlySpan<Lane> x)
    {
        Lane low = x[0], high = x[0];
        foreach (var lane in x)
            (low, high) = (Vector.MinNative(low, lane), Vector.MaxNative(high, lane));
        double least = low[0], greatest = high[0];
        for (int k = 1; k < Lane.Count; k++)
            (least, greatest) = (Math.Min(least, low[k]), Math.Max(greatest, high[k]));
        return (least, greatest);
    }

    public static (double Least, double Greatest) Range(double[] values)
    {
        var lanes = MemoryMarshal.Cast<double, Lane>(values.AsSpan());
        var (least, greatest) = lanes.IsEmpty ? (double.PositiveInfinity, double.NegativeInfinity) : Range(lanes);
        foreach (double value in values.AsSpan(lanes.Length * Lane.Count))
            (least, greatest) = (Math.Min(least, value), Math.Max(greatest, value));
        return (least, greatest);
    }

    /// <summary>ln(1 + x), accurate for small x: the ratio undoes the rounding of 1 + x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lane LogOnePlus(Lane x)
    {
        Lane sum = Lane.One + x;
        return Vector.ConditionalSelect(Vector.Equals(sum, Lane.One), x, Vector.Log(sum) * (x / (sum - Lane.One)));
    }

    /// <summary>1 - exp(-x), given exp(-x). Where x is small that difference loses digits, so the series takes its place.</summary>
    public static Lane OneMinusExp(Lane x, Lane expOfMinusX)
    {
        Lane series = Lane.One;
        for (int k = 7; k >= 2; k--)
            series = Lane.One - x * series * (1.0 / k);
        return Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(x), new Lane(0.02)), x * series, Lane.One - expOfMinusX);
    }

    /// <summary>The logarithm of every value.</summary>
    public static double[] Log(double[] values, RunContext run)
    {
        var logs = HugePages.Allocate<double>(values.Length);
        run.ForBlocks(values.Length, (start, end) =>
        {
            // Equal values must get equal logarithms, so the last few take the vector path too.
            int row = start;
            for (; row + Lane.Count <= end; row += Lane.Count)
                Vector.Log(new Lane(values, row)).CopyTo(logs, row);
            for (; row < end; row++)
                logs[row] = Log(values[row]);
        });
        return logs;
    }

    /// <summary>The logarithm that the vector kernels take, which may differ from Math.Log in the last bit.</summary>
    public static double Log(double value) => Vector.Log(new Lane(value))[0];

    /// <summary>sums[i stride + j] += left[leftColumns[i]] . right[j], for j &lt;= i and i from firstRow on.</summary>
    public static void AddCrossProducts(
        Tile left, ReadOnlySpan<int> leftColumns, Tile right, Span<double> sums, int stride, int firstRow = 0) =>
        new RankUpdate(left, leftColumns, right, sums, stride).AddRows(firstRow);

    /// <summary>sums[i n + j] += the sum over rows of weight x_i x_j, for j &lt;= i. The scratch tile needs n columns.</summary>
    public static void AddWeightedCrossProducts(
        Tile x, ReadOnlySpan<int> columns, ReadOnlySpan<Lane> weights, Tile scratch, Span<double> sums)
    {
        scratch.Resize(x.Count);
        for (int j = 0; j < columns.Length; j++)
            Multiply(scratch.Lanes(j), weights, x.Lanes(columns[j]));
        AddCrossProducts(x, columns, scratch, sums, columns.Length);
    }

    /// <summary>The first lane of a column, for kernels that read on from it without checks of bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Lane Start(Tile tile, int column) => ref MemoryMarshal.GetReference(tile.Lanes(column));
}
