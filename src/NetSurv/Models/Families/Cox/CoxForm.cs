using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A Cox model's terms and baselines.</summary>
internal sealed record CoxForm(ModelTerms Terms, Ties Ties, Strata Strata) : SemiparametricForm(Terms, Ties, Strata)
{
    internal override CurveTraits Traits => new()
    {
        IsStep = true,
        HasHazard = false,
        Strata = Strata.Variables,
        DeltaMethod = HasVariances ? DeltaMethod.OneTime : DeltaMethod.RatiosOnly,
    };

    private bool HasVariances => Baselines is [{ Variances: not null }, ..];

    public override ModelFitter Fitter() => new CoxFitter(this);

    public override ModelDescription Describe(bool excess) =>
        Describe("cox", "Cox proportional hazards model", excess, new($"partial, {TiesAndStrata}", "Log partial likelihood"));

    public override Cohort Restrict(Cohort cohort) => cohort.Options.HasExpectedMortality ? cohort.AllCause() : cohort;

    /// <summary>
    /// Each stratum's baseline in each interval is one more parameter, of variance 1 and independent of the coefficients.
    /// </summary>
    public override Symmetric CurveCovariance(Symmetric covariance)
    {
        int size = covariance.Size + (HasVariances ? Strata.Count * IntervalCount : 0);
        var extended = covariance.Spread([.. Enumerable.Range(0, covariance.Size)], size);
        for (int j = covariance.Size; j < size; j++)
            extended[j, j] = 1;
        return extended;
    }
}
