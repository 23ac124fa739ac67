namespace NetSurv.Numerics;

/// <summary>A monotone transform on which limits are symmetric, with its inverse and its derivative.</summary>
internal sealed record IntervalScale(Func<double, double> Forward, Func<double, double> Back, Func<double, double> Slope)
{
    public static IntervalScale Plain { get; } = new(x => x, y => y, _ => 1);

    public static IntervalScale Log { get; } = new(Math.Log, Math.Exp, x => 1 / x);

    public static IntervalScale LogLog { get; } = new(x => Math.Log(-Math.Log(x)), y => Math.Exp(-Math.Exp(y)), x => 1 / (x * Math.Log(x)));

    public static IntervalScale Logit { get; } = new(x => Math.Log(x / (1 - x)), y => 1 / (1 + Math.Exp(-y)), x => 1 / (x * (1 - x)));

    public static IntervalScale Probit { get; } = new(Normal.Quantile, Normal.Below, x => 1 / Normal.Density(Normal.Quantile(x)));

    /// <summary>This transform, followed by another.</summary>
    public IntervalScale Then(IntervalScale next) =>
        new(x => next.Forward(Forward(x)), y => Back(next.Back(y)), x => next.Slope(Forward(x)) * Slope(x));

    /// <summary>
    /// Delta-method limits. Where the transform does not exist, as for the logarithm of a negative hazard, they are plain.
    /// </summary>
    public (double Lower, double Upper) Limits(double estimate, double error, double z)
    {
        if (error == 0)
            return (estimate, estimate);
        double centre = Forward(estimate), spread = z * error * Slope(estimate);
        return double.IsFinite(centre + spread) ? Around(centre, spread) : Plain.Around(estimate, z * error);
    }

    public (double Lower, double Upper) Around(double centre, double spread)
    {
        double a = Back(centre - spread), b = Back(centre + spread);
        return (Math.Min(a, b), Math.Max(a, b));
    }
}
