using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Chooses the weights of a model's penalties by Laplace-approximate marginal likelihood (Wood, Pya and Säfken 2016).
/// Each round maximises the <see cref="WorkingCriterion"/>, refits the coefficients at the weights that it proposes, and keeps them if
/// the true criterion has risen. Near the end the working criterion gets the true gradient, so the search ends at the true maximum.
/// An excess hazard's likelihood is not concave, so where the data say little I + S can become singular, and the criterion infinite.
/// The search keeps away from such weights: see <see cref="SmoothingProblem.IsRegular"/>.
/// </summary>
internal sealed class SmoothingSearch(SmoothingProblem problem)
{
    private const int MostRounds = 60;

    /// <summary>A trial that needs more iterations than this is too far from the last fit.</summary>
    private const int MostTrialIterations = 30;

    /// <summary>The search has converged when a round promises to raise the criterion by less than this.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>While a round promises more than this, the change in the information is not worth its passes over the rows.</summary>
    private const double RoughGain = 1;

    /// <summary>The convergence tolerance of the coefficients during the search.</summary>
    private const double InnerTolerance = 1e-8;

    /// <summary>Keeps the search's own information positive where a weight has gone to infinity and no longer matters.</summary>
    private const double LeastDamping = 1e-8;

    /// <summary>Damping grows with each proposal that fails. Past this, the search has come to the edge of the regular weights.</summary>
    private const double MostDamping = 50;

    /// <summary>A search that does not settle starts again this far below the middling log weights.</summary>
    private static readonly double[] Loosenings = [3, 6];

    private static readonly Maximiser WeightMaximiser = new()
    {
        Tolerance = 1e-6,
        MostIterations = 30,
        LengthOf = step => step.Max(Math.Abs),
        LongestStep = 3,
    };

    /// <summary>Whether the search ended at a maximum of the criterion, and not merely at the best weights that it could use.</summary>
    public bool HasSettled { get; private set; }

    public WeightedFit Run(double[] start)
    {
        double[] point = problem.Evaluate(start).IsFeasible ? start : problem.SafeStart;
        var likelihood = problem.Evaluate(point);
        double[] middling = [.. problem.Penalties.Select(penalty => MiddlingLogWeight(penalty, likelihood))];
        var first = FirstFit(middling, point);
        if (first.HasFailed)
            return first;

        // A stiff fit that misses the data can be irregular, and so bar the way to a regular maximum at looser weights.
        var best = Climb(first);
        foreach (double loosening in Loosenings.TakeWhile(_ => !best.HasSettled))
        {
            double[] looser = [.. middling.Select(logWeight => logWeight - loosening)];
            var restart = problem.Fit(looser, best.Fit.Point, InnerTolerance, iterations: 2 * MostTrialIterations);
            if (!IsUsable(restart))
                continue;
            var other = Climb(restart);
            if (other.IsBetterThan(best))
                best = other;
        }
        HasSettled = best.HasSettled;
        return best.Fit;
    }

    private Summit Climb(WeightedFit fit)
    {
        double[]? correction = null;
        bool isNearEnd = false;
        double damping = LeastDamping;
        for (int round = 0; round < MostRounds && damping < MostDamping; round++)
        {
            var working = problem.WorkingCriterionAt(fit);
            var proposal = isNearEnd ? null : Propose(working, fit.LogWeights, correction: null, damping);
            if (proposal is null || proposal.Gain < RoughGain)
            {
                isNearEnd = true;
                correction ??= GradientCorrection(fit);
                proposal = Propose(working, fit.LogWeights, correction, damping);
            }

            bool hasSettled = proposal.Gain < LeastGain;
            var trial = Try(proposal, working, fit, hasSettled ? 0 : InnerTolerance);
            if (hasSettled)
                return new(trial ?? problem.Fit(fit.LogWeights, fit.Point), HasSettled: true);
            if (trial?.Criterion > fit.Criterion)
            {
                fit = trial;
                correction = null;
                damping = damping > 0.01 ? damping / 4 : LeastDamping;
            }
            else
            {
                isNearEnd = true;
                damping = Math.Max(0.05, 5 * damping);
            }
        }
        return new(problem.Fit(fit.LogWeights, fit.Point), HasSettled: false);
    }

    /// <summary>The fit at the proposed weights; null if it fails or is not regular.</summary>
    private WeightedFit? Try(Proposal proposal, WorkingCriterion working, WeightedFit last, double tolerance)
    {
        var penalties = problem.At(proposal.LogWeights);
        if (!problem.IsRegular(penalties, last.Likelihood))
            return null;
        var trial = problem.Fit(proposal.LogWeights, working.Parameters(penalties), tolerance, last.Point, MostTrialIterations);
        return IsUsable(trial) ? trial : null;
    }

    private bool IsUsable(WeightedFit fit) => !fit.HasFailed && problem.IsRegular(fit.Penalties, fit.Likelihood);

    /// <summary>A fit at middling weights. If that fails, stiffer ones are tried, since a straight line needs the least data.</summary>
    private WeightedFit FirstFit(double[] logWeights, double[] point)
    {
        var fit = problem.Fit(logWeights, point, InnerTolerance);
        for (int attempt = 1; attempt <= 3 && !IsUsable(fit); attempt++)
            fit = problem.Fit([.. logWeights.Select(logWeight => logWeight + 4 * attempt)], problem.SafeStart, InnerTolerance);
        return fit;
    }

    /// <summary>The log weight at which a typical coefficient's penalty equals its information.</summary>
    private static double MiddlingLogWeight(PlacedPenalty penalty, Evaluation likelihood)
    {
        int own = likelihood.Information.Size;
        double InformationOf(int j) => Math.Abs(j < own ? likelihood.Information[j, j] : likelihood.Border!.Diagonal[j - own]);

        var logRatios = penalty.Diagonal.Select((entry, i) => Math.Log(InformationOf(penalty.Start + i) / entry));
        return logRatios.Where(double.IsFinite).DefaultIfEmpty(0).Average();
    }

    /// <summary>
    /// Maximises the working criterion, plus correction x tanh(change) and less damping x change^2 / 2 for each log weight.
    /// The tanh has the right slope at the start and levels off, as the coefficients do when a weight goes to zero or infinity.
    /// </summary>
    private static Proposal Propose(WorkingCriterion working, double[] logWeights, double[]? correction, double damping)
    {
        Evaluation Adjusted(double[] trial)
        {
            var sum = working.Evaluate(trial);
            for (int k = 0; k < trial.Length; k++)
            {
                double change = trial[k] - logWeights[k];
                double tanh = Math.Tanh(change);
                double slope = (correction?[k] ?? 0) * (1 - tanh * tanh);
                double value = (correction?[k] ?? 0) * tanh - damping * change * change / 2;
                sum = sum.Plus(new(value, [slope - damping * change], new(1, [2 * slope * tanh + damping])), k);
            }
            return sum;
        }

        // A proposal need not have converged: the true criterion judges it.
        var best = WeightMaximiser.Maximise(Adjusted, logWeights);
        double gain = best.Value - working.ValueAt(logWeights);
        return gain > 0 ? new(best.Parameters, gain) : new(logWeights, 0);
    }

    /// <summary>
    /// What the working criterion's gradient lacks: the change in -ln det(I + S) / 2 as I follows the coefficients, which move by
    /// -V S_k b for a unit of log weight k. A finite difference gives it for any family, at one evaluation a weight.
    /// </summary>
    private double[] GradientCorrection(WeightedFit fit)
    {
        const double Step = 1e-3;
        var factor = fit.Penalties.Factor(fit.Likelihood, problem.Free);

        double Correction(double[] penalty)
        {
            double[] pull = Lanes.Product(penalty, fit.Maximum.Parameters);
            double[] change = factor.Solve(pull);

            // The coefficients no longer follow a weight that has gone to infinity.
            if (Lanes.Dot(change, pull) < 1e-4 * LeastGain * problem.Dispersion && change.Max(Math.Abs) < LeastGain)
                return 0;
            double[] moved = [.. fit.Point];
            Lanes.AddScaled(moved, -Step, change);
            double slope = (fit.Penalties.Factor(problem.Evaluate(moved), problem.Free).LogDeterminant - factor.LogDeterminant) / Step;
            return double.IsFinite(slope) ? -slope / 2 : 0;
        }

        return [.. fit.Penalties.Parts.Select(Correction)];
    }

    /// <summary>Where one search ended.</summary>
    private sealed record Summit(WeightedFit Fit, bool HasSettled)
    {
        /// <summary>The criterion is inflated near the edge of the regular weights, so a small gain there means nothing.</summary>
        private const double ClearGain = 5;

        public bool IsBetterThan(Summit other) => Fit.Criterion > other.Fit.Criterion + (HasSettled ? 0 : ClearGain);
    }

    /// <summary>New log weights, and the gain that the working criterion promises for them.</summary>
    private sealed record Proposal(double[] LogWeights, double Gain);
}
