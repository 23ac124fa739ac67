using NetSurv.Design;

namespace NetSurv.Models;

/// <summary>A flexible parametric model's terms, in log time, and its scale. On the theta scale, a null theta is estimated.</summary>
internal sealed record FlexibleForm(ModelTerms Terms, Scale Scale, double? Theta) : ModelForm(Terms)
{
    /// <summary>The rule by which it is fitted. A form that the automatic rule has had to constrain is non-negative from then on.</summary>
    internal ExcessHazardRule ExcessHazard { get; init; }

    internal bool EstimatesTheta => Scale == Scale.Theta && Theta is null;

    internal ScaleRules Rules => ScaleRules.Of(Scale);

    internal override ParameterBlock[] Blocks => EstimatesTheta ? [.. base.Blocks, new("theta", Terms.Count, ["_ln_theta"])] : base.Blocks;

    internal override double[] KnotTimes => [.. Terms.Bases[0].AllKnots.Select(Math.Exp)];

    internal override double[] Kinks => [.. Terms.Bases.SelectMany(basis => basis.AllKnots).Distinct().Order().Select(Math.Exp)];

    internal override CurveTraits Traits =>
        new() { OnCumulativeScale = true, Link = Rules.Link, CureTime = Terms.Bases[0].Raw is CureSpline ? KnotTimes[^1] : null };

    public double ThetaAt(double[] parameters) => EstimatesTheta ? Math.Exp(parameters[^1]) : Theta ?? 1;

    public override ModelFitter Fitter() => new FlexibleFitter(this);

    public override ModelDescription Describe(bool excess)
    {
        string cure = Traits.CureTime is null ? "" : " with cure";
        string fixedTheta = Theta is { } theta ? $", theta fixed at {Words.Number(theta)}" : "";
        bool isConstrained = ExcessHazard == ExcessHazardRule.NonNegative;
        string title = $"Flexible parametric {(excess ? "relative survival" : "survival")} model{cure}, {Rules.Description}{fixedTheta}" +
            (isConstrained ? $", non-negative {(excess ? "excess " : "")}hazard" : "");
        string? ratioName = Rules.RatioName is { } name && excess ? $"excess {name}" : Rules.RatioName;
        return new("flexible", title, ratioName)
        {
            Details = (_, _) => Terms.DescribeBases(Math.Exp),
            Fields = (_, _) => [new("excessHazard", isConstrained ? "non-negative" : "free")],
        };
    }

    public override CurveEvaluator Curves(double[] parameters) => new FlexibleCurves(this, parameters);

    /// <summary>
    /// The odds scale is the theta scale at 1. The hazard scale lies on its boundary, where the usual test does not hold.
    /// </summary>
    public override bool Spans(ModelForm other) => other is FlexibleForm smaller && Terms.Spans(smaller.Terms)
        && ((smaller.Scale, smaller.Theta) == (Scale, Theta) || (EstimatesTheta && smaller.Scale is Scale.Odds or Scale.Theta));
}
