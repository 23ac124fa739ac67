using NetSurv.Cohorts;
using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>
/// The relative mortality model (Breslow and others 1983; Andersen and others 1985): the hazard is the population's, times exp(x b).
/// It suits cohorts whose excess mortality is small or negative.
/// </summary>
public sealed record MultiplicativeOptions : FitOptions
{
    /// <summary>
    /// Limits of intervals, in years, that each have a mortality ratio of their own; one ratio for all of follow-up if null.
    /// </summary>
    public IReadOnlyList<double>? Breaks { get; init; }

    internal override Cohort Restrict(Cohort cohort, List<Note> notes) =>
        Breaks is null ? cohort : FollowUpWindow.Restrict(cohort, Breaks, notes: notes);

    internal override ModelForm Build(Cohort cohort, List<Note> notes, RunContext run)
    {
        cohort.RequirePopulation("The multiplicative model");
        double[] breaks = Breaks is null ? [] : FollowUpWindow.Reached(cohort, Breaks, notes);
        BreaksAndIntervals.RequireDeathsOnEitherSide(cohort, breaks);
        var (design, covariates) = new DesignBuilder(cohort.Data, cohort.CovariateWeights(), notes, run).Build(Formulas());
        var baseline = Breaks is null ? null : new Steps(breaks, [.. Enumerable.Range(1, breaks.Length - 2)]);
        return new MultiplicativeForm(ModelTerms.Of(design, covariates[0], baseline, [], constant: true), breaks);
    }
}
