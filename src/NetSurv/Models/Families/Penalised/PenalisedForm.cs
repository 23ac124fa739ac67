using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>A penalised model. Once its terms are built it is a log-hazard model, with the same integrals and curves.</summary>
internal sealed record PenalisedForm(ModelTerms Terms, bool LogTime, double[] Edges, bool FromZero)
    : LogHazardForm(Terms, LogTime, Edges, FromZero)
{
    internal override double[] KnotTimes => Kinks;

    public override ModelFitter Fitter() => new PenalisedFitter(this);

    public override ModelDescription Describe(bool excess) =>
        new("penalised", $"Penalised model of the log {(excess ? "excess " : "")}hazard", ModelDescription.HazardRatio(excess));
}

internal sealed class PenalisedFitter(PenalisedForm form) : LogHazardFitter(form)
{
    public override string Advice =>
        "Try a smaller k or fewer terms, merge small levels, or end follow-up sooner (⟦CensorAt⟧). Where deaths are no more than " +
        "expected, the log excess hazard has no finite value; a flexible model allows that. " +
            "Where many deaths are tied at the first time, " +
        "give ⟦Rounded⟧, or write sqrt(_t) in place of log(_t).";

    protected override string AdviceOnSteepStart => "Use fewer terms that change with time, or write them in plain _t.";
}
