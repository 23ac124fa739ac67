using System.Text.Json.Serialization;
using NetSurv.Design;
using NetSurv.Models;

namespace NetSurv.IO;

[JsonDerivedType(typeof(StoredCure), "cure")]
internal abstract partial record StoredForm;

/// <summary>A Weibull cure model: one design, and the terms of each of its three predictors.</summary>
internal sealed record StoredCure(
    string Form, string Link, StoredCovariates Covariates, StoredTerm[] Pi, StoredTerm[] LnLambda, StoredTerm[] LnGamma) : StoredForm
{
    private static readonly Choices<CureForm> Forms = new(("Mixture", CureForm.Mixture), ("NonMixture", CureForm.NonMixture));
    private static readonly Choices<CureLink> Links =
        new(("Logit", CureLink.Logit), ("Identity", CureLink.Identity), ("Loglog", CureLink.Loglog));

    public static StoredCure From(CureModelForm form) => new(
        Forms.Store(form.Form),
        Links.Store(form.Link),
        StoredCovariates.From(form.Terms.Covariates),
        StoredTerms.From(form.Predictors[CureModelForm.Pi]).Terms,
        StoredTerms.From(form.Predictors[CureModelForm.Lambda]).Terms,
        StoredTerms.From(form.Predictors[CureModelForm.Gamma]).Terms);

    public override ModelForm Restore(FieldPath at)
    {
        var design = Covariates.Restore(at["covariates"]);
        ModelTerms[] predictors =
            [Restore(Pi, design, at["pi"]), Restore(LnLambda, design, at["lnLambda"]), Restore(LnGamma, design, at["lnGamma"])];
        return new CureModelForm(predictors, Forms.Restore(Form, at["form"]), Links.Restore(Link, at["link"]));
    }

    private static ModelTerms Restore(StoredTerm[] stored, CovariateDesign design, FieldPath at)
    {
        int width = design.Width;
        var terms = at.Each(stored, (term, place) => term.Restore(width, [], place));
        at.Distinct([.. terms.Select(term => term.Covariate)]);
        at.Require(terms.Any(term => term.IsConstant), "must have a constant");
        return new(design, [], terms);
    }
}
