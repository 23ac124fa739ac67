using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Fits a family by maximising its <see cref="Models.Likelihood"/>, with the penalties of its parameter blocks.</summary>
internal abstract class LikelihoodFitter(ModelForm form) : ModelFitter
{
    public override bool UsesIntervals => IntervalHazards is not null;

    /// <summary>What the family gives for deaths within intervals; null if it has no likelihood for them.</summary>
    protected virtual IntervalHazardSource? IntervalHazards => null;

    /// <summary>The likelihood of the cohort's outcomes, of whatever kind they are.</summary>
    public Likelihood Likelihood(Cohort cohort, RunContext run) => cohort.Outcomes.HasIntervals && IntervalHazards is { } hazards
        ? new IntervalLikelihood(rows => ExactLikelihood(rows, run), hazards, form.Terms.Covariates, cohort, run)
        : ExactLikelihood(cohort, run);

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run) =>
        Solve(cohort, maximiser, start, form.Blocks, run);

    /// <summary>Maximises the likelihood plus the penalties of these blocks, which may be the form's own with more penalties.</summary>
    public Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, IEnumerable<ParameterBlock> blocks, RunContext run)
    {
        // A sample would have too few rows in each cluster to say much of a random effect.
        bool hasClusters = form.Terms.DiagonalEffect is not null;
        var onSample = hasClusters || start is not null ? null : SolveSample(cohort, run);
        start ??= onSample?.Solution.Maximum.Parameters;
        var likelihood = Likelihood(cohort, run);
        double[] safe = likelihood.Start();

        // Terms that are not collinear in a sample are not collinear in the cohort.
        var sample = onSample is { } found && !found.Solution.Omitted.Contains(true) ? found.Sample : null;
        var crossProducts = (sample is null ? likelihood : Likelihood(sample, run)).CrossProducts();
        maximiser = Collinearity.Prepare(maximiser, form.Terms, crossProducts, safe.Length, likelihood.Uninformed());
        bool[] held = maximiser.Held!;
        double[] WithoutHeld(double[] values) => [.. values.Select((value, j) => held[j] ? 0 : value)];

        Solution SolutionAt(Maximum maximum) =>
            new(form, maximum, held, rows => Likelihood(cohort.Take(rows), run.Inner).RowScores(maximum.Parameters))
            {
                Statistics = maximum.Failure is null ? likelihood.Statistics(maximum.Parameters) : [],
            };

        Func<double[], Evaluation> evaluate = hasClusters ? new ClusteredLikelihood(form, cohort, run).Evaluate : likelihood.Evaluate;
        var penalised = new PenalisedLikelihood(evaluate, blocks);
        if (form.Terms.Penalised.Length == 0)
        {
            var near = onSample is not null && likelihood.Rough is { } rough
                ? Approach(new(rough, blocks), maximiser, WithoutHeld(start!), run)
                : null;
            start = near?.Parameters ?? start;
            var settings = form.Terms.Constant < 0 ? maximiser : ForCohort(maximiser, cohort);
            var reached = penalised.Maximise(settings, WithoutHeld(start ?? safe), start is null ? null : WithoutHeld(safe));
            return SolutionAt(reached with { Iterations = reached.Iterations + (near?.Iterations ?? 0) });
        }
        return new SmoothingFitter(form, cohort, maximiser).Solve(
            penalised.Evaluate, WithoutHeld(start ?? safe), WithoutHeld(safe), maximum => SolutionAt(penalised.WithoutPenalties(maximum)));
    }

    /// <summary>The family's likelihood, with each death at its exit.</summary>
    protected abstract Likelihood ExactLikelihood(Cohort cohort, RunContext run);

    /// <summary>Brings a start so near that one exact evaluation is usually enough. Null if that fails.</summary>
    private static Maximum? Approach(PenalisedLikelihood rough, Maximiser maximiser, double[] start, RunContext run)
    {
        // The last step is still taken. The more parameters there are, the less it gains, and the more a second exact evaluation costs.
        var settings = maximiser with
        {
            Tolerance = 500.0 / (start.Length * start.Length),
            MostIterations = Math.Min(maximiser.MostIterations, 8),
            Trace = (_, _) => run.Cancellation.ThrowIfCancellationRequested(),
        };
        var near = rough.Maximise(settings, start, safeStart: null);
        return near.Failure is null ? near : null;
    }
}
