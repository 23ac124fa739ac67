using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A log-hazard model.</summary>
/// <param name="Terms">Its terms.</param>
/// <param name="LogTime">Whether its time axis is ln t.</param>
/// <param name="Edges">The edges, on that axis, of the panels over which its hazard is integrated.</param>
/// <param name="FromZero">Whether anyone was followed from time zero. If not, the cumulative hazard starts at the first edge.</param>
internal sealed record LogHazardForm(ModelTerms Terms, bool LogTime, double[] Edges, bool FromZero) : ParametricForm(Terms)
{
    /// <summary>The fit is repeated on finer panels until halving them moves the mean cumulative hazard by less than this.</summary>
    private const double Accuracy = 1e-7;
    private const int MostEdges = 600;
    private const int CheckedRows = 30_000;

    internal override string Family => "log-hazard";

    internal override double[] KnotTimes => [.. Terms.Bases[0].Raw.AllKnots.Select(Years)];

    internal override double[] Kinks => [.. Terms.Bases.SelectMany(basis => basis.AllKnots).Distinct().Order().Select(Years)];

    internal override string Advice =>
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, or end follow-up sooner (⟦CensorAt⟧). " +
        "Where deaths are no more " +
        "than expected, the log excess hazard has no finite value; 'fit flexible' allows that. " +
        "Where many deaths are tied at the first time, try ⟦TimeScale⟧ linear.";

    /// <summary>Panels that end at every knot, and cover all entries and exits.</summary>
    public static LogHazardForm Over(ModelTerms terms, bool logTime, Cohort cohort)
    {
        var (first, last) = Lanes.Range(cohort.Exit);
        first = cohort.Entry.Where(entry => entry > 0).Append(first).Min();
        bool fromZero = cohort.Entry.Contains(0);
        double start = logTime ? Math.Log(first) : fromZero ? 0 : first;
        double[] cuts = [.. terms.Bases.SelectMany(basis => basis.AllKnots).Where(knot => fromZero || knot > start).Append(start)
            .Append(logTime ? Math.Log(last) : last).Order()];
        double widest = logTime ? 0.75 : (cuts[^1] - cuts[0]) / 16;
        List<double> edges = [cuts[0]];
        foreach (double cut in cuts.Where(cut => cut > edges[^1] + 1e-9))
        {
            double from = edges[^1];
            int parts = Math.Max(2, (int)Math.Ceiling((cut - from) / widest));
            edges.AddRange(Enumerable.Range(1, parts).Select(part => part == parts ? cut : from + (cut - from) * part / parts));
        }
        return new(terms, logTime, [.. edges], fromZero);
    }

    public override string Title(bool excess) =>
        $"Model of the log {(excess ? "excess " : "")}hazard, smooth in {(LogTime ? "log time" : "time")}";

    public override Likelihood Likelihood(Cohort cohort, RunContext run) =>
        new ExposureLikelihood(Terms, Panels(0, finePanelsBelow: 0), cohort, run);

    public override CurveEvaluator Curves(double[] parameters) =>
        new ExposureCurves(Terms, parameters, time => Panels(time, finePanelsBelow: 16));

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        var solution = base.Solve(cohort, maximiser, start, run);
        var maximum = solution.Maximum;
        if (maximum.Failure is not null)
            return solution;
        if (!IsIntegrable(cohort, maximum.Parameters))
        {
            return solution with
            {
                Maximum = maximum with { Failure = "the fitted hazard rises so fast towards time zero that its integral is infinite" },
            };
        }
        var finer = this with { Edges = [.. Edges.SelectMany((edge, i) => i == 0 ? new[] { edge } : [(Edges[i - 1] + edge) / 2, edge])] };
        var sample = cohort.Count > CheckedRows
            ? cohort.Take([.. Enumerable.Range(0, CheckedRows).Select(i => (int)((long)i * cohort.Count / CheckedRows))])
            : cohort;
        double ValueOn(LogHazardForm form) => form.Likelihood(sample, run).Evaluate(maximum.Parameters).Value;

        double change = Math.Abs(ValueOn(finer) - (sample == cohort ? maximum.Value : ValueOn(this)));
        return change <= Accuracy * Math.Max(1, sample.Died.AsSpan().Count(true)) * (sample.Weights?.Average() ?? 1) ? solution
            : Edges.Length < MostEdges ? finer.Solve(cohort, maximiser, maximum.Parameters, run)
            : solution with { Maximum = maximum with { Failure = "the fitted hazard is too spiked to be integrated" } };
    }

    public override bool Spans(ModelForm other) =>
        other is LogHazardForm smaller && smaller.LogTime == LogTime && Terms.Spans(smaller.Terms);

    public override IEnumerable<object> Details(Model model, double level) => Terms.DescribeBases(Years);

    private double Years(double x) => LogTime ? Math.Exp(x) : x;

    /// <summary>
    /// Near zero the hazard is a power of time. With delayed entry for all, that part cancels and only the panels' own range matters.
    /// </summary>
    private bool IsIntegrable(Cohort cohort, double[] parameters)
    {
        if (!LogTime || Terms.TimeDependentColumns.Length > 0 || !cohort.Entry.Contains(0))
            return true;
        var (terms, slope) = (new TermsOverTime(Terms, parameters), new Tile(1, 1));
        terms.SetPoints([Edges[0] - 1]);
        terms.Slopes(new double[Terms.Covariates.Width + 1], slope.Lanes(0));
        return slope.At(0, 0) > -1;
    }

    /// <summary>
    /// The model's panels, continued to a time. On log time the integrand falls exponentially below the first edge,
    /// so panels of growing width reach time zero; a few fine ones first serve predictions at very early times.
    /// </summary>
    private TimePanels Panels(double reach, int finePanelsBelow)
    {
        List<double> edges = [.. Edges];
        int tail = LogTime && FromZero ? finePanelsBelow + 7 : 0;
        for (int panel = 0; panel < tail; panel++)
            edges.Insert(0, edges[0] - (panel < finePanelsBelow ? 1.25 : Math.Pow(2.5, panel - finePanelsBelow)));
        for (double width = Edges[^1] - Edges[^2]; Years(edges[^1]) < reach; width = LogTime ? 0.5 : width * 1.1)
            edges.Add(edges[^1] + width);
        return new([.. edges], GaussLegendre.Eight, LogTime) { Tail = tail };
    }
}
