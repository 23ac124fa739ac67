namespace NetSurv.Numerics;

/// <summary>The step information^-1 score from one point. Where the information is indefinite, its eigenvalues are flipped first.</summary>
internal sealed class NewtonStep
{
    private readonly Cholesky factor;
    private readonly int[] free;

    /// <summary>Only the parameters at the positions in <paramref name="free"/> move.</summary>
    public NewtonStep(Evaluation evaluation, int[] free)
    {
        this.free = free;
        var information = evaluation.Information.Select(free);
        double[] score = evaluation.Score.Gather(free);
        factor = new(information);
        double[] direction = factor.IsPositiveDefinite ? factor.Solve(score) : information.SolveWithFlippedEigenvalues(score);

        Change = new double[evaluation.Score.Length];
        for (int i = 0; i < free.Length; i++)
        {
            Change[free[i]] = direction[i];
            ScaledGradient += direction[i] * score[i];
        }
    }

    /// <summary>The change in each parameter.</summary>
    public double[] Change { get; }

    /// <summary>score' information^-1 score. A quadratic likelihood would gain half of this from the step.</summary>
    public double ScaledGradient { get; }

    /// <summary>Whether the information is positive definite, as it is at a maximum.</summary>
    public bool IsConcave => factor.IsPositiveDefinite;

    /// <summary>The inverse information, with zeros for the parameters that do not move.</summary>
    public Symmetric Covariance() => factor.Inverse().Spread(free, Change.Length);
}
