using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>What a fit must say of how its rows end, and of whose they are.</summary>
internal static class OutcomeNotes
{
    public static IEnumerable<Note> About(Cohort cohort, ModelForm form, double[] parameters)
    {
        bool usesIntervals = form.Fitter().UsesIntervals;
        Note?[] notes =
        [
            usesIntervals ? null : cohort.MidpointNote("This method"),
            usesIntervals && !cohort.Options.HasDeathIntervals ? TiedTimes.Suggestion(cohort, form, parameters) : null,
            AboutUnnamedEpisodes(cohort, form),
        ];
        return notes.OfType<Note>();
    }

    /// <summary>A likelihood is the same however follow-up is cut. Only what is learnt from the rows, or summed by row, is not.</summary>
    private static Note? AboutUnnamedEpisodes(Cohort cohort, ModelForm form)
    {
        if (cohort.Options is { WantsSandwich: true, Cluster: null })
            return cohort.AskForId("robust standard errors treat each episode as an independent person.");
        bool hasKnots = form.Terms.Covariates.Variables.Any(variable => variable is BasisVariable { Basis.AllKnots.Length: > 2 });
        return hasKnots ? cohort.AskForId("those who live longer have more weight in the placing of a covariate's knots.") : null;
    }
}
