using System.Runtime.CompilerServices;

namespace NetSurv.Nonparametric;

/// <summary>One group's patients at risk, and what the last step of a sweep did to them. Weights include frequency weights.</summary>
internal struct RiskSet
{
    /// <summary>The total weight at the start of the step, at its end, and after the exits and entries there.</summary>
    public double Start, End, Next;

    /// <summary>The sums of u and of u^2 over the deaths at the end of the step.</summary>
    public double Deaths, DeathSquares;

    public int Rows;
    public ExponentialSum Weights, Squares;

    /// <summary>Adds the weight scaled exp(rate x) of a row that stands for 1 / perPerson people. A negative one is taken away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double scaled, double rate, double perPerson, bool withSquares)
    {
        Weights.Add(scaled, rate);
        if (withSquares)
            Squares.Add(scaled * Math.Abs(scaled) * perPerson, 2 * rate);
    }
}
