using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A Cox model's terms and baselines.</summary>
internal sealed record CoxForm(ModelTerms Terms, Ties Ties, Strata Strata) : SemiparametricForm(Terms, Ties, Strata)
{
    internal override string Family => "cox";

    internal override string LikelihoodKind => $"partial, {Description}";

    internal override string LikelihoodName => "Log partial likelihood";

    internal override CurveTraits Traits => new()
    {
        IsStep = true,
        HasHazard = false,
        Strata = Strata.Variables,
        DeltaMethod = HasVariances ? DeltaMethod.OneTime : DeltaMethod.RatiosOnly,
    };

    internal override string Advice =>
        "Merge small levels, use fewer terms or wider ⟦Breaks⟧, and look for a covariate that tells exactly who dies first. ⟦Trace⟧ " +
        "shows the iterations.";

    private bool HasVariances => Baselines is [{ Variances: not null }, ..];

    public override string Title(bool excess) => $"Cox proportional hazards model, {Description}";

    public override Cohort Restrict(Cohort cohort) => cohort.Options.HasExpectedMortality ? cohort.AllCause() : cohort;

    public override Solution Solve(Cohort cohort, Maximiser maximiser, double[]? start, RunContext run)
    {
        start ??= StartFromSample(cohort, run);
        var likelihood = new PartialLikelihood(this, cohort, run);
        start = Moderate(start, likelihood.Design.Ranges) ?? new double[Terms.Count];
        var first = likelihood.Evaluate(start);
        maximiser = Prepare(maximiser, likelihood, first.Information);
        bool[] held = maximiser.Held!;
        double[] free = [.. start.Select((value, j) => held[j] ? 0 : value)];
        var maximum = maximiser.Maximise(point => point.SequenceEqual(start) ? first : likelihood.Evaluate(point), free);
        if (maximum.Failure is not null)
            return new(this, maximum, held, _ => []);

        likelihood.SetParameters(maximum.Parameters);
        var sets = likelihood.Sets;
        int width = Columns.Length;

        // The baseline's variance is that of independent people, and takes a column of the gradients for each stratum and interval.
        bool known = Strata.Count * (long)IntervalCount <= Limits.Parameters && cohort.Options.SamplingWeights is null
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

    /// <summary>
    /// Each stratum's baseline in each interval is one more parameter, of variance 1 and independent of the coefficients.
    /// </summary>
    public override Symmetric CurveCovariance(Symmetric covariance)
    {
        int size = covariance.Size + (HasVariances ? Strata.Count * IntervalCount : 0);
        var extended = covariance.Spread([.. Enumerable.Range(0, covariance.Size)], size);
        for (int j = covariance.Size; j < size; j++)
            extended[j, j] = 1;
        return extended;
    }
}
