using System.Runtime.CompilerServices;

namespace NetSurv.Nonparametric;

/// <summary>
/// The sums of u and of u^2 over the patients at risk, as functions of x, the time since the centre of the sweep's panel. Terms wait in a
/// short list and are added together, so that the sums can stay in the processor's registers meanwhile.
/// </summary>
internal sealed class RiskSet
{
    private readonly Term[] waiting = new Term[256];
    private int count;
    private ExponentialSum weights;

    /// <summary>u^2 grows twice as fast as u. So it is held with the rates of u, whose powers it can share, and evaluated at 2x.</summary>
    private ExponentialSum squares;

    /// <summary>Adds the weight scaled exp(rate x) of a row that stands for 1 / perPerson people. A negative one is taken away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double scaled, double rate, double perPerson)
    {
        if (count == waiting.Length)
            AddWaiting();
        waiting[count++] = new(scaled, scaled * Math.Abs(scaled) * perPerson, rate);
    }

    /// <summary>Empties the set, rounding errors and all.</summary>
    public void Clear()
    {
        count = 0;
        weights = default;
        squares = default;
    }

    public double WeightAt(double x)
    {
        AddWaiting();
        return weights.At(x);
    }

    public double SquaresAt(double x)
    {
        AddWaiting();
        return squares.At(2 * x);
    }

    private void AddWaiting()
    {
        if (count == 0)
            return;
        ExponentialSum weightSum = weights, squareSum = squares;
        foreach (ref readonly var term in waiting.AsSpan(0, count))
        {
            var powers = ExponentialSum.PowersOf(term.Rate);
            weightSum.Add(term.Weight, powers);
            squareSum.Add(term.Square, powers);
        }
        weights = weightSum;
        squares = squareSum;
        count = 0;
    }

    private readonly record struct Term(double Weight, double Square, double Rate);
}
