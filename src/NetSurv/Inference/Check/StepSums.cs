using System.Runtime.InteropServices;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// A vector for each of some death times, which sums people's step functions. A person costs one addition for each step, however many
/// times lie between. The steps are cumulated from the last time, where fewest are at risk.
/// </summary>
internal sealed class StepSums(int first, int end, int width)
{
    private readonly int lanes = (width + Lane.Count - 1) / Lane.Count;
    private readonly Lane[] sums = new Lane[checked((end - first) * ((width + Lane.Count - 1) / Lane.Count))];

    public ReadOnlySpan<double> this[int time] => MemoryMarshal.Cast<Lane, double>(At(time));

    /// <summary>Adds factor x values, which are padded to whole vectors, at one time only.</summary>
    public void Add(int time, double factor, double[] values) =>
        Lanes.AddScaled(At(time), factor, MemoryMarshal.Cast<double, Lane>(values));

    /// <summary>One step of a function that ends at zero: from this time on it is higher by factor x values.</summary>
    public void Rise(int time, double factor, double[] values)
    {
        if (time > first && factor != 0)
            Add(time - 1, -factor, values);
    }

    /// <summary>Turns the steps into the functions' values.</summary>
    public void Cumulate()
    {
        for (int i = sums.Length - lanes - 1; i >= 0; i--)
            sums[i] += sums[i + lanes];
    }

    private Span<Lane> At(int time) => sums.AsSpan((time - first) * lanes, lanes);
}
