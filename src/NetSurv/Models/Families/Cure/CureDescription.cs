using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>How the results present a cure model. Only the cure fraction's coefficients are ratios, so they get their own table.</summary>
internal static class CureDescription
{
    public static ModelDescription Of(CureModelForm form, bool excess)
    {
        string kind = form.Form == CureForm.Mixture ? "mixture" : "non-mixture";
        string link = form.Link switch
        {
            CureLink.Logit => "logit",
            CureLink.Identity => "identity",
            _ => "loglog",
        };
        string title = $"Weibull {kind} cure model of {(excess ? "relative survival" : "survival")}, {link} link for the cure fraction pi";
        return new("cure", title, RatioName: null)
        {
            Details = (model, level) => Details(form, model, level),
            Fields = (_, _) => [new("form", kind), new("link", link)],
        };
    }

    private static IEnumerable<object> Details(CureModelForm form, Model model, double level)
    {
        var terms = form.Predictors[CureModelForm.Pi];
        var design = terms.Covariates;
        bool IsCurved(Term term) => design.VariablesOf(term.Covariate).Any(variable => variable is BasisVariable);

        int[] shown = terms.Where(term => term.HasCovariate && !IsCurved(term));
        if (shown.Length == 0 || RatioName(form, model.IsExcess) is not { } name)
            yield break;

        yield return new ModelDocument(model, level).RatioTable(shown, name, j => terms.LabelOf(terms.Terms[j]));
    }

    private static string? RatioName(CureModelForm form, bool excess)
    {
        bool onlyPiHasCovariates = form.Predictors.Skip(1).All(terms => terms.Count == 1);
        return form switch
        {
            { Link: CureLink.Logit } => "Odds ratio of cure",
            { Link: CureLink.Loglog, Form: CureForm.NonMixture } when onlyPiHasCovariates =>
                excess ? "Excess hazard ratio" : "Hazard ratio",
            _ => null,
        };
    }
}
