using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits an excess hazard model with a free baseline by the EM method.</summary>
internal sealed class EmFitter(EmForm form) : SemiparametricFitter(form)
{
    private const int MostRestarts = 5;

    private readonly EmForm form = form;

    public override string Advice =>
        "Merge small levels, use fewer terms, end follow-up sooner (⟦CensorAt⟧), or try another ⟦Bandwidth⟧. Where few deaths are " +
        "excess, fit a multiplicative model. ⟦Trace⟧ shows the iterations.";

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        var likelihood = new PartialLikelihood(form, cohort, run);
        var spans = FollowUpOfStrata(cohort);
        double[]? known = form.KnownCause?.Condition(cohort.Data, row => !cohort.Outcomes.IsDeath(row));
        CauseStep causes = form.Smoothing == EmSmoothing.TwoSided
            ? new TwoSidedCauseStep(likelihood, cohort, known, form.Bandwidth, spans)
            : new OneSidedCauseStep(likelihood, cohort, known, form.Bandwidth);
        start = Moderate(start, likelihood.Design.Ranges);
        double[] point = start ?? new double[form.Terms.Count];
        var first = likelihood.Evaluate(point);
        maximiser = Prepare(maximiser, likelihood, first.Information);
        if (start is null)
        {
            // The Cox model with each unknown cause at one half need not converge: it only brings the start near.
            var rough = maximiser with { Tolerance = 1, MostIterations = 5, Trace = null };
            point = rough.Maximise(parameters => parameters == point ? first : likelihood.Evaluate(parameters), point).Parameters;
        }
        var maximum = new EmIteration(likelihood, causes, maximiser).Run(point);
        for (int round = 0; round < MostRestarts && causes.StartStuckStrata(); round++)
            maximum = new EmIteration(likelihood, causes, maximiser).Run(point);
        if (maximum.Failure is not null)
            return new(form, maximum, maximiser.Held!, _ => []);

        var sets = likelihood.Sets;
        double[] atRisk = sets.AtRisk();
        double[] deaths = sets.SumDeaths(sets.Deaths);
        double[] excess = sets.SumDeaths(likelihood.Shares);
        double[] jumps = [.. excess.Select((sum, time) => sum / likelihood.Totals[time])];
        var solution = Solved(likelihood, maximum, maximiser.Held!, cohort.Count, (stratum, times) =>
        {
            double[] own = Part(sets.Times, times);
            double[] ownDeaths = Part(deaths, times);
            double[] ownJumps = Part(jumps, times);
            var smoothed = SmoothHazard.Of(own, ownJumps, ownDeaths, spans[stratum].First, spans[stratum].Last);
            return new()
            {
                Times = own,
                AtRisk = Part(atRisk, times),
                Deaths = ownDeaths,
                Jumps = ownJumps,
                Excess = new(
                    Part(excess, times), Part(causes.Hazards, times), causes.Bandwidths(stratum), smoothed, causes.StartOf(stratum)),
            };
        });
        return solution with { Statistics = new() { ["excessDeaths"] = excess.Sum() } };
    }

    public override IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) =>
        EmNotes.AboutDeaths(form, cohort).Concat(EmNotes.AboutSmoothing(form));

    private (double First, double Last)[] FollowUpOfStrata(Cohort cohort)
    {
        int[]? strata = form.Strata.OfRows(form.Terms.Covariates, cohort.Data);
        (double First, double Last)[] spans = [.. Enumerable.Repeat((double.MaxValue, 0.0), form.Strata.Count)];
        for (int row = 0; row < cohort.Count; row++)
        {
            ref var span = ref spans[strata?[row] ?? 0];
            span = (double.MinNative(span.First, cohort.Entry[row]), double.MaxNative(span.Last, cohort.Exit[row]));
        }
        return spans;
    }
}
