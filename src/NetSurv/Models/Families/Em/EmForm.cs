using NetSurv.Design;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>The terms and baselines of an excess hazard model fitted by the EM method.</summary>
internal sealed record EmForm(ModelTerms Terms, Ties Ties, Strata Strata, double? Bandwidth, string? Cause)
    : SemiparametricForm(Terms, Ties, Strata)
{
    internal EmSmoothing Smoothing { get; init; }

    internal override Expression? KnownCause => Expression.ParseOptional(Cause, "⟦Cause⟧");

    internal override CurveTraits Traits => new() { IsStep = true, Strata = Strata.Variables, DeltaMethod = DeltaMethod.RatiosOnly };

    public override ModelFitter Fitter() => new EmFitter(this);

    public override ModelDescription Describe(bool excess)
    {
        var likelihood = new LikelihoodKind("expected partial", "Expected log partial likelihood", IsMaximised: false);
        return Describe("em", "Excess hazard model with an unspecified baseline, by the EM method", excess, likelihood);
    }
}
