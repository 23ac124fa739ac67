namespace NetSurv.Numerics;

/// <summary>
/// A log likelihood with its score and observed information. The value is not finite where the parameters are impossible.
/// </summary>
internal sealed record Evaluation(double Value, double[] Score, Symmetric Information)
{
    public bool IsFeasible => double.IsFinite(Value) && Score.All(double.IsFinite) && Information.Values.All(double.IsFinite);

    public static Evaluation operator +(Evaluation a, Evaluation b) => new(
        a.Value + b.Value,
        [.. a.Score.Zip(b.Score, (x, y) => x + y)],
        new(a.Information.Size, [.. a.Information.Values.Zip(b.Information.Values, (x, y) => x + y)]));
}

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

    public int MostIterations { get; init; } = DefaultIterations;

    /// <summary>Converged when score' information^-1 score, twice the gain that a step promises, is below this.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>Parameters that stay at their starting values.</summary>
    public bool[]? Held { get; init; }

    /// <summary>Each parameter's sum of squares in the design, which turns its step into a change in the linear predictor.</summary>
    public double[]? Sizes { get; init; }

    /// <summary>The share of a step that may be taken, to keep a wild one from landing on a distant plateau.</summary>
    public Func<double[], double>? StepLimit { get; init; }

    public Action<int, double>? Trace { get; init; }

    /// <summary>Maximises from start. If that is impossible, first moves it towards safeStart.</summary>
    public Maximum Maximise(Func<double[], Evaluation> evaluate, double[] start, double[]? safeStart = null)
    {
        int size = start.Length;
        int[] free = [.. Enumerable.Range(0, size).Where(j => Held?[j] != true)];
        double[] point = start, previousStep = new double[size];
        var current = evaluate(point);
        for (double share = 0.05; !current.IsFeasible && safeStart is not null && share < 4; share *= 4)
            current = evaluate(point = [.. start.Zip(safeStart, (given, safe) => given + Math.Min(share, 1) * (safe - given))]);

        Maximum Failed(int iterations, string why) => new(point, current.Value, new(size), iterations, why, new bool[size]);

        if (!current.IsFeasible)
            return Failed(0, "the likelihood cannot be computed at the starting values");
        double trust = 1;
        int stalled = 0;
        for (int iteration = 0; ; iteration++)
        {
            Trace?.Invoke(iteration, current.Value);
            var information = current.Information.Select(free);
            var factor = new Cholesky(information);
            double[] score = current.Score.Gather(free), step = new double[size];
            double[] direction = factor.IsPositiveDefinite ? factor.Solve(score) : information.SolveWithFlippedEigenvalues(score);
            double promise = 0;
            for (int i = 0; i < free.Length; i++)
                promise += (step[free[i]] = direction[i]) * score[i];

            if (factor.IsPositiveDefinite && promise < Tolerance)
            {
                var covariance = factor.Inverse().Spread(free, size);
                return new(
                    Move(point, step, 1), current.Value + promise / 2, covariance, iteration, null,
                    Unbounded(step, previousStep, covariance));
            }
            if (iteration >= MostIterations)
                return Failed(iteration, $"it was still moving after {Words.Count(iteration, "iteration")}");
            double allowed = Math.Min(1, trust * StepLimit?.Invoke(step) ?? 1);
            if (Search(evaluate, point, step, allowed, current.Value) is not var (next, evaluation, length)
                || (stalled = length < 1e-6 && evaluation.Value - current.Value < 1e-9 ? stalled + 1 : 0) == 3)
            {
                return Failed(iteration, "no step raises the likelihood further, yet this is not a maximum");
            }
            (point, current, previousStep) = (next, evaluation, step);

            // While limited steps keep succeeding whole, the limit gives way: the maximum may really be far off.
            trust = allowed < 1 && length == allowed ? 2 * trust : Math.Max(1, trust / 2);
        }
    }

    /// <summary>
    /// Near a true maximum the steps shrink quadratically; on the way to infinity they keep their length.
    /// A parameter that only contrasts two such cells stands still, but its variance gives it away.
    /// </summary>
    public bool[] Unbounded(double[] step, double[] previousStep, Symmetric covariance)
    {
        bool[] running = [.. step.Select((change, j) =>
            Tolerance <= 1e-6 && change * change * (Sizes?[j] ?? 1) > 1e-2 && Math.Abs(change) > 0.25 * Math.Abs(previousStep[j]))];
        return running.Contains(true)
            ? [.. running.Select((runs, j) => runs || covariance[j, j] * (Sizes?[j] ?? 1) > 0.1 / Tolerance)]
            : running;
    }

    private static (double[], Evaluation, double)? Search(
        Func<double[], Evaluation> evaluate, double[] point, double[] step, double length, double value)
    {
        // The last steps gain less than the rounding error of a long sum.
        double floor = value - 1e-13 * (1 + Math.Abs(value));
        for (int halving = 0; halving < 50; halving++, length /= 2)
        {
            double[] next = Move(point, step, length);
            var trial = evaluate(next);
            if (trial.Value >= floor && trial.IsFeasible)
                return (next, trial, length);
        }
        return null;
    }

    private static double[] Move(double[] point, double[] step, double length) => [.. point.Zip(step, (x, change) => x + length * change)];
}
