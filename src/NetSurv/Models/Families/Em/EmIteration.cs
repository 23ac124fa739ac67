using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Finds the EM method's fixed point: the coefficients at which the Cox score is zero, when the deaths count by the probabilities that
/// those same coefficients give. Smoothing leaves no likelihood that each step raises, so there is no line search. A step is Newton's with
/// the observed information, corrected by Anderson's (1965) mixing of the last few steps for how the baseline moves with the coefficients.
/// </summary>
internal sealed class EmIteration(PartialLikelihood likelihood, CauseStep causes, Maximiser settings)
{
    private const int Memory = 5;

    private readonly int[] free = [.. Enumerable.Range(0, settings.Held!.Length).Where(j => !settings.Held![j])];
    private readonly List<(double[] Point, double[] Score)> history = [];

    /// <summary>Leaves the likelihood and the causes standing at the estimates.</summary>
    public Maximum Run(double[] point)
    {
        int size = point.Length;
        double[] previous = new double[size];
        for (int iteration = 0; ; iteration++)
        {
            likelihood.SetParameters(point);
            bool isSettled = causes.Run();
            var current = likelihood.Sum(lessMissing: true);
            settings.Trace?.Invoke(iteration, current.Value);
            Maximum Failed(string why) => new(point, current.Value, new(size), iteration, why, new bool[size]);

            if (!current.IsFeasible)
                return Failed("the coefficients diverged until the likelihood could not be computed");
            if (!likelihood.Shares.AsSpan().ContainsAnyExcept(0))
                return Failed("it finds no excess deaths");

            // Far from the fixed point the observed information may be indefinite. The complete information then gives EM's own step.
            var observed = new Cholesky(current.Information.Select(free));
            var factor = observed.IsPositiveDefinite ? observed : new Cholesky(likelihood.Sum().Information.Select(free));
            double[] score = current.Score.Gather(free);
            double[] plain = Spread(factor.Solve(score), size);
            if (isSettled && Dot(plain, current.Score) < settings.Tolerance)
            {
                if (!observed.IsPositiveDefinite)
                    return Failed("the data hold too little information on the excess hazard for standard errors");
                var covariance = observed.Inverse().Spread(free, size);
                return new(point, current.Value, covariance, iteration, null, settings.Unbounded(plain, previous, covariance));
            }
            if (iteration >= settings.MostIterations)
                return Failed($"the estimates were still changing after {Words.Count(iteration, "iteration")}");

            double[] step = Spread(Mix(point.Gather(free), score, factor), size);
            if (!(Dot(step, current.Score) > 0))
            {
                history.RemoveRange(0, history.Count - 1);
                step = plain;
            }
            double length = Math.Min(1, settings.StepLimit(step));
            point = [.. point.Zip(step, (x, change) => x + length * change)];
            previous = plain;
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static double[] Less(double[] a, double[] b, double times = 1) => [.. a.Zip(b, (x, y) => x - times * y)];

    /// <summary>The step from the combination of recent points whose score is least, in the metric of the information.</summary>
    private double[] Mix(double[] point, double[] score, Cholesky factor)
    {
        var recent = history.TakeLast(Math.Min(Memory, free.Length)).Reverse().ToList();
        history.Add((point, score));
        double[][] changes = [.. recent.Select(old => factor.SolveLower(Less(score, old.Score)))];
        var products = Symmetric.FromLower(changes.Length, [.. changes.SelectMany(a => changes.Select(b => Dot(a, b)))]);
        double[] scaledScore = factor.SolveLower(score);
        double[] shares = new Cholesky(products, 1e-4).Solve([.. changes.Select(change => Dot(change, scaledScore))]);

        // The step goes to the mixed point, and from there by Newton's rule on the score that is left.
        double[] scoreLeft = score;
        var step = new double[free.Length];
        foreach (var (old, share) in recent.Zip(shares))
        {
            scoreLeft = Less(scoreLeft, Less(score, old.Score), share);
            step = Less(step, Less(point, old.Point), share);
        }
        return [.. step.Zip(factor.Solve(scoreLeft), (mixing, newton) => mixing + newton)];
    }

    private double[] Spread(double[] values, int size)
    {
        var all = new double[size];
        for (int i = 0; i < free.Length; i++)
            all[free[i]] = values[i];
        return all;
    }
}
