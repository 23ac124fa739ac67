using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>The covariance of independent sets of parameters, one set after another.</summary>
internal sealed class BlockCovariance(IParameterCovariance[] blocks) : IParameterCovariance
{
    /// <summary>The position of each block's first parameter.</summary>
    public int[] Starts { get; } = [.. blocks.Select((_, b) => blocks[..b].Sum(earlier => earlier.Size))];

    public int Size => Starts[^1] + blocks[^1].Size;

    public double Variance(ReadOnlySpan<int> parameters, ReadOnlySpan<double> gradient)
    {
        var within = new int[parameters.Length];
        double sum = 0;
        int next = 0;
        for (int b = 0; b < blocks.Length; b++)
        {
            int first = next;
            for (; next < parameters.Length && parameters[next] < Starts[b] + blocks[b].Size; next++)
                within[next] = parameters[next] - Starts[b];
            sum += blocks[b].Variance(within.AsSpan(first..next), gradient[first..next]);
        }
        return sum;
    }
}
