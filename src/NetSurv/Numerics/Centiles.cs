namespace NetSurv.Numerics;

/// <summary>
/// Stata's centiles. With P = n p / 100, a centile is the mean of the P-th and the next value if P is whole,
/// and else the value at ceil(P). Weights count as repeated values.
/// </summary>
internal sealed class Centiles
{
    private const int Buckets = 4096;
    private readonly double[] values;
    private readonly double[]? weights;
    private readonly double[] weightBelow = new double[Buckets + 1];
    private readonly double scale;

    /// <summary>Counts the values into buckets, so that a centile needs only one bucket sorted.</summary>
    public Centiles(double[] values, double[]? weights = null)
    {
        this.values = values;
        this.weights = weights;
        (Min, Max) = Lanes.Range(values);
        double bucketsPerUnit = (Buckets - 1) / (Max - Min);
        scale = Max > Min && double.IsFinite(bucketsPerUnit) ? bucketsPerUnit : 0;
        for (int i = 0; i < values.Length; i++)
            weightBelow[Bucket(values[i]) + 1] += weights?[i] ?? 1;
        for (int bucket = 0; bucket < Buckets; bucket++)
            weightBelow[bucket + 1] += weightBelow[bucket];
    }

    public double Min { get; }

    public double Max { get; }

    public double[] At(IReadOnlyList<double> percents)
    {
        // Just below and just above a whole P lie its two values; for any other P both give the same one.
        double total = weightBelow[Buckets];
        double slack = 1e-12 * total;
        double[] positions = [.. percents.SelectMany(percent => new[] { total * percent / 100 - slack, total * percent / 100 + slack })];

        // Only the buckets that hold those positions are counted value by value.
        var wanted = new Dictionary<double, double>?[Buckets];
        foreach (double position in positions)
            wanted[BucketAt(position)] ??= [];
        for (int i = 0; i < values.Length && positions.Length > 0; i++)
        {
            if (wanted[Bucket(values[i])] is { } counts)
                counts[values[i]] = counts.GetValueOrDefault(values[i]) + (weights?[i] ?? 1);
        }

        double ValueAt(double position)
        {
            int bucket = BucketAt(position);
            double reached = weightBelow[bucket];
            double found = Min;
            foreach (var (value, weight) in wanted[bucket]!.OrderBy(pair => pair.Key))
            {
                found = value;
                reached += weight;
                if (reached >= position)
                    break;
            }
            return found;
        }

        return [.. positions.Chunk(2).Select(pair => (ValueAt(pair[0]) + ValueAt(pair[1])) / 2)];
    }

    private int Bucket(double value) => double.ConvertToIntegerNative<int>((value - Min) * scale);

    /// <summary>The bucket in which the running weight reaches a position.</summary>
    private int BucketAt(double position)
    {
        double wanted = Math.Min(position, weightBelow[Buckets]);
        int low = 0;
        int high = Buckets;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (weightBelow[middle] >= wanted)
                high = middle;
            else
                low = middle + 1;
        }
        return Math.Max(0, low - 1);
    }
}
