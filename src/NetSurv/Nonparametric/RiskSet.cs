using System.Runtime.CompilerServices;

namespace NetSurv.Nonparametric;

/// <summary>A patient in a sweep. Between changes of rate their weight is Scaled exp(sign Rate (t - centre)).</summary>
internal struct Patient
{
    public double Scaled, Rate, Age, Year;

    /// <summary>The number of people that the row stands for.</summary>
    public double People;
    public int Offset;
    public short Group;
    public bool IsAtRisk, Dies;
}

/// <summary>One group's patients at risk, and what the last step of a sweep did to them. Weights include frequency weights.</summary>
internal struct RiskSet
{
    /// <summary>The total weight at the start of the step, at its end, and after the exits and entries there.</summary>
    public double Start, End, Next;

    /// <summary>The sums of u and of u^2 over the deaths at the end of the step.</summary>
    public double Deaths, DeathSquares;

    public int Rows;
    public ExponentialSum Weights, Squares;

    /// <summary>Adds a patient's weight, or with a direction of -1 takes it away.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Patient patient, double direction, double sign)
    {
        double weight = direction * patient.Scaled, rate = sign * patient.Rate;
        Weights.Add(weight, rate);
        if (sign >= 0)
            Squares.Add(weight * patient.Scaled / patient.People, 2 * rate);
    }
}
