using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static NetSurv.Numerics.Lanes;

namespace NetSurv.Numerics;

/// <summary>
/// The symmetric rank-k update of <see cref="AddCrossProducts"/>. It works on a block of sums at a time and keeps them in registers,
/// so that each load serves several.
/// </summary>
internal readonly ref struct RankUpdate
{
    /// <summary>In earlier rows, too much of a wide block would lie above the diagonal.</summary>
    private const int FirstWideRow = 12;

    private readonly Tile left;
    private readonly ReadOnlySpan<int> leftColumns;
    private readonly Tile right;
    private readonly Span<double> sums;
    private readonly int stride;

    public RankUpdate(Tile left, ReadOnlySpan<int> leftColumns, Tile right, Span<double> sums, int stride)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Width, left.Width);
        this.left = left;
        this.leftColumns = leftColumns;
        this.right = right;
        this.sums = sums;
        this.stride = stride;
    }

    /// <summary>Blocks of 4 by 4 need the 32 registers that come with AVX-512. Those of 3 by 3 fit in 16.</summary>
    public void AddRows(int first)
    {
        int row = first;
        while (row < leftColumns.Length)
        {
            bool isWide = Avx512F.IsSupported && Lane.Count >= 4 && row >= FirstWideRow && leftColumns.Length - row >= 4;
            if (isWide)
                AddFourRows(row);
            else
                AddThreeRows(row);
            row += isWide ? 4 : 3;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Folded(Lane lane) =>
        Lane.Count == 8 ? lane.AsVector512().GetLower() + lane.AsVector512().GetUpper() : lane.AsVector256();

    /// <summary>The sum of each of four vectors. Adding them across together takes under half the steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Totals(Lane first, Lane second, Lane third, Lane fourth)
    {
        Vector256<double> a = Folded(first), b = Folded(second), c = Folded(third), d = Folded(fourth);
        var ab = Avx.UnpackLow(a, b) + Avx.UnpackHigh(a, b);
        var cd = Avx.UnpackLow(c, d) + Avx.UnpackHigh(c, d);
        return Avx.Blend(ab, cd, 0b1100) + Avx.Permute2x128(ab, cd, 0x21);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddThreeRows(int i)
    {
        // At the edge the last column stands in for those that do not exist, and their sums are dropped.
        int last = Math.Min(i + 2, leftColumns.Length - 1);
        nint width = left.Width;
        ref Lane a0 = ref Start(left, leftColumns[i]), a1 = ref Start(left, leftColumns[Math.Min(i + 1, last)]);
        ref Lane a2 = ref Start(left, leftColumns[last]);
        for (int j = 0; j <= last; j += 3)
        {
            ref Lane b0 = ref Start(right, j), b1 = ref Start(right, Math.Min(j + 1, last)), b2 = ref Start(right, Math.Min(j + 2, last));
            Lane s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
            Lane s20 = default, s21 = default, s22 = default;
            for (nint k = 0; k < width; k++)
            {
                Lane y0 = Unsafe.Add(ref b0, k), y1 = Unsafe.Add(ref b1, k), y2 = Unsafe.Add(ref b2, k), x = Unsafe.Add(ref a0, k);
                (s00, s01, s02) = (MultiplyAdd(x, y0, s00), MultiplyAdd(x, y1, s01), MultiplyAdd(x, y2, s02));
                x = Unsafe.Add(ref a1, k);
                (s10, s11, s12) = (MultiplyAdd(x, y0, s10), MultiplyAdd(x, y1, s11), MultiplyAdd(x, y2, s12));
                x = Unsafe.Add(ref a2, k);
                (s20, s21, s22) = (MultiplyAdd(x, y0, s20), MultiplyAdd(x, y1, s21), MultiplyAdd(x, y2, s22));
            }
            Store(i, j, s00, s01, s02);
            if (i + 1 <= last)
                Store(i + 1, j, s10, s11, s12);
            if (i + 2 <= last)
                Store(i + 2, j, s20, s21, s22);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddFourRows(int i)
    {
        int last = i + 3;
        nint width = left.Width;
        ref Lane a0 = ref Start(left, leftColumns[i]), a1 = ref Start(left, leftColumns[i + 1]);
        ref Lane a2 = ref Start(left, leftColumns[i + 2]), a3 = ref Start(left, leftColumns[last]);
        for (int j = 0; j <= last; j += 4)
        {
            ref Lane b0 = ref Start(right, j), b1 = ref Start(right, Math.Min(j + 1, last));
            ref Lane b2 = ref Start(right, Math.Min(j + 2, last)), b3 = ref Start(right, Math.Min(j + 3, last));
            Lane s00 = default, s01 = default, s02 = default, s03 = default, s10 = default, s11 = default, s12 = default, s13 = default;
            Lane s20 = default, s21 = default, s22 = default, s23 = default, s30 = default, s31 = default, s32 = default, s33 = default;
            for (nint k = 0; k < width; k++)
            {
                Lane y0 = Unsafe.Add(ref b0, k), y1 = Unsafe.Add(ref b1, k), y2 = Unsafe.Add(ref b2, k), y3 = Unsafe.Add(ref b3, k);
                Lane x = Unsafe.Add(ref a0, k);
                (s00, s01, s02, s03) = (MultiplyAdd(x, y0, s00), MultiplyAdd(x, y1, s01), MultiplyAdd(x, y2, s02), MultiplyAdd(x, y3, s03));
                x = Unsafe.Add(ref a1, k);
                (s10, s11, s12, s13) = (MultiplyAdd(x, y0, s10), MultiplyAdd(x, y1, s11), MultiplyAdd(x, y2, s12), MultiplyAdd(x, y3, s13));
                x = Unsafe.Add(ref a2, k);
                (s20, s21, s22, s23) = (MultiplyAdd(x, y0, s20), MultiplyAdd(x, y1, s21), MultiplyAdd(x, y2, s22), MultiplyAdd(x, y3, s23));
                x = Unsafe.Add(ref a3, k);
                (s30, s31, s32, s33) = (MultiplyAdd(x, y0, s30), MultiplyAdd(x, y1, s31), MultiplyAdd(x, y2, s32), MultiplyAdd(x, y3, s33));
            }
            Store(i, j, Totals(s00, s01, s02, s03));
            Store(i + 1, j, Totals(s10, s11, s12, s13));
            Store(i + 2, j, Totals(s20, s21, s22, s23));
            Store(last, j, Totals(s30, s31, s32, s33));
        }
    }

    /// <summary>Adds to the entries of row i from column j on, but not beyond the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int i, int j, Lane first, Lane second, Lane third)
    {
        if (Avx.IsSupported && Lane.Count >= 4)
        {
            Store(i, j, Totals(first, second, third, Lane.Zero));
            return;
        }
        var row = sums[(i * stride)..];
        if (j <= i)
            row[j] += Vector.Sum(first);
        if (j + 1 <= i)
            row[j + 1] += Vector.Sum(second);
        if (j + 2 <= i)
            row[j + 2] += Vector.Sum(third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(int i, int j, Vector256<double> totals)
    {
        var row = sums[(i * stride + j)..];
        if (j + 3 <= i)
        {
            (Vector256.Create<double>(row) + totals).CopyTo(row);
            return;
        }
        if (j <= i)
            row[0] += totals[0];
        if (j + 1 <= i)
            row[1] += totals[1];
        if (j + 2 <= i)
            row[2] += totals[2];
    }
}
