using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A parametric model's log likelihood on one cohort.</summary>
internal abstract class Likelihood
{
    /// <summary>A cheaper evaluation, whose value and score are exact but whose information is only near; null if there is none.</summary>
    public virtual Func<double[], Evaluation>? Rough => null;

    public abstract Evaluation Evaluate(double[] parameters);

    /// <summary>The same, and adds the derivatives in the effects of a diagonal random effect. It must run on one thread.</summary>
    public virtual Evaluation Evaluate(double[] parameters, ClusterSums clusters) =>
        throw new NotSupportedException($"{GetType().Name} takes no random effect.");

    /// <summary>Parameters at which the likelihood can always be computed.</summary>
    public abstract double[] Start();

    /// <summary>The weighted cross-products of the terms' columns, from which collinear terms are found.</summary>
    public abstract Symmetric CrossProducts();

    /// <summary>Each row's weighted score, row after row.</summary>
    public abstract double[] RowScores(double[] parameters);

    /// <summary>Further terms that the data say nothing of.</summary>
    public virtual IEnumerable<int> Uninformed() => [];

    public virtual Dictionary<string, double> Statistics(double[] parameters) => [];

    /// <summary>
    /// ln(deaths / person-time), with each row's time scaled by its offset: the exponential model, from which fits start.
    /// </summary>
    protected static double CrudeLogRate(Cohort cohort, DesignRows design)
    {
        if (design.Offsets is null && cohort.Weights is null)
            return Math.Log(cohort.Outcomes.CountDeaths(..) / (Lanes.Sum(cohort.Exit) - Lanes.Sum(cohort.Entry)));

        double deaths = 0;
        double exposure = 0;
        for (int row = 0; row < cohort.Count; row++)
        {
            double risk = design.Offsets is null ? 1 : Math.Exp(design.Offsets[row]);
            deaths += cohort.Deaths(row);
            exposure += cohort.Weight(row) * (cohort.Exit[row] - cohort.Entry[row]) * risk;
        }
        return Math.Log(deaths / exposure);
    }

    /// <summary>Parameters that are zero but for the constant.</summary>
    protected static double[] ConstantOnly(ModelTerms terms, double value) => [.. terms.Terms.Select(term => term.IsConstant ? value : 0)];
}
