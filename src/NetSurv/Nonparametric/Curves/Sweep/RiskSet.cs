using System.Runtime.CompilerServices;

namespace NetSurv.Nonparametric;

/// <summary>One group's patients at risk, and what the last step of a sweep did to them. Weights include frequency weights.</summary>
internal struct RiskSet
{
    /// <summary>The total weight at the start of the step and at its end.</summary>
    public double Start, End;

    /// <summary>The total weight after the exits and entries at the end of the step, unless <see cref="HasChanged"/>.</summary>
    public double Next;

    /// <summary>The sums of u and of u^2 over the deaths at the end of the step.</summary>
    public double Deaths, DeathSquares;

    /// <summary>The number of rows at risk.</summary>
    public int Rows;

    /// <summary>Whether anyone has left or entered since <see cref="Next"/> was measured.</summary>
    public bool HasChanged;

    /// <summary>The sums of u and of u^2 over those at risk, as functions of the time since the centre of the panel.</summary>
    public ExponentialSum Weights, Squares;

    /// <summary>Adds the weight scaled exp(rate x) of a row that stands for 1 / perPerson people. A negative one is taken away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double scaled, double rate, double perPerson, bool withSquares)
    {
        Weights.Add(scaled, rate);
        if (withSquares)
            Squares.Add(scaled * Math.Abs(scaled) * perPerson, 2 * rate);
    }

    /// <summary>Empties the set, rounding errors and all.</summary>
    public void Clear()
    {
        Rows = 0;
        Weights = default;
        Squares = default;
    }
}
