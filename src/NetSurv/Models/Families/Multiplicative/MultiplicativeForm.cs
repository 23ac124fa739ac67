using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>A multiplicative model's terms, and its breaks if it has any.</summary>
internal sealed record MultiplicativeForm(ModelTerms Terms, double[] Breaks) : ParametricForm(Terms)
{
    internal override string Family => "multiplicative";

    internal override double[] Kinks => Breaks;

    internal override CurveTraits Traits => new() { NeedsLifeTable = true };

    internal override string Advice => "Merge small levels, or use wider ⟦Breaks⟧.";

    /// <summary>The intervals; without breaks there is one, which like any last panel runs on for ever.</summary>
    internal TimePanels Panels => new(Breaks.Length == 0 ? [0, 1] : Breaks, GaussLegendre.Midpoint, logTime: false);

    public override string Title(bool excess) =>
        "Multiplicative (relative mortality) model; exp(_cons) is the reference group's mortality ratio to the population";

    public override string? RatioName(bool excess) => "ratio of mortality ratios";

    public override Cohort Restrict(Cohort cohort) => Breaks.Length == 0 ? cohort : FollowUpWindow.Restrict(cohort, Breaks);

    public override Likelihood Likelihood(Cohort cohort, RunContext run) => new MultiplicativeLikelihood(this, cohort, run);

    public override CurveEvaluator Curves(double[] parameters) => new MultiplicativeCurves(this, parameters);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        int impossible = RowBlocks.Marked(cohort.Died).Count(row => cohort.ExpectedRate(row) == 0);
        return (Breaks.Length == 0 ? [] : FollowUpWindow.EmptyCells(this, Breaks, maximum)).Concat(impossible == 0 ? [] : [Note.Warning(
            Code.Method,
            $"The life table's rate is zero at {Words.Count(impossible, "death")}. " +
                "The estimates stand, but the log likelihood does not compare with other families'.")]);
    }

    public override IEnumerable<object> Details(Model model, double level) =>
        Breaks.Length == 0 ? [] : [$"Breaks (years): {Words.List(Breaks.Select(point => Words.Number(point)), 30)}"];

    public override IEnumerable<ResultField> Fields(Model model, double level) => [new("breaks", Breaks)];
}
