using System.Numerics;

namespace NetSurv.Prediction;

/// <summary>Rows that agree in all that a model reads have the same curves, so one of them can stand for all in a mean.</summary>
internal static class AlikeRows
{
    /// <summary>If nearly all of this many rows differ, the rest are not searched.</summary>
    private const int TrialRows = 1 << 16;
    private const double MostlyDistinct = 0.9;

    /// <summary>The first row of each set of rows that agree in these columns, with the weight of the whole set.</summary>
    public static WeightedRows Merge(WeightedRows all, double[][] columns)
    {
        var comparer = new RowComparer(columns);
        var positions = new Dictionary<int, int>(comparer);
        List<int> rows = [];
        List<double> weights = [];
        for (int i = 0; i < all.Rows.Length; i++)
        {
            if (i == TrialRows && rows.Count > MostlyDistinct * TrialRows)
                return all;
            if (positions.TryGetValue(all.Rows[i], out int position))
            {
                weights[position] += all.Weights[i];
                continue;
            }
            positions.Add(all.Rows[i], rows.Count);
            rows.Add(all.Rows[i]);
            weights.Add(all.Weights[i]);
        }
        return new([.. rows], [.. weights]);
    }

    private sealed class RowComparer(double[][] columns) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y)
        {
            foreach (double[] values in columns)
            {
                if (!values[x].Equals(values[y]))
                    return false;
            }
            return true;
        }

        public int GetHashCode(int row)
        {
            ulong hash = 0;
            foreach (double[] values in columns)
                hash = BitOperations.RotateLeft((hash ^ BitConverter.DoubleToUInt64Bits(values[row] + 0.0)) * 0x9E3779B97F4A7C15, 29);
            return (int)(hash * 0x9E3779B97F4A7C15 >> 32);
        }
    }
}
