namespace NetSurv.Nonparametric;

/// <summary>A survival with the variance of its logarithm. Successive stretches of time multiply, and their variances add.</summary>
internal readonly record struct SurvivalProduct(double Value, double LogVariance)
{
    public static SurvivalProduct One => new(1, 0);

    public static SurvivalProduct Zero => new(0, 0);

    public static SurvivalProduct operator *(SurvivalProduct first, SurvivalProduct second) =>
        new(first.Value * second.Value, first.LogVariance + second.LogVariance);

    public Proportion ToProportion(double z) => Proportion.Survival(Value, Value * Math.Sqrt(LogVariance), z);
}
