using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The marginal likelihood of the weights if the log likelihood were the quadratic that it is at one point. It needs no pass over the
/// rows, so the search can maximise it whole. With H = I + S, V = H^-1, r_k = ln weight k and S_k that weight's part of S:
/// value = l(b) - b' S b / 2 + (ln pdet S - ln det H) / 2, at the b that maximises the first two terms;
/// d/dr_k = (-b' S_k b + tr(S^- S_k) - tr(V S_k)) / 2;
/// d2/dr_k dr_j = [k = j] d/dr_k + b' S_k V S_j b - (tr(S^- S_k S^- S_j) - tr(V S_k V S_j)) / 2.
/// </summary>
/// <param name="problem">The penalties, and the parameters that may move.</param>
/// <param name="point">Where the log likelihood was evaluated.</param>
/// <param name="likelihood">Its value and derivatives there, without the smoothing penalties.</param>
internal sealed class WorkingCriterion(SmoothingProblem problem, double[] point, Evaluation likelihood)
{
    /// <summary>
    /// The score that the quadratic has at zero. Solving from there keeps a huge weight from drowning it in rounding error.
    /// </summary>
    private readonly double[] scoreAtZero = [.. likelihood.InformationTimes(point).Zip(likelihood.Score, (a, b) => a + b)];

    /// <summary>The parameters that maximise the penalised quadratic.</summary>
    public double[] Parameters(WeightedPenalties penalties) => penalties.Factor(likelihood, problem.Free).Solve(scoreAtZero);

    /// <summary>The criterion less the log likelihood at the point; NaN where the penalised quadratic has no maximum.</summary>
    public double ValueAt(double[] logWeights)
    {
        var penalties = problem.At(logWeights);
        var factor = penalties.Factor(likelihood, problem.Free);
        return Value(penalties, factor, factor.Solve(scoreAtZero));
    }

    /// <summary>The same with its derivatives in the log weights.</summary>
    public Evaluation Evaluate(double[] logWeights)
    {
        int count = logWeights.Length;
        var penalties = problem.At(logWeights);
        var factor = penalties.Factor(likelihood, problem.Free);
        if (!factor.IsPositiveDefinite)
            return new(double.NaN, new double[count], new(count));

        double[] parameters = factor.Solve(scoreAtZero);
        var covariance = factor.Inverse();
        double[] variances = covariance.Variances();
        double[][] pulls = [.. penalties.Parts.Select(part => Lanes.Product(part, parameters))];
        double[][] shares = [.. penalties.Parts.Select(part => Shares(part, penalties.Total))];

        var score = new double[count];
        var information = new Symmetric(count);
        for (int k = 0; k < count; k++)
        {
            double edf = shares[k].Sum() - Lanes.Dot(penalties.Parts[k], variances);
            score[k] = (edf - Lanes.Dot(pulls[k], parameters) / problem.Dispersion) / 2;
            double[] moved = factor.Solve(pulls[k]);
            for (int j = 0; j <= k; j++)
            {
                double traces = Lanes.Dot(shares[k], shares[j]) - covariance.TraceOfProducts(penalties.Parts[k], penalties.Parts[j]);
                information[k, j] = traces / 2 - Lanes.Dot(moved, pulls[j]) / problem.Dispersion - (j == k ? score[k] : 0);
            }
        }
        return new(Value(penalties, factor, parameters), score, information);
    }

    /// <summary>The diagonal of S^- S_k.</summary>
    private static double[] Shares(double[] part, double[] total) => [.. part.Zip(total, (own, all) => own > 0 ? own / all : 0)];

    private double Value(WeightedPenalties penalties, InformationFactor factor, double[] parameters)
    {
        double[] change = [.. parameters];
        Lanes.AddScaled(change, -1, point);
        double gain = Lanes.Dot(likelihood.Score, change) - Lanes.Dot(likelihood.InformationTimes(change), change) / 2;
        return (gain - penalties.ValueAt(parameters)) / problem.Dispersion + (penalties.LogDeterminant - factor.LogDeterminant) / 2;
    }
}
