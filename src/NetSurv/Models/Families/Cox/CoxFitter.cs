using NetSurv.Cohorts;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Maximises the partial likelihood, and then estimates the baselines.</summary>
internal sealed class CoxFitter(CoxForm form) : SemiparametricFitter(form)
{
    private readonly CoxForm form = form;

    public override string Advice =>
        "Merge small levels, use fewer terms or wider ⟦Breaks⟧, and look for a covariate that predicts the order of deaths perfectly. " +
            "⟦Trace⟧ " +
        "shows the iterations.";

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        start ??= StartFromSample(cohort, run);
        var likelihood = new PartialLikelihood(form, cohort, run);
        start = Moderate(start, likelihood.Design.Ranges) ?? new double[form.Terms.Count];
        var first = likelihood.Evaluate(start);
        maximiser = Prepare(ForCohort(maximiser, cohort), likelihood, first.Information);
        bool[] held = maximiser.Held!;
        double[] free = [.. start.Select((value, j) => held[j] ? 0 : value)];
        var maximum = maximiser.Maximise(point => point.SequenceEqual(start) ? first : likelihood.Evaluate(point), free);
        if (maximum.Failure is not null)
            return new(form, maximum, held, _ => []);

        likelihood.SetParameters(maximum.Parameters);
        var sets = likelihood.Sets;
        int width = form.Columns.Length;

        // The baseline's variance is that of independent people, and takes a column of the gradients for each stratum and interval.
        bool known = form.Strata.Count * (long)form.IntervalCount <= Limits.Parameters && cohort.Options.SamplingWeights is null
            && cohort.HasIndependentDeaths();
        double[] atRisk = sets.AtRisk(), deaths = new double[atRisk.Length], variances = new double[atRisk.Length];
        var means = new float[known ? checked(atRisk.Length * width) : 0];
        likelihood.Visit((time, in tied, inSet, dying) =>
        {
            deaths[time] = tied.Deaths;
            variances[time] = tied.Square / likelihood.Totals[time] / likelihood.Totals[time];
            for (int c = 0; c < width && known; c++)
                means[time * width + c] = (float)(tied.IsTied ? tied.SumOfScaledMeans(inSet[c], dying[c]) / tied.Inverse : inSet[c]);
        });
        return Solved(likelihood, maximum, held, cohort.Count, (_, times) => new()
        {
            Times = Part(sets.Times, times),
            AtRisk = Part(atRisk, times),
            Deaths = Part(deaths, times),
            Jumps = Part(likelihood.Jumps, times),
            Variances = known ? Part(variances, times) : null,
            Means = known ? Part(means, times, width) : null,
        });
    }
}
