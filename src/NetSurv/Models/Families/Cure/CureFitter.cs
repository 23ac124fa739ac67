using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a Weibull cure model.</summary>
internal sealed class CureFitter(CureModelForm form) : LikelihoodFitter(form)
{
    private readonly CureModelForm form = form;

    public override string Advice =>
        "A cure model needs survival to level off within follow-up, in every group: look at the survival curves first. If it does, " +
            "try fewer " +
        "⟦GammaCovariates⟧ and ⟦LambdaCovariates⟧, or merge small levels. If it does not, fit a flexible model.";

    protected override IntervalHazardSource IntervalHazards => (cohort, design) => new CureIntervalHazard(form, cohort, design);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) =>
        new Plateau(form, maximum.Parameters, cohort).Warnings();

    public override IEnumerable<string> CausesOfFailure(Cohort cohort, Maximum maximum)
    {
        if (new Plateau(form, maximum.Parameters, cohort).IsUnseen)
        {
            yield return "Survival does not level off within follow-up, so the data cannot identify a cure fraction. " +
                "Use longer follow-up, or fit a flexible model.";
        }
    }

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) => new CureLikelihood(form, cohort, run);
}
