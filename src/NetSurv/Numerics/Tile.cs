global using Lane = System.Numerics.Vector<double>;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace NetSurv.Numerics;

/// <summary>
/// A small column-major block of numbers that stays in cache. Each column is padded to whole vectors;
/// whoever fills the padding keeps it finite, and gives it no weight.
/// </summary>
internal sealed class Tile
{
    /// <summary>Measured best for the likelihood kernels; not a power of two, so that columns do not collide in cache.</summary>
    public const int Rows = 160;

    private const int CacheLine = 8;

    /// <summary>Rows that lie within this many of each other are taken to be followed by the next tile's.</summary>
    private const int DenseRows = 4 * Rows;

    private readonly bool isLasting;
    private double[] data = [];
    private int origin;
    private int stride;

    /// <summary>A lasting tile is dearer to make. But the collector never moves it, so its vectors never straddle cache lines.</summary>
    public Tile(int columns, int count = Rows, bool isLasting = false)
    {
        this.isLasting = isLasting;
        Columns = columns;
        Resize(count);
    }

    public int Columns { get; }

    /// <summary>The rows in use.</summary>
    public int Count { get; private set; }

    /// <summary>The vectors that cover them.</summary>
    public int Width { get; private set; }

    /// <summary>A column with its padding.</summary>
    public Span<double> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => data.AsSpan(origin + column * stride, Width * Lane.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lane> Lanes(int column) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<double, Lane>(ref MemoryMarshal.GetReference(this[column])), Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int column, int row) => ref data[origin + column * stride + row];

    /// <summary>Sets the rows in use. The contents are lost only if the tile has to grow.</summary>
    public Tile Resize(int count)
    {
        Count = count;
        Width = (count + Lane.Count - 1) / Lane.Count;
        if (Width * Lane.Count > stride)
        {
            stride = Width * Lane.Count;
            data = GC.AllocateArray<double>(checked(Columns * stride + CacheLine), pinned: isLasting);

            // Starting on a cache line only helps speed, so it does no harm if the collector moves the array.
            origin = (int)(-Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref data[0]) / sizeof(double) & (CacheLine - 1));
        }
        return this;
    }

    /// <summary>Copies one row's values in the first columns.</summary>
    public void CopyRow(int row, Span<double> into)
    {
        for (int column = 0; column < into.Length; column++)
            into[column] = At(column, row);
    }

    /// <summary>Copies values into a column, repeating the last in the padding.</summary>
    public void Load(int column, ReadOnlySpan<double> values)
    {
        values.CopyTo(this[column]);
        this[column][values.Length..].Fill(values[^1]);
    }

    /// <summary>Copies the values at some rows into a column, repeating the last in the padding.</summary>
    public void Gather(int column, double[] values, ReadOnlySpan<int> rows)
    {
        var target = this[column];
        var used = target[..rows.Length];
        PrefetchAfter(values, rows[0], rows[^1]);
        for (int i = 0; i < rows.Length; i++)
            used[i] = values[rows[i]];
        if (used.Length < target.Length)
            target[used.Length..].Fill(used[^1]);
    }

    /// <summary>Copies weights, or ones where there are none, into a column with zeros in the padding.</summary>
    public void GatherWeights(int column, double[]? weights, ReadOnlySpan<int> rows)
    {
        if (weights is null)
            this[column].Fill(1);
        else
            Gather(column, weights, rows);
        this[column][rows.Length..].Clear();
    }

    /// <summary>A tile's share of a column is too short for the processor to see by itself that the next share will be wanted.</summary>
    private static unsafe void PrefetchAfter(double[] values, int first, int last)
    {
        if (!Sse.IsSupported || last - first is < Rows - 1 or > DenseRows)
            return;
        int end = Math.Min(values.Length, 2 * last - first + CacheLine);
        for (int row = last + 1; row < end; row += CacheLine)
            Sse.Prefetch1(Unsafe.AsPointer(ref values[row]));
    }
}
