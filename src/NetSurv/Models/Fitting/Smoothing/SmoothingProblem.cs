using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The coefficients that are best for some weights.</summary>
/// <param name="Penalties">The penalties at those weights.</param>
/// <param name="Maximum">The maximum of the penalised likelihood.</param>
/// <param name="Point">The last point that was evaluated, which is one negligible step from the maximum.</param>
/// <param name="Likelihood">The log likelihood there, without the smoothing penalties.</param>
/// <param name="Criterion">The Laplace approximation to the log marginal likelihood of the weights; NaN if the fit failed.</param>
internal sealed record WeightedFit(WeightedPenalties Penalties, Maximum Maximum, double[] Point, Evaluation Likelihood, double Criterion)
{
    public double[] LogWeights => Penalties.LogWeights;

    public bool HasFailed => Maximum.Failure is not null;
}

/// <summary>A log likelihood with penalties whose weights are to be chosen. It finds the coefficients for any given weights.</summary>
/// <param name="evaluate">The log likelihood.</param>
/// <param name="penalties">The penalties, without weights.</param>
/// <param name="maximiser">Knows which parameters are held.</param>
/// <param name="safeStart">Parameters at which the likelihood can always be computed.</param>
/// <param name="dispersion">
/// The mean sampling weight, or 1. The likelihood is divided by it, so that the units of those weights do not change the smoothness.
/// </param>
internal sealed class SmoothingProblem(
    Func<double[], Evaluation> evaluate, PlacedPenalty[] penalties, Maximiser maximiser, double[] safeStart, double dispersion)
{
    private double[]? lastPoint;
    private Evaluation? lastEvaluation;

    public PlacedPenalty[] Penalties => penalties;

    public double Dispersion => dispersion;

    public double[] SafeStart => safeStart;

    /// <summary>The family's own parameters that are not held.</summary>
    public int[] Free { get; } = [.. maximiser.Held!.Index().Where(held => !held.Item).Select(held => held.Index)];

    /// <summary>The Newton steps of all fits so far.</summary>
    public int Iterations { get; private set; }

    /// <summary>Whether the fits' iterations are shown.</summary>
    public bool IsTraced { get; set; } = true;

    public WeightedPenalties At(double[] logWeights) => new(penalties, logWeights, safeStart.Length);

    /// <summary>The log likelihood. The last one is kept, since one fit often starts where another has just been.</summary>
    public Evaluation Evaluate(double[] parameters)
    {
        if (!ReferenceEquals(parameters, lastPoint))
        {
            lastEvaluation = evaluate(parameters);
            lastPoint = parameters;
        }
        return lastEvaluation!;
    }

    /// <summary>
    /// Whether the Laplace approximation can be trusted: negative information cancels less than half of the penalty in every direction.
    /// A diagonal random effect keeps its whole penalty here, so that one odd cluster among thousands does not decide.
    /// </summary>
    public bool IsRegular(WeightedPenalties weighted, Evaluation likelihood) =>
        weighted.Factor(likelihood, Free, shareOfOwn: 0.5).IsPositiveDefinite;

    /// <summary>Fits with the maximiser's own tolerance and iterations, or with a looser tolerance or fewer iterations.</summary>
    public WeightedFit Fit(
        double[] logWeights, double[] start, double tolerance = 0, double[]? fallback = null, int iterations = int.MaxValue)
    {
        var weighted = At(logWeights);
        int earlier = Iterations;
        var own = maximiser with
        {
            Tolerance = Math.Max(maximiser.Tolerance, tolerance * dispersion),
            MostIterations = Math.Min(maximiser.MostIterations, iterations),
            Trace = IsTraced ? (iteration, value) => maximiser.Trace?.Invoke(earlier + iteration, value) : null,
        };
        var maximum = own.Maximise(parameters => weighted.SubtractFrom(Evaluate(parameters), parameters), start, fallback ?? safeStart);
        Iterations += maximum.Iterations + 1;

        double criterion = maximum.Failure is null
            ? maximum.Value / dispersion + (weighted.LogDeterminant - weighted.Factor(lastEvaluation!, Free).LogDeterminant) / 2
            : double.NaN;
        return new(weighted, maximum, lastPoint!, lastEvaluation!, criterion);
    }

    public WorkingCriterion WorkingCriterionAt(WeightedFit fit) => new(this, fit.Point, fit.Likelihood);
}
