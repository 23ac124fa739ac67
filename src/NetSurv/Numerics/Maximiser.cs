namespace NetSurv.Numerics;

/// <summary>Where a maximisation ended.</summary>
/// <param name="Parameters">The estimates.</param>
/// <param name="Value">The log likelihood there.</param>
/// <param name="Covariance">The inverse information, with zeros for parameters that were held.</param>
/// <param name="Iterations">The Newton steps taken.</param>
/// <param name="Failure">Why it did not converge; null if it did.</param>
/// <param name="Unbounded">Parameters that were still running off to infinity when the likelihood had stopped rising.</param>
internal sealed record Maximum(double[] Parameters, double Value, Symmetric Covariance, int Iterations, string? Failure, bool[] Unbounded);

/// <summary>The one maximiser: Newton's method with step halving, and eigenvalues flipped where the information is indefinite.</summary>
internal sealed record Maximiser
{
    public const int DefaultIterations = 200;
    public const double DefaultTolerance = 1e-10;

    /// <summary>A step with a greater scaled gradient is never negligible, however short it seems.</summary>
    private const double NegligibleGradient = 1e-3;

    private const int MostHalvings = 50;
    private const int MostStalledSteps = 3;

    public int MostIterations { get; init; } = DefaultIterations;

    /// <summary>The convergence tolerance, for the scaled gradient score' information^-1 score.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>Parameters that stay at their starting values.</summary>
    public bool[]? Held { get; init; }

    /// <summary>Each parameter's sum of squares in the design, which turns its step into a change in the linear predictor.</summary>
    public double[]? Sizes { get; init; }

    /// <summary>How far a step moves the linear predictor, as a root mean square or for one level; null if that is not known.</summary>
    public Func<double[], double>? LengthOf { get; init; }

    /// <summary>A limit on that length keeps a wild step from landing on a distant plateau.</summary>
    public double LongestStep { get; init; } = 5;

    /// <summary>
    /// A step shorter than this also ends the search. It is still taken, which leaves the estimates an error of about its square. The
    /// covariance is that from before it, and has a relative error of about its length.
    /// </summary>
    public double NegligibleLength { get; init; }

    /// <summary>Is told each iteration's number and log likelihood.</summary>
    public Action<int, double>? Trace { get; init; }

    /// <summary>Maximises from start. If the likelihood cannot be computed there, first moves it towards safeStart.</summary>
    public Maximum Maximise(Func<double[], Evaluation> evaluate, double[] start, double[]? safeStart = null)
    {
        var (point, current) = FeasibleStart(evaluate, start, safeStart);
        int size = current.Information.Size;
        Maximum Failed(int iterations, string why) => new(point, current.Value, new(size), iterations, why, new bool[size]);

        if (!current.IsFeasible)
            return Failed(0, "the likelihood cannot be computed at the starting values");

        int[] free = [.. Enumerable.Range(0, size).Where(j => Held?[j] != true)];
        var previousChange = new double[size];
        double limitFactor = 1;
        int stalledSteps = 0;
        for (int iteration = 0; ; iteration++)
        {
            Trace?.Invoke(iteration, current.Value);
            var step = new NewtonStep(current, free);
            if (step.IsConcave && (step.ScaledGradient < Tolerance || IsNegligible(step)))
            {
                var covariance = step.Covariance();
                double value = current.Value + step.ScaledGradient / 2;
                bool[] unbounded = Unbounded(step.Change, previousChange, covariance);
                return new(Move(point, step.Change, 1), value, covariance, iteration, null, unbounded);
            }
            if (iteration >= MostIterations)
                return Failed(iteration, $"the estimates were still changing after {Words.Count(iteration, "iteration")}");

            double allowedShare = Math.Min(1, limitFactor * StepLimit(step.Change));
            var trial = Search(evaluate, point, step.Change, allowedShare, current.Value);
            stalledSteps = trial is { IsNegligible: true } ? stalledSteps + 1 : 0;
            if (trial is null || stalledSteps == MostStalledSteps)
                return Failed(iteration, "no step increases the likelihood, but the convergence criterion is not met");

            point = trial.Point;
            current = trial.Evaluation;
            previousChange = step.Change;

            // While limited steps keep succeeding whole, the limit gives way: the maximum may really be far off.
            bool onlyLimitShortened = allowedShare < 1 && trial.Share == allowedShare;
            limitFactor = onlyLimitShortened ? 2 * limitFactor : Math.Max(1, limitFactor / 2);
        }
    }

    /// <summary>The multiple of a step that may be taken.</summary>
    public double StepLimit(double[] step) => LengthOf is null ? double.PositiveInfinity : LongestStep / LengthOf(step);

    /// <summary>
    /// Which parameters are going to infinity. Near a true maximum the steps shrink quadratically; on the way to infinity they keep
    /// their length. The contrast of two levels that both go there stands still, but it has a huge variance.
    /// </summary>
    public bool[] Unbounded(double[] step, double[] previousStep, Symmetric covariance)
    {
        double SizeOf(int j) => Sizes?[j] ?? 1;
        bool IsRunning(int j) => step[j] * step[j] * SizeOf(j) > 1e-2 && Math.Abs(step[j]) > 0.25 * Math.Abs(previousStep[j]);
        bool HasHugeVariance(int j) => covariance[j, j] * SizeOf(j) > 0.1 / Tolerance;

        // With a loose tolerance the last steps are long anyway, so they tell nothing.
        var parameters = Enumerable.Range(0, covariance.Size);
        if (Tolerance > 1e-6 || !parameters.Any(IsRunning))
            return new bool[covariance.Size];
        return [.. parameters.Select(j => IsRunning(j) || HasHugeVariance(j))];
    }

    private static (double[] Point, Evaluation Evaluation) FeasibleStart(
        Func<double[], Evaluation> evaluate, double[] start, double[]? safeStart)
    {
        double[] point = start;
        var evaluation = evaluate(point);
        foreach (double share in (ReadOnlySpan<double>)[0.05, 0.2, 0.8, 1])
        {
            if (evaluation.IsFeasible || safeStart is null)
                break;
            point = [.. start.Zip(safeStart, (given, safe) => given + share * (safe - given))];
            evaluation = evaluate(point);
        }
        return (point, evaluation);
    }

    private bool IsNegligible(NewtonStep step) =>
        NegligibleLength > 0 && step.ScaledGradient < NegligibleGradient && LengthOf?.Invoke(step.Change) < NegligibleLength;

    /// <summary>Halves a step until the likelihood no longer falls; null if it always does.</summary>
    private static Trial? Search(Func<double[], Evaluation> evaluate, double[] point, double[] change, double share, double value)
    {
        // The last steps gain less than the rounding error of a long sum.
        double leastValue = value - 1e-13 * (1 + Math.Abs(value));
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            double[] next = Move(point, change, share);
            var evaluation = evaluate(next);
            if (evaluation.Value >= leastValue && evaluation.IsFeasible)
                return new(next, evaluation, share, evaluation.Value - value);
            share /= 2;
        }
        return null;
    }

    private static double[] Move(double[] point, double[] change, double share) => [.. point.Zip(change, (x, step) => x + share * step)];

    /// <summary>A point that the search accepted, with the share of the Newton step that led there and the gain in likelihood.</summary>
    private sealed record Trial(double[] Point, Evaluation Evaluation, double Share, double Gain)
    {
        public bool IsNegligible => Share < 1e-6 && Gain < 1e-9;
    }
}
