using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a multiplicative model.</summary>
internal sealed class MultiplicativeFitter(MultiplicativeForm form) : LikelihoodFitter(form)
{
    private readonly MultiplicativeForm form = form;

    public override string Advice => "Merge small levels, or use wider ⟦Breaks⟧.";

    protected override IntervalHazardSource IntervalHazards =>
        (cohort, design) => new LogLinearIntervalHazard(form.Terms, form.Panels, cohort, design) { MultipliesExpected = true };

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) => new MultiplicativeLikelihood(form, cohort, run);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        int impossible = cohort.Outcomes.DeathRows().Count(row => cohort.ExpectedRate(row) == 0);
        var emptyCells = form.Breaks.Length == 0 ? [] : FollowUpWindow.EmptyCells(form, form.Breaks, maximum);
        return emptyCells.Concat(impossible == 0 ? [] : [Note.Warning(
            Code.Method,
            $"The life table's rate is zero at {Words.Count(impossible, "death")}. " +
                "The estimates are valid, but the log likelihood cannot be compared with that of another family.")]);
    }
}
