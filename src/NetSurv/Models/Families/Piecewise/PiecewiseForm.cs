using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A piecewise model's terms, which are functions of each interval's midpoint, with its breaks and its likelihood.</summary>
internal sealed record PiecewiseForm(ModelTerms Terms, double[] Breaks, PiecewiseMethod Method) : ModelForm(Terms)
{
    internal override double[] KnotTimes => Terms.Bases[0].AllKnots;

    internal override double[] Kinks => Breaks;

    internal override CurveTraits Traits => new() { Midpoints = Terms.Bases[0] is Steps ? null : Panels.Nodes };

    internal TimePanels Panels => new(Breaks, GaussLegendre.Midpoint, logTime: false);

    public override Cohort Restrict(Cohort cohort) =>
        FollowUpWindow.Restrict(cohort, Breaks, deathAtEndCounts: Method == PiecewiseMethod.Individual);

    public override ModelFitter Fitter() => new PiecewiseFitter(this);

    public override ModelDescription Describe(bool excess)
    {
        var (method, likelihood) = Method switch
        {
            PiecewiseMethod.Grouped => ("Poisson on grouped data", GroupedLikelihood("Poisson")),
            PiecewiseMethod.Binomial => ("binomial on grouped data (Hakulinen-Tenkanen)", GroupedLikelihood("binomial")),
            _ => ("on individual follow-up", LikelihoodKind.Individual),
        };
        return new("piecewise", $"Piecewise {(excess ? "excess " : "")}hazard model, {method}", ModelDescription.HazardRatio(excess))
        {
            Likelihood = likelihood,
            Details = Details,
            Fields = (model, level) => [new("breaks", Breaks), new("ratios", IntervalRatios.Of(model, Breaks, level))],
        };
    }

    public override CurveEvaluator Curves(double[] parameters) => new ExposureCurves(Terms, parameters, _ => Panels);

    /// <summary>A free level for each interval can make any smooth function of the same intervals.</summary>
    public override bool Spans(ModelForm other) => other is PiecewiseForm smaller && (smaller.Breaks.SequenceEqual(Breaks)
        ? Terms.Spans(smaller.Terms, (mine, _) => mine is Steps steps && steps.Count == Breaks.Length - 2)
        : smaller.Terms.Bases.All(basis => basis is Steps) && Terms.Spans(smaller.Terms));

    /// <summary>A grouped likelihood belongs to its cells, so it compares only with one that has the same.</summary>
    private LikelihoodKind GroupedLikelihood(string distribution)
    {
        var keys = Terms.Covariates.Variables.Select(variable => variable.Name).Concat(Terms.Covariates.Offsets);
        string cells = string.Join(", ", keys.Distinct().Order(StringComparer.Ordinal).Append("interval"));
        return new($"{distribution}, in cells by {cells} with breaks {string.Join(' ', Breaks.Select(point => Words.Number(point, 6)))}");
    }

    private IEnumerable<object> Details(Model model, double level) =>
    [
        .. IntervalRatios.Of(model, Breaks, level) is { } ratios ? new object[] { ratios } : [],
        $"Breaks (years): {Words.List(Breaks.Select(point => Words.Number(point)), 30)}",
        .. Terms.DescribeBases(time => time),
    ];
}
