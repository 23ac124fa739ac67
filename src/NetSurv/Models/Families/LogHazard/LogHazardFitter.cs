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

    /// <summary>A fit that fails is repeated only if its integrals are this far off, and while its panels are few.</summary>
    private const double GrossError = 1e-4;
    private const int MostEdgesToRetry = 150;

    private readonly LogHazardForm form = form;

    public override string Advice =>
        "Try fewer degrees of freedom (⟦Df⟧, ⟦TimeDependentDf⟧) or time-dependent effects, or end follow-up sooner (⟦CensorAt⟧). " +
        "Where deaths are no more " +
        "than expected, the log excess hazard has no finite value; a flexible model allows that. " +
        "Where many deaths are tied at the first time, try ⟦TimeScale=linear⟧.";

    protected virtual string AdviceOnSteepStart => "Use fewer ⟦TimeDependentDf⟧, or ⟦TimeScale=linear⟧.";

    protected override IntervalHazardSource IntervalHazards =>
        (cohort, design) => new LogLinearIntervalHazard(form.Terms, form.Panels(0, finePanelsBelow: 0), cohort, design);

    protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) =>
        MomentLikelihood.For(form.Terms, form.Panels(0, finePanelsBelow: 0), cohort, run);

    protected override Solution SolveRoughly(Cohort sample, Maximiser maximiser, RunContext run) =>
        sample.Outcomes.HasIntervals || form.Terms.Penalised.Length > 0
            ? Solve(sample, maximiser, null, run)
            : new CoarseFitter(form).Solve(sample, maximiser, null, run);

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        var solution = base.Solve(cohort, maximiser, start, run);
        var maximum = solution.Maximum;
        Solution Failed(string why) => solution with { Maximum = maximum with { Failure = why } };

        if (maximum.Failure is not null)
        {
            // Panels that are far too wide for a steep hazard give a false likelihood, which may have no maximum. Finer panels then
            // give another value there, or none.
            bool mayBeThePanels = form.Edges.Length < MostEdgesToRetry && !(IntegrationError(form, cohort, maximum, run) <= GrossError);
            return mayBeThePanels ? form.WithHalvedPanels().Fitter().Solve(cohort, maximiser, start: null, run) : solution;
        }
        if (form.Terms.TimeDependentColumns.Length == 0 && !IsIntegrable(cohort, maximum.Parameters, run))
            return Failed("the fitted hazard rises so fast towards time zero that its integral is infinite");

        if (IntegrationError((LogHazardForm)solution.Form, cohort, maximum, run) <= Accuracy)
            return solution;
        return form.Edges.Length < MostEdges
            ? form.WithHalvedPanels().Fitter().Solve(cohort, maximiser, maximum.Parameters, run)
            : Failed("the fitted hazard is too spiked to be integrated");
    }

    /// <summary>With time-dependent effects only some patients' hazards may be affected, so the fit stands.</summary>
    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run)
    {
        if (form.Terms.TimeDependentColumns.Length == 0 || IsIntegrable(cohort, maximum.Parameters, run))
            yield break;
        yield return Note.Warning(
            Code.Extrapolation,
            "For some patients' covariates the fitted hazard rises so fast towards time zero that its integral is infinite, so their " +
            $"predicted survival, and any average over them, is too low. {AdviceOnSteepStart}");
    }

    /// <summary>How far finer panels move the log likelihood, for each death. A large cohort is checked on evenly spread rows.</summary>
    private static double IntegrationError(LogHazardForm fitted, Cohort cohort, Maximum maximum, RunContext run)
    {
        var sample = cohort.Count > CheckedRows
            ? cohort.Take([.. Enumerable.Range(0, CheckedRows).Select(i => (int)((long)i * cohort.Count / CheckedRows))])
            : cohort;
        double ValueOf(LogHazardForm form) => new LogHazardFitter(form).Likelihood(sample, run).Evaluate(maximum.Parameters).Value;

        double value = sample == cohort && maximum.Failure is null ? maximum.Value : ValueOf(fitted);
        double change = Math.Abs(ValueOf(fitted.WithHalvedPanels()) - value);
        double deaths = Math.Max(1, sample.Outcomes.CountDeaths(..)) * (sample.Weights?.Average() ?? 1);
        return change / deaths;
    }

    /// <summary>
    /// Near zero the hazard is a power of time. With delayed entry for all, that part cancels and only the panels' own range matters.
    /// </summary>
    private bool IsIntegrable(Cohort cohort, double[] parameters, RunContext run)
    {
        if (!form.LogTime || !cohort.Entry.Contains(0))
            return true;
        var powers = new SlopeGrid(form.Terms, [Math.Exp(form.Edges[0] - 1)]).Functions(parameters);
        var scan = new PatternScan(form.Terms.Covariates.Bind(cohort.Data), form.Terms.TimeDependentColumns, run);
        return !scan.AnyBelow(powers, -1)[0];
    }

    /// <summary>Finds starting values with half the nodes, and does not check its integrals.</summary>
    private sealed class CoarseFitter(LogHazardForm form) : LikelihoodFitter(form)
    {
        private readonly LogHazardForm form = form;

        public override string Advice => form.Fitter().Advice;

        protected override Likelihood ExactLikelihood(Cohort cohort, RunContext run) =>
            MomentLikelihood.For(form.Terms, form.Panels(0, finePanelsBelow: 0).With(GaussLegendre.Four), cohort, run);
    }
}
