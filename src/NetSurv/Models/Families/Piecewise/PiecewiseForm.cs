using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>A piecewise model's terms, which are functions of each interval's midpoint, with its breaks and its likelihood.</summary>
internal sealed record PiecewiseForm(ModelTerms Terms, double[] Breaks, PiecewiseMethod Method) : ParametricForm(Terms)
{
    internal override string Family => "piecewise";

    internal override double[] KnotTimes => Terms.Bases[0].AllKnots;

    internal override double[] Kinks => Breaks;

    /// <summary>A grouped likelihood belongs to its cells, so it compares only with one that has the same.</summary>
    internal override string LikelihoodKind => Method == PiecewiseMethod.Individual ? base.LikelihoodKind
        : $"{(Method == PiecewiseMethod.Grouped ? "Poisson" : "binomial")}, in cells by " +
          string.Join(
              ", ",
              Terms.Covariates.Variables.Select(variable => variable.Name).Concat(Terms.Covariates.Offsets).Distinct()
                  .Order(StringComparer.Ordinal).Append("interval")) +
          $" with breaks {string.Join(' ', Breaks.Select(point => Words.Number(point, 6)))}";

    internal override string Advice =>
        "Use wider ⟦Breaks⟧, so that every interval has more deaths than expected, or fewer time-dependent effects.";

    private TimePanels Panels => new(Breaks, GaussLegendre.Midpoint, logTime: false);

    public override string Title(bool excess) => $"Piecewise {(excess ? "excess " : "")}hazard model, " + Method switch
    {
        PiecewiseMethod.Grouped => "Poisson on grouped data",
        PiecewiseMethod.Binomial => "binomial on grouped data (Hakulinen-Tenkanen)",
        _ => "on individual follow-up",
    };

    public override Cohort Restrict(Cohort cohort) =>
        FollowUpWindow.Restrict(cohort, Breaks, deathAtEndCounts: Method == PiecewiseMethod.Individual);

    public override Likelihood Likelihood(Cohort cohort, RunContext run) =>
        Method == PiecewiseMethod.Individual ? new ExposureLikelihood(Terms, Panels, cohort, run) : new CellLikelihood(this, cohort, run);

    public override CurveEvaluator Curves(double[] parameters) => new ExposureCurves(Terms, parameters, _ => Panels);

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) =>
        FollowUpWindow.EmptyCells(this, Breaks, maximum)
            .Concat(Method == PiecewiseMethod.Individual ? [] : CellLikelihood.NotesOn(Breaks, cohort));

    /// <summary>A free level for each interval can make any smooth function of the same intervals.</summary>
    public override bool Spans(ModelForm other) => other is PiecewiseForm smaller && (smaller.Breaks.SequenceEqual(Breaks)
        ? Terms.Spans(smaller.Terms, (mine, _) => mine is Steps steps && steps.Count == Breaks.Length - 2)
        : smaller.Terms.Bases.All(basis => basis is Steps) && Terms.Spans(smaller.Terms));

    public override IEnumerable<object> Details(Model model, double level) =>
    [
        .. IntervalRatios.Of(model, Breaks, level) is { } ratios ? new object[] { ratios } : [],
        $"Breaks (years): {Words.List(Breaks.Select(point => Words.Number(point)), 30)}",
        .. Terms.DescribeBases(time => time),
    ];

    public override IEnumerable<ResultField> Fields(Model model, double level) =>
        [new("breaks", Breaks), new("ratios", IntervalRatios.Of(model, Breaks, level))];
}
