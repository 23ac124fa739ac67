using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Fits a model that has smooths or random effects, in any family, and writes what was learnt of them into its terms.
/// A model that already has weights keeps them, as it keeps its knots: that is what a bootstrap refit needs.
/// </summary>
internal sealed class SmoothingFitter(ModelForm form, Cohort cohort, Maximiser maximiser)
{
    /// <summary>A smooth is short of knots if the fit keeps more than this share of its roughest component.</summary>
    private const double MostRoughShare = 0.6;

    private readonly ModelTerms terms = form.Terms;
    private readonly int ownParameters = maximiser.Held!.Length;

    /// <summary>Gives the solution its maximum and its fitted form. The starts hold the family's own parameters.</summary>
    public Solution Solve(Func<double[], Evaluation> evaluate, double[] start, double[] safeStart, Func<Maximum, Solution> solutionAt)
    {
        double[] effects = terms.DiagonalEffect is { } diagonal ? terms.ClustersOf(diagonal).Effects : [];
        start = [.. start, .. effects];
        safeStart = [.. safeStart, .. new double[effects.Length]];

        bool hasWeights = terms.Penalised[0].Weights is not null;
        double dispersion = cohort.Options.SamplingWeights is null ? 1 : cohort.Weights!.Average();
        var penalties = PlacedPenalty.Of(hasWeights ? ForRefit() : terms.Penalised, ownParameters);
        var problem = new SmoothingProblem(evaluate, penalties, maximiser, safeStart, dispersion);
        var search = new SmoothingSearch(problem);
        var fit = hasWeights
            ? problem.Fit([.. terms.Penalised.SelectMany(block => block.Weights!).Select(weight => Math.Log(weight))], start)
            : search.Run(start);

        var maximum = fit.Maximum with
        {
            Parameters = fit.Maximum.Parameters[..ownParameters],
            Value = fit.Maximum.Value + fit.Penalties.ValueAt(fit.Maximum.Parameters),
            Iterations = problem.Iterations,
        };
        if (fit.HasFailed)
            return solutionAt(maximum);

        // The fits that follow are for confidence intervals, and no longer lead to the estimates.
        problem.IsTraced = false;
        var covariance = fit.Penalties.Factor(fit.Likelihood, problem.Free).Inverse();
        double[] edfs = EffectiveDf(fit, covariance);
        var blocks = hasWeights ? terms.Penalised : [.. terms.Penalised.Select(block => Learn(block, problem, fit, covariance, edfs))];
        return solutionAt(maximum) with
        {
            Form = form with { Terms = terms.WithClusterEffects(fit.Maximum.Parameters[ownParameters..]) with { Penalised = blocks } },
            PriorScoreVariances = [.. fit.Penalties.Total[..ownParameters].Select(entry => entry * dispersion)],
            Notes = hasWeights ? [] : [.. AboutSearch(search), .. AboutRandomEffects(blocks), .. AboutKnots(blocks, edfs)],
        };
    }

    private static IEnumerable<Note> AboutSearch(SmoothingSearch search)
    {
        if (search.HasSettled)
            yield break;
        yield return Note.Warning(
            Code.UnsettledWeights,
            "The data have too little information on the excess hazard to estimate the smoothing parameters: " +
                "their marginal likelihood has no " +
            "regular maximum. These results are for the best values at which it can be computed. Try fewer smooth terms, a smaller k " +
            "or shorter follow-up, and see whether they change.");
    }

    private static IEnumerable<Note> AboutKnots(PenalisedBlock[] blocks, double[] edfs) =>
        blocks.OfType<Smooth>().SelectMany(smooth => AboutKnots(smooth, edfs));

    private static IEnumerable<Note> AboutRandomEffects(PenalisedBlock[] blocks)
    {
        foreach (var effect in blocks.OfType<RandomEffect>().Select(SmoothSummary.Of))
        {
            if (effect is { Sd: < 0.01, Edf: < 0.01 })
            {
                yield return Note.Of(
                    Code.Method,
                    $"The standard deviation of {effect.Term} is estimated as zero: its clusters differ no more than chance and the " +
                    "other terms explain.");
            }
            if (double.IsNaN(effect.SdInterval().Upper))
            {
                yield return Note.Warning(
                    Code.TooLittleData,
                    $"The clusters of {effect.Term} have too few excess deaths to bound its standard deviation from above. " +
                    "Use larger clusters.");
            }
        }
    }

    private static IEnumerable<Note> AboutKnots(Smooth smooth, double[] edfs)
    {
        foreach (var (margin, penalty) in smooth.Margins.Zip(smooth.Penalties))
        {
            // In a tensor, the margin's roughest column comes once for each column of the other margins.
            double roughest = penalty.Max();
            if (edfs[smooth.Start + Array.IndexOf(penalty, roughest)] <= MostRoughShare || margin.HasKnotAtEachValue)
                continue;
            string orTransform =
                margin.Name == OfTime.Name ? ", or write log(_t) or sqrt(_t) if the hazard changes fastest at the start" : "";
            yield return Note.Warning(
                Code.FewKnots,
                $"{smooth.Name} uses nearly all of its {margin.Knots.Length} knots in {margin.Name}, so the true curve may bend " +
                $"more than it can. Raise k and see whether the fit changes{orTransform}.");
        }
    }

    /// <summary>The diagonal of V I, which is 1 - V S. A parameter that is held has none.</summary>
    private double[] EffectiveDf(WeightedFit fit, BorderedCovariance covariance)
    {
        double[] shrinkage = Lanes.Product(fit.Penalties.Total, covariance.Variances());
        return [.. shrinkage.Select((lost, j) => j < ownParameters && maximiser.Held![j] ? 0 : 1 - lost)];
    }

    private PenalisedBlock Learn(
        PenalisedBlock block, SmoothingProblem problem, WeightedFit fit, BorderedCovariance covariance, double[] edfs)
    {
        int firstWeight = terms.Penalised.TakeWhile(earlier => !ReferenceEquals(earlier, block)).Sum(earlier => earlier.Penalties.Length);
        var learnt = block with
        {
            Weights = [.. fit.LogWeights.Skip(firstWeight).Take(block.Penalties.Length).Select(Math.Exp)],
            Edf = edfs.Skip(PlacedPenalty.StartOf(block, ownParameters)).Take(block.Count).Sum(),
        };
        if (learnt is not RandomEffect effect)
            return learnt;
        effect = effect with { Profile = SdProfile.Of(problem, fit, firstWeight) };
        return effect.IsDiagonal ? effect with { Slopes = covariance.Slopes, Noise = covariance.Noise } : effect;
    }

    /// <summary>
    /// The penalties for a refit. A cluster that a bootstrap sample holds k times has k times its weight, and stands for k clusters with
    /// the same effect, so its penalty counts k times too.
    /// </summary>
    private IEnumerable<PenalisedBlock> ForRefit() => terms.Penalised.Select(block =>
    {
        if (block is not RandomEffect effect)
            return block;
        var clusters = terms.ClustersOf(effect).Group(cohort.Data);
        var copies = new double[effect.Count];
        for (int row = 0; row < cohort.Count; row++)
            copies[clusters.Codes[row]] += cohort.Weight(row) / effect.Observations[clusters.Codes[row]];
        return effect with { Penalties = [[.. copies.Select(count => count > 0 ? count : 1)]] };
    });
}
