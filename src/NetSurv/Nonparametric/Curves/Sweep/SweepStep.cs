namespace NetSurv.Nonparametric;

/// <summary>
/// One step of a sweep. No one enters or leaves during a step, and deaths come at its end. u is a patient's weight.
/// </summary>
/// <param name="AtRisk">The number of people at risk through it.</param>
/// <param name="StartWeight">Their sum of u at its start.</param>
/// <param name="Weight">Their sum of u at its end.</param>
/// <param name="Squares">Their sum of u^2 at its end.</param>
/// <param name="Deaths">The sum of u over the deaths.</param>
/// <param name="DeathSquares">The sum of u^2 over the deaths.</param>
/// <param name="CountedDeaths">The sum of u over the deaths of the cause of interest, where causes compete.</param>
/// <param name="ExpectedDeaths">The deaths expected during it, in a sweep without weighting or with rates for other causes.</param>
/// <param name="AllDied">Whether everyone at risk died.</param>
internal readonly record struct SweepStep(
    double AtRisk, double StartWeight, double Weight, double Squares, double Deaths, double DeathSquares,
    double CountedDeaths, double ExpectedDeaths, bool AllDied)
{
    /// <summary>The share of the weight that dies. Rounding must not keep it from 1, or take it past.</summary>
    public double ShareDying => AllDied ? 1 : Math.Min(1, Deaths / Weight);

    /// <summary>Aalen's variance of that share: (sum of u^2 over the deaths) / (sum of u)^2.</summary>
    public double HazardVariance => DeathSquares / (Weight * Weight);

    public double EffectiveSize => Weight * Weight / Squares;
}
