using System.Numerics;
using System.Runtime.InteropServices;
using NetSurv.Numerics;

namespace NetSurv.Data;

/// <summary>
/// Facts about a column's values that many steps ask for. Each is found once, on first use; threads that race find the same.
/// </summary>
internal sealed class ValueScan(double[] values)
{
    private const int SmallCodes = 4096;
    private Totals? totals;
    private double[]? distinct;

    /// <summary>The count, sum and range of the values that are not missing.</summary>
    public Totals Present => totals ??= Total();

    public bool HasMissing => Present.Count < values.Length;

    /// <summary>
    /// The distinct values in rising order, without missing. It may stop looking once it has more than <paramref name="most"/>.
    /// </summary>
    public double[] Distinct(int most)
    {
        if (distinct is not null)
            return distinct;

        // Once every whole number in their range has been seen, whole values can hold no other.
        double possible = Present.AreWhole ? Present.Max - Present.Min + 1 : double.PositiveInfinity;

        // Codes are nearly always small whole numbers, which need no hashing.
        Span<bool> small = stackalloc bool[SmallCodes];
        var found = new HashSet<double>();
        foreach (double value in values)
        {
            int code = double.ConvertToIntegerNative<int>(value);
            if (code == value && (uint)code < SmallCodes)
            {
                if (small[code])
                    continue;
                small[code] = true;
            }
            if (double.IsNaN(value))
                continue;

            // Adding 0 turns -0 into 0.
            found.Add(value + 0.0);
            if (found.Count > most)
                return [.. found.Order()];
            if (found.Count == possible)
                break;
        }
        distinct = [.. found.Order()];
        return distinct;
    }

    private Totals Total()
    {
        var whole = MemoryMarshal.Cast<double, Lane>(values.AsSpan());

        // The values after the last whole vector make one more, filled up with missing values.
        Span<double> rest = stackalloc double[Lane.Count];
        rest.Fill(double.NaN);
        values.AsSpan(whole.Length * Lane.Count).CopyTo(rest);

        Lane count = Lane.Zero, sum = Lane.Zero, least = new(double.MaxValue), greatest = new(double.MinValue);
        var hasFraction = Vector<long>.Zero;
        for (int i = 0; i <= whole.Length; i++)
        {
            Lane x = i < whole.Length ? whole[i] : new(rest);
            Lane isPresent = Vector.AsVectorDouble(Vector.Equals(x, x));
            count += isPresent & Lane.One;
            sum += isPresent & x;
            hasFraction |= Vector.LessThan(Vector.Floor(x), x);
            least = Vector.ConditionalSelect(Vector.LessThan(x, least), x, least);
            greatest = Vector.ConditionalSelect(Vector.GreaterThan(x, greatest), x, greatest);
        }
        ReadOnlySpan<Lane> ends = [least, greatest];
        return new((int)Vector.Sum(count), Vector.Sum(sum), Lanes.Range(ends[..1]).Least, Lanes.Range(ends[1..]).Greatest)
        {
            AreWhole = hasFraction == Vector<long>.Zero,
        };
    }

    internal sealed record Totals(int Count, double Sum, double Min, double Max)
    {
        public bool AreWhole { get; init; }
    }
}
