using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a flexible parametric model.</summary>
internal sealed class FlexibleFitter(FlexibleForm form) : LikelihoodFitter(form)
{
    private readonly FlexibleForm form = form;

    public override string Advice =>
        (form.EstimatesTheta ? "The data may not determine theta: fix it with ⟦Theta⟧, or use ⟦Scale=hazard⟧ or odds. " : "") +
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, merge small levels, " +
            "end follow-up sooner (⟦CensorAt⟧), " +
        "or start from a simpler model (⟦From⟧). ⟦Trace⟧ shows the iterations.";

    public override Likelihood Likelihood(Cohort cohort, RunContext run) => new FlexibleLikelihood(form, cohort, run);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        if (form.EstimatesTheta && maximum.Unbounded[^1] && maximum.Parameters[^1] < 0)
            yield return Note.Warning(Code.TermUnbounded, "Theta goes to zero, which is the hazard scale: use ⟦Scale=hazard⟧.");
        if (NegativeHazard.Scan(form, maximum.Parameters, cohort, run) is { } warning)
            yield return warning;
    }
}
