using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Estimates the parameters of one <see cref="ModelForm"/>, on any cohort.</summary>
internal abstract class ModelFitter
{
    /// <summary>From this many rows on, the first steps are taken on a sample.</summary>
    private const int LargeCohort = 150_000;

    /// <summary>The loosest at which unbounded terms are still found.</summary>
    private const double SampleTolerance = 1e-6;

    /// <summary>In the linear predictor. It bounds the relative error of a large cohort's standard errors.</summary>
    private const double NegligibleLength = 5e-5;

    /// <summary>What to try when a fit fails for no cause that can be named.</summary>
    public abstract string Advice { get; }

    /// <summary>Whether a death within an interval counts as such. If not, it counts as a death at the midpoint.</summary>
    public virtual bool UsesIntervals => false;

    public abstract Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run);

    /// <summary>Warnings about the fit, after it has converged.</summary>
    public virtual IEnumerable<Note> Diagnose(Cohort cohort, Maximum maximum, RunContext run) => [];

    /// <summary>Causes of a failure that only this family has, each with its remedy, in whole sentences.</summary>
    public virtual IEnumerable<string> CausesOfFailure(Cohort cohort, Maximum maximum) => [];

    /// <summary>
    /// On a large cohort, the pass over the rows that would only confirm convergence is spared, unless a tolerance was asked for.
    /// </summary>
    protected static Maximiser ForCohort(Maximiser maximiser, Cohort cohort) =>
        cohort.Count >= LargeCohort && maximiser.Tolerance == Maximiser.DefaultTolerance
            ? maximiser with { NegligibleLength = NegligibleLength }
            : maximiser;

    /// <summary>The estimates on a sample of a large cohort; null for a small cohort, or if they are not all finite.</summary>
    protected double[]? StartFromSample(Cohort cohort, RunContext run) => SolveSample(cohort, run)?.Solution.Maximum.Parameters;

    /// <summary>The same, with the sample and the whole of its solution.</summary>
    protected (Cohort Sample, Solution Solution)? SolveSample(Cohort cohort, RunContext run)
    {
        if (cohort.Count < LargeCohort)
            return null;
        var sample = cohort.Known.Get("starting sample", () => Sample(cohort));
        if (!sample.Outcomes.HasDeaths)
            return null;
        var solution = SolveRoughly(sample, new() { MostIterations = 30, Tolerance = SampleTolerance }, run with { Progress = null });
        return solution.Maximum.Failure is null && !solution.Maximum.Unbounded.Contains(true) ? (sample, solution) : null;
    }

    /// <summary>A solution that only has to serve as a start, so that a family may spare its checks and its finest integrals.</summary>
    protected virtual Solution SolveRoughly(Cohort sample, Maximiser maximiser, RunContext run) => Solve(sample, maximiser, null, run);

    /// <summary>One row is drawn from each stretch, so that a sorted file gives a fair sample.</summary>
    private static Cohort Sample(Cohort cohort)
    {
        int stretch = cohort.Count / Math.Max(24_000, cohort.Count / 100);
        var random = new RandomStream(0);
        return cohort.Take([.. Enumerable.Range(0, cohort.Count / stretch).Select(i => i * stretch + random.Below(stretch))]);
    }
}

/// <summary>What solving gave.</summary>
/// <param name="Form">The form, with anything else that was estimated, such as a baseline.</param>
/// <param name="Maximum">The estimates.</param>
/// <param name="Omitted">Parameters held at zero because the data say nothing of them.</param>
/// <param name="RowScores">Gives some rows' weighted scores, row after row, for sandwich errors.</param>
internal sealed record Solution(ModelForm Form, Maximum Maximum, bool[] Omitted, Func<int[], double[]> RowScores)
{
    /// <summary>The family's own statistics, such as the deviance, under their names in JSON.</summary>
    public Dictionary<string, double> Statistics { get; init; } = [];

    /// <summary>
    /// What the smoothing penalties add to the variance of each parameter's score, in sandwich errors; null without them.
    /// </summary>
    public double[]? PriorScoreVariances { get; init; }

    /// <summary>What the solving found that a reader must know.</summary>
    public IReadOnlyList<Note> Notes { get; init; } = [];
}
