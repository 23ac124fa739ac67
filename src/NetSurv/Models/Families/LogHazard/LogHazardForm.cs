using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A log-hazard model.</summary>
/// <param name="Terms">Its terms.</param>
/// <param name="LogTime">Whether its time axis is ln t.</param>
/// <param name="Edges">The edges, on that axis, of the panels over which its hazard is integrated.</param>
/// <param name="FromZero">Whether anyone was followed from time zero. If not, the cumulative hazard starts at the first edge.</param>
internal record LogHazardForm(ModelTerms Terms, bool LogTime, double[] Edges, bool FromZero) : ModelForm(Terms)
{
    internal override double[] KnotTimes => [.. Terms.Bases[0].Raw.AllKnots.Select(Years)];

    internal override double[] Kinks => [.. Terms.Bases.SelectMany(basis => basis.AllKnots).Distinct().Order().Select(Years)];

    /// <summary>
    /// Panels that end at every knot, and cover all entries, exits and intervals of deaths. Where each row has its own curve, the time
    /// of a fit grows with the panels, so it starts from wide ones. The fitter halves them if they are not accurate enough.
    /// </summary>
    public static LogHazardForm Over(ModelTerms terms, bool logTime, Cohort cohort, bool wide = false)
    {
        var (first, last) = Lanes.Range(cohort.Exit);
        if (cohort.Entry.AsSpan().ContainsAnyExcept(0))
            first = cohort.Entry.Where(entry => entry > 0).Append(first).Min();
        foreach (var interval in cohort.Outcomes.IntervalRows().Select(cohort.Outcomes.Interval))
        {
            first = interval.Start > 0 ? Math.Min(first, interval.Start) : first;
            last = Math.Max(last, interval.End);
        }
        bool fromZero = cohort.Entry.Contains(0);
        double start = logTime ? Math.Log(first) : fromZero ? 0 : first;
        double lowestKnot = logTime && fromZero ? double.NegativeInfinity : start;
        var knots = terms.Bases.SelectMany(basis => basis.AllKnots).Where(knot => knot > lowestKnot);
        double[] cuts = [.. knots.Append(start).Append(logTime ? Math.Log(last) : last).Order()];
        double widest = (wide ? 2 : 1) * (logTime ? 0.75 : (cuts[^1] - cuts[0]) / 16);
        List<double> edges = [cuts[0]];
        foreach (double cut in cuts.Where(cut => cut > edges[^1] + 1e-9))
        {
            double from = edges[^1];
            int parts = Math.Max(wide ? 1 : 2, (int)Math.Ceiling((cut - from) / widest));
            edges.AddRange(Enumerable.Range(1, parts).Select(part => part == parts ? cut : from + (cut - from) * part / parts));
        }
        return new(terms, logTime, [.. edges], fromZero);
    }

    public override double OnTimeAxis(double years) => LogTime ? Math.Log(years) : years;

    public override ModelFitter Fitter() => new LogHazardFitter(this);

    public override ModelDescription Describe(bool excess)
    {
        string title = $"Model of the log {(excess ? "excess " : "")}hazard, smooth in {(LogTime ? "log time" : "time")}";
        return new("log-hazard", title, ModelDescription.HazardRatio(excess)) { Details = (_, _) => Terms.DescribeBases(Years) };
    }

    public LogHazardForm WithHalvedPanels()
    {
        var middles = Edges.Zip(Edges.Skip(1), (from, to) => (from + to) / 2);
        return this with { Edges = [.. Edges.Concat(middles).Order()] };
    }

    public override CurveEvaluator Curves(double[] parameters) =>
        new ExposureCurves(Terms, parameters, time => Panels(time, finePanelsBelow: 16));

    public override bool Spans(ModelForm other) =>
        other is LogHazardForm smaller && smaller.LogTime == LogTime && Terms.Spans(smaller.Terms);

    private double Years(double x) => LogTime ? Math.Exp(x) : x;

    /// <summary>
    /// The model's panels, continued to a time. On log time the integrand falls exponentially below the first edge,
    /// so panels of growing width reach time zero; a few fine ones first serve predictions at very early times.
    /// </summary>
    public TimePanels Panels(double reach, int finePanelsBelow)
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
