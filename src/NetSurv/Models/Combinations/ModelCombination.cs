using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Several fits that stand behind one model. Each prediction is made from every fit, and the results are then combined.</summary>
internal abstract record ModelCombination
{
    /// <summary>What such a model is, for a message: "an average of models".</summary>
    public abstract string Name { get; }

    /// <summary>Tells the reader of a prediction how it was combined.</summary>
    public abstract Note Explanation { get; }

    /// <summary>The weight of each fit. They sum to 1.</summary>
    public abstract IReadOnlyList<double> Weights { get; }

    /// <summary>Each fit as a model of its own, with the cohort and inputs of the combined model.</summary>
    public abstract Model[] Fits(ModelState combined);

    /// <summary>Combines the fits' estimates of one quantity, whose confidence interval will be symmetric on the given scale.</summary>
    public abstract Estimate Combine(ReadOnlySpan<Estimate> ofFits, IntervalScale scale);

    /// <summary>The combination of the same fits made to a bootstrap sample. A refit that failed is null, and the result may be.</summary>
    public abstract ModelCombination? WithRefits(Model?[] refits);
}
