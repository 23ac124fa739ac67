using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a piecewise model, to individual follow-up or to the cells of a life table.</summary>
internal sealed class PiecewiseFitter(PiecewiseForm form) : LikelihoodFitter(form)
{
    private readonly PiecewiseForm form = form;

    public override string Advice =>
        "Use wider ⟦Breaks⟧, so that every interval has more deaths than expected, or fewer time-dependent effects.";

    protected override IntervalHazardSource? IntervalHazards => form.Method == PiecewiseMethod.Individual
        ? (cohort, design) => new LogLinearIntervalHazard(form.Terms, form.Panels, cohort, design)
        : null;

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) =>
        form.Method == PiecewiseMethod.Individual
            ? MomentLikelihood.For(form.Terms, form.Panels, cohort, run)
            : new CellLikelihood(form, cohort, run);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) =>
        FollowUpWindow.EmptyCells(form, form.Breaks, maximum)
            .Concat(form.Method == PiecewiseMethod.Individual ? [] : CellLikelihood.NotesOn(form.Breaks, cohort));
}
