using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Nonparametric;

/// <summary>
/// The sums of u and of u^2 over the patients at risk, as functions of x, the time since the centre of the sweep's panel. Each is held by
/// its moments, as an <see cref="ExponentialSum"/> is. Terms wait in a short list and are added a vector at a time, so each moment is a
/// vector of partial sums.
/// </summary>
/// <param name="hasRates">Whether any weight changes with time. If none does, the higher moments are all zero.</param>
internal sealed class RiskSet(bool hasRates)
{
    public const int MostWaiting = 256;

    /// <summary>The sums of so many moments stay in registers.</summary>
    private const int MomentsAtOnce = 4;

    // The columns of the waiting terms.
    private const int Weight = 0, Rate = 1, PerPerson = 2, Square = 3;

    private static readonly double[] Reciprocals = [.. Enumerable.Range(1, ExponentialSum.Moments).Select(m => 1.0 / m)];

    private readonly Tile waiting = new(Square + 1, MostWaiting);

    /// <summary>u^2 grows twice as fast as u. So it is held with the rates of u, whose powers it can share, and evaluated at 2x.</summary>
    private readonly Tile moments = new(Square + 1, (hasRates ? ExponentialSum.Moments : MomentsAtOnce) * Lane.Count);
    private int count;

    /// <summary>Adds the weight scaled exp(rate x) of a row that stands for 1 / perPerson people. A negative one is taken away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double scaled, double rate, double perPerson)
    {
        if (count == MostWaiting)
            AddWaiting();
        waiting.At(Weight, count) = scaled;
        waiting.At(Rate, count) = rate;
        waiting.At(PerPerson, count) = perPerson;
        count++;
    }

    /// <summary>Room for so many more terms, which the caller must fill before it does anything else with the set.</summary>
    public Terms Reserve(int terms)
    {
        if (count + terms > MostWaiting)
            AddWaiting();
        var range = count..(count + terms);
        count += terms;
        return new() { Weights = waiting[Weight][range], Rates = waiting[Rate][range], PerPerson = waiting[PerPerson][range] };
    }

    /// <summary>Empties the set, rounding errors and all.</summary>
    public void Clear()
    {
        count = 0;
        moments[Weight].Clear();
        moments[Square].Clear();
    }

    /// <summary>The sums of u and of u^2.</summary>
    public (double Weight, double Squares) At(double x)
    {
        AddWaiting();
        Span<Lane> ofWeights = moments.Lanes(Weight), ofSquares = moments.Lanes(Square);
        Lane weight = Lane.Zero, squares = Lane.Zero;
        for (int m = ofWeights.Length - 1; m >= 0; m--)
        {
            var step = new Lane(x * Reciprocals[m]);
            weight = Lanes.MultiplyAdd(weight, step, ofWeights[m]);
            squares = Lanes.MultiplyAdd(squares, step + step, ofSquares[m]);
        }
        return (Vector.Sum(weight), Vector.Sum(squares));
    }

    /// <summary>Adds the terms times the first powers of their rates to four moments, and leaves them times the fourth power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFourMoments(Span<Lane> terms, ReadOnlySpan<Lane> rates, Span<Lane> sums)
    {
        Lane first = sums[0], second = sums[1], third = sums[2], fourth = sums[3];
        for (int i = 0; i < terms.Length; i++)
        {
            Lane term = terms[i], rate = rates[i], rateSquared = rate * rate;
            Lane timesSquare = term * rateSquared;
            first += term;
            second = Lanes.MultiplyAdd(term, rate, second);
            third += timesSquare;
            fourth = Lanes.MultiplyAdd(timesSquare, rate, fourth);
            terms[i] = timesSquare * rateSquared;
        }
        (sums[0], sums[1], sums[2], sums[3]) = (first, second, third, fourth);
    }

    private void AddWaiting()
    {
        if (count == 0)
            return;
        int width = (count + Lane.Count - 1) / Lane.Count;
        Span<Lane> weights = waiting.Lanes(Weight)[..width], squares = waiting.Lanes(Square)[..width];
        Span<Lane> rates = waiting.Lanes(Rate)[..width], perPerson = waiting.Lanes(PerPerson)[..width];

        // Beyond the count the last vector holds old terms, which get no weight.
        var isWaiting = Vector.LessThan(Lane.Indices, new Lane(count - (width - 1) * Lane.Count));
        weights[^1] = Vector.ConditionalSelect(isWaiting, weights[^1], Lane.Zero);
        for (int i = 0; i < width; i++)
            squares[i] = weights[i] * Vector.Abs(weights[i]) * perPerson[i];
        Span<Lane> ofWeights = moments.Lanes(Weight), ofSquares = moments.Lanes(Square);
        for (int m = 0; m < ofWeights.Length; m += MomentsAtOnce)
        {
            AddFourMoments(weights, rates, ofWeights.Slice(m, MomentsAtOnce));
            AddFourMoments(squares, rates, ofSquares.Slice(m, MomentsAtOnce));
        }
        count = 0;
    }

    /// <summary>Terms as in <see cref="Add"/>, by column.</summary>
    public readonly ref struct Terms
    {
        public Span<double> Weights { get; init; }

        public Span<double> Rates { get; init; }

        public Span<double> PerPerson { get; init; }
    }
}
