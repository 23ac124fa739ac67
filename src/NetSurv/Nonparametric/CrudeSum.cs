namespace NetSurv.Nonparametric;

/// <summary>
/// A crude probability of death F, summed step by step, with its variance by the delta method. Every later term is proportional
/// to a step's survival p, so dF / d ln p = F + c, where c is the step's own slope less the F after that step. With v the variance of ln p:
/// <code>variance of F = sum(v (F + c)^2) = F^2 sum(v) + 2 F sum(v c) + sum(v c^2)</code>
/// </summary>
internal struct CrudeSum
{
    private double value;

    /// <summary>The sums of v, v c and v c^2.</summary>
    private double variances, products, squares;

    /// <param name="term">What the step adds to F.</param>
    /// <param name="slope">The term's derivative in ln p.</param>
    /// <param name="logVariance">The variance of ln p.</param>
    public void Add(double term, double slope = 0, double logVariance = 0)
    {
        value += term;
        double constant = slope - value;
        variances += logVariance;
        products += logVariance * constant;
        squares += logVariance * constant * constant;
    }

    public readonly Proportion ToProportion(double z)
    {
        double variance = squares + 2 * value * products + value * value * variances;
        return Proportion.Failure(value, Math.Sqrt(Math.Max(0, variance)), z);
    }
}
