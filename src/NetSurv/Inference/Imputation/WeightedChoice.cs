using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// Chooses one value for each row, in proportion to weights, from values that are offered one after another. Each replaces the choice so
/// far with its share of all the weight so far. A row that is offered no weight keeps its first value.
/// </summary>
internal sealed class WeightedChoice(double[] first, RandomStream random)
{
    // A row's total weight is totals x exp(greatest), so that it neither overflows nor vanishes.
    private readonly double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, first.Length)];
    private readonly double[] totals = new double[first.Length];

    public double[] Chosen { get; } = [.. first];

    public void Offer(int row, double value, double logWeight)
    {
        if (!double.IsFinite(logWeight))
            return;
        double weight = 1;
        if (logWeight > greatest[row])
        {
            totals[row] *= Math.Exp(greatest[row] - logWeight);
            greatest[row] = logWeight;
        }
        else
        {
            weight = Math.Exp(logWeight - greatest[row]);
        }

        totals[row] += weight;
        if (random.Uniform() * totals[row] < weight)
            Chosen[row] = value;
    }
}
