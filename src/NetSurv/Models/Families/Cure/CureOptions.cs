using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>How a cure model joins the cure fraction pi and the Weibull survival U = exp(-lambda t^gamma).</summary>
public enum CureForm
{
    /// <summary>S = pi + (1 - pi) U, so that U is the survival of the uncured. This is Stata's strsmix.</summary>
    Mixture,

    /// <summary>S = pi^(1 - U), so that the cumulative hazard rises to -ln pi. This is Stata's strsnmix.</summary>
    NonMixture,
}

/// <summary>The scale on which covariates act on the cure fraction pi.</summary>
public enum CureLink
{
    /// <summary>ln(pi / (1 - pi)): a coefficient is a log odds ratio of cure.</summary>
    Logit,

    /// <summary>pi itself: a coefficient is a difference in the cure fraction. Nothing keeps the fraction between 0 and 1.</summary>
    Identity,

    /// <summary>ln(-ln pi): in a non-mixture model with no other covariates, a coefficient is a log hazard ratio.</summary>
    Loglog,
}

/// <summary>
/// Weibull mixture and non-mixture cure models (Stata's strsmix and strsnmix).
/// <see cref="FitOptions.Covariates"/> act on the cure fraction.
/// </summary>
public sealed record CureOptions : FitOptions
{
    /// <summary>Mixture or non-mixture.</summary>
    public CureForm Form { get; init; }

    /// <summary>The link of the cure fraction.</summary>
    public CureLink Link { get; init; }

    /// <summary>A formula for ln lambda, the Weibull scale.</summary>
    public string? LambdaCovariates { get; init; }

    /// <summary>A formula for ln gamma, the Weibull shape.</summary>
    public string? GammaCovariates { get; init; }

    internal override Formula[] Formulas() =>
    [
        .. base.Formulas(),
        Formula.Parse(LambdaCovariates, "⟦LambdaCovariates⟧", allowOffsets: false),
        Formula.Parse(GammaCovariates, "⟦GammaCovariates⟧", allowOffsets: false),
    ];

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        InputException.RefuseIf(!Enum.IsDefined(Form), Code.InvalidOption, "⟦Form⟧ must be mixture or non-mixture.");
        InputException.RefuseIf(!Enum.IsDefined(Link), Code.InvalidOption, "⟦Link⟧ must be logit, identity or loglog.");
        var builder = new DesignBuilder(cohort.Data, cohort.CovariateWeights(), notes, run) { SeparatePredictors = true };
        var (design, covariates) = builder.Build(Formulas());
        ModelTerms[] predictors = [.. covariates.Select(own => ModelTerms.Of(design, own, baseline: null, effects: [], constant: true))];
        Limits.Check(predictors.Sum(terms => terms.Count), Limits.Parameters, "The number of parameters", "Use fewer levels or terms.");
        return new CureModelForm(predictors, Form, Link);
    }
}
