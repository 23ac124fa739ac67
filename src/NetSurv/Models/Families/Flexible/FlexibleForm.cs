using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A flexible parametric model's terms, in log time, and its scale. On the theta scale, a null theta is estimated.</summary>
internal sealed record FlexibleForm(ModelTerms Terms, Scale Scale, double? Theta) : ParametricForm(Terms)
{
    internal override string Family => "flexible";

    internal bool EstimatesTheta => Scale == Scale.Theta && Theta is null;

    internal ScaleRules Rules => ScaleRules.Of(Scale);

    internal override ParameterBlock[] Blocks => EstimatesTheta ? [.. base.Blocks, new("theta", Terms.Count, ["_ln_theta"])] : base.Blocks;

    internal override double[] KnotTimes => [.. Terms.Bases[0].AllKnots.Select(Math.Exp)];

    internal override double[] Kinks => [.. Terms.Bases.SelectMany(basis => basis.AllKnots).Distinct().Order().Select(Math.Exp)];

    internal override CurveTraits Traits =>
        new() { OnCumulativeScale = true, Link = Rules.Link, CureTime = Terms.Bases[0].Raw is CureSpline ? KnotTimes[^1] : null };

    internal override string Advice =>
        (EstimatesTheta ? "The data may not determine theta: fix it with ⟦Theta⟧, or use ⟦Scale=hazard⟧ or odds. " : "") +
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, merge small levels, " +
            "end follow-up sooner (⟦CensorAt⟧), " +
        "or start from a simpler model (⟦From⟧). ⟦Trace⟧ shows the iterations.";

    public double ThetaAt(double[] parameters) => EstimatesTheta ? Math.Exp(parameters[^1]) : Theta ?? 1;

    public override string Title(bool excess) =>
        $"Flexible parametric {(excess ? "relative survival" : "survival")} model{(Traits.CureTime is null ? "" : " with cure")}, " +
        $"{Rules.Description}" +
        (Theta is { } theta ? $", theta fixed at {Words.Number(theta)}" : "");

    public override string? RatioName(bool excess) => Rules.RatioName is { } name && excess ? $"excess {name}" : Rules.RatioName;

    public override Likelihood Likelihood(Cohort cohort, RunContext run) => new FlexibleLikelihood(this, cohort, run);

    public override CurveEvaluator Curves(double[] parameters) => new FlexibleCurves(this, parameters);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        if (EstimatesTheta && maximum.Unbounded[^1] && maximum.Parameters[^1] < 0)
            yield return Note.Warning(Code.TermUnbounded, "Theta goes to zero, which is the hazard scale: use ⟦Scale=hazard⟧.");
        if (NegativeHazard.Scan(this, maximum.Parameters, cohort, run) is { } warning)
            yield return warning;
    }

    /// <summary>
    /// The odds scale is the theta scale at 1. The hazard scale lies on its boundary, where the usual test does not hold.
    /// </summary>
    public override bool Spans(ModelForm other) => other is FlexibleForm smaller && Terms.Spans(smaller.Terms)
        && ((smaller.Scale, smaller.Theta) == (Scale, Theta) || (EstimatesTheta && smaller.Scale is Scale.Odds or Scale.Theta));

    public override IEnumerable<object> Details(Model model, double level) => Terms.DescribeBases(Math.Exp);
}
