using StudentT = MathNet.Numerics.Distributions.StudentT;

namespace NetSurv.Numerics;

/// <summary>A value with its standard error. Either is NaN where it does not exist.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Error">Its standard error, on its own scale.</param>
/// <param name="DegreesOfFreedom">Those of the t distribution for its confidence interval; infinite for the normal distribution.</param>
internal readonly record struct Estimate(double Value, double Error, double DegreesOfFreedom = double.PositiveInfinity)
{
    public static Estimate Missing { get; } = new(double.NaN, double.NaN);

    /// <summary>The confidence interval that is symmetric on a scale, at the level whose normal quantile is z.</summary>
    public (double Lower, double Upper) Interval(IntervalScale scale, double z)
    {
        double critical = DegreesOfFreedom is > 0 and < 1e7 ? StudentT.InvCDF(0, 1, DegreesOfFreedom, Normal.Below(z)) : z;
        return scale.Limits(Value, Error, critical);
    }
}
