namespace NetSurv.Nonparametric;

/// <summary>
/// A crude probability of death F, summed step by step, with its variance by the delta method. Every later term is proportional
/// to a step's survival p, so dF / d ln p = (the step's own slope) + F - (F after that step).
/// </summary>
internal struct CrudeSum
{
    private double value, variances, products, squares;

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

    public readonly Proportion ToProportion(double z) =>
        Proportion.Failure(value, Math.Sqrt(Math.Max(0, squares + 2 * value * products + value * value * variances)), z);
}
