using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A multiplicative model's terms, and its breaks if it has any.</summary>
internal sealed record MultiplicativeForm(ModelTerms Terms, double[] Breaks) : ModelForm(Terms)
{
    internal override double[] Kinks => Breaks;

    internal override CurveTraits Traits => new() { NeedsLifeTable = true };

    /// <summary>The intervals; without breaks there is one, which like any last panel runs on for ever.</summary>
    internal TimePanels Panels => new(Breaks.Length == 0 ? [0, 1] : Breaks, GaussLegendre.Midpoint, logTime: false);

    public override Cohort Restrict(Cohort cohort) => Breaks.Length == 0 ? cohort : FollowUpWindow.Restrict(cohort, Breaks);

    public override ModelFitter Fitter() => new MultiplicativeFitter(this);

    public override ModelDescription Describe(bool excess) => new(
        "multiplicative",
        "Multiplicative (relative mortality) model; exp(_cons) is the reference group's mortality ratio to the population",
        "ratio of mortality ratios")
    {
        Details = (_, _) => Breaks.Length == 0 ? [] : [$"Breaks (years): {Words.List(Breaks.Select(point => Words.Number(point)), 30)}"],
        Fields = (_, _) => [new("breaks", Breaks)],
    };

    public override CurveEvaluator Curves(double[] parameters) => new MultiplicativeCurves(this, parameters);
}
