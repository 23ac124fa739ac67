using NetSurv.Cohorts;

namespace NetSurv.Models;

/// <summary>
/// Cox's (1972) proportional hazards model, h(t) = h0(t) exp(x b), with the baseline h0 left free. The estimates maximise the product over
/// the deaths of exp(x b) / the sum of exp(x b) over those at risk. It models the deaths as they are: expected mortality has no part in it.
/// </summary>
public sealed record CoxOptions : SemiparametricOptions
{
    internal override Cohort Restrict(Cohort cohort, List<Note> notes)
    {
        if (!cohort.Options.HasExpectedMortality)
            return cohort;
        notes.Add(new(
            Code.Method,
            "A Cox model does not use expected mortality: these are ratios of the whole hazard. For excess hazard ratios, " +
                "fit an em model."));
        return cohort.AllCause();
    }

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        var (terms, strata) = BuildTerms(cohort, notes, run);
        return new CoxForm(terms, Ties, strata);
    }
}
