using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a model of the log hazard in continuous time, on panels that are fine enough for its integrals.</summary>
internal class LogHazardFitter(LogHazardForm form) : LikelihoodFitter(form)
{
    /// <summary>The fit is repeated on finer panels until halving them moves the mean cumulative hazard by less than this.</summary>
    private const double Accuracy = 1e-7;
    private const int MostEdges = 600;
    private const int CheckedRows = 30_000;

    private readonly LogHazardForm form = form;

    public override string Advice =>
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, or end follow-up sooner (⟦CensorAt⟧). " +
        "Where deaths are no more " +
        "than expected, the log excess hazard has no finite value; 'fit flexible' allows that. " +
        "Where many deaths are tied at the first time, try ⟦TimeScale⟧ linear.";

    protected override IntervalHazardSource IntervalHazards =>
        (cohort, design) => new LogLinearIntervalHazard(form.Terms, form.Panels(0, finePanelsBelow: 0), cohort, design);

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) =>
        MomentLikelihood.For(form.Terms, form.Panels(0, finePanelsBelow: 0), cohort, run);

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        var solution = base.Solve(cohort, maximiser, start, run);
        var maximum = solution.Maximum;
        Solution Failed(string why) => solution with { Maximum = maximum with { Failure = why } };

        if (maximum.Failure is not null)
            return solution;
        if (!IsIntegrable(cohort, maximum.Parameters))
            return Failed("the fitted hazard rises so fast towards time zero that its integral is infinite");

        if (IsAccurate((LogHazardForm)solution.Form, cohort, maximum, run))
            return solution;
        return form.Edges.Length < MostEdges
            ? form.WithHalvedPanels().Fitter().Solve(cohort, maximiser, maximum.Parameters, run)
            : Failed("the fitted hazard is too spiked to be integrated");
    }

    /// <summary>Whether finer panels give the same likelihood. A large cohort is checked on evenly spread rows.</summary>
    private static bool IsAccurate(LogHazardForm fitted, Cohort cohort, Maximum maximum, RunContext run)
    {
        var sample = cohort.Count > CheckedRows
            ? cohort.Take([.. Enumerable.Range(0, CheckedRows).Select(i => (int)((long)i * cohort.Count / CheckedRows))])
            : cohort;
        double ValueOf(LogHazardForm form) => new LogHazardFitter(form).Likelihood(sample, run).Evaluate(maximum.Parameters).Value;

        double change = Math.Abs(ValueOf(fitted.WithHalvedPanels()) - (sample == cohort ? maximum.Value : ValueOf(fitted)));
        double deaths = Math.Max(1, sample.Outcomes.CountDeaths(..)) * (sample.Weights?.Average() ?? 1);
        return change <= Accuracy * deaths;
    }

    /// <summary>
    /// Near zero the hazard is a power of time. With delayed entry for all, that part cancels and only the panels' own range matters.
    /// </summary>
    private bool IsIntegrable(Cohort cohort, double[] parameters)
    {
        if (!form.LogTime || form.Terms.TimeDependentColumns.Length > 0 || !cohort.Entry.Contains(0))
            return true;
        var (terms, slope) = (new TermsOverTime(form.Terms, parameters), new Tile(1, 1));
        terms.SetPoints([form.Edges[0] - 1]);
        terms.Slopes(new double[form.Terms.Covariates.Width + 1], slope.Lanes(0));
        return slope.At(0, 0) > -1;
    }
}
