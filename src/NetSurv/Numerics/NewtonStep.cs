namespace NetSurv.Numerics;

/// <summary>The step information^-1 score from one point. Where the information is indefinite, its eigenvalues are flipped first.</summary>
internal sealed class NewtonStep
{
    private readonly InformationFactor factor;

    /// <summary>Only the parameters at the positions in <paramref name="free"/> move, and those of any border.</summary>
    public NewtonStep(Evaluation evaluation, int[] free)
    {
        factor = new(evaluation.Information, evaluation.Border, free);
        Change = factor.Solve(evaluation.Score);
        for (int j = 0; j < Change.Length; j++)
            ScaledGradient += Change[j] * evaluation.Score[j];
    }

    /// <summary>The change in each parameter.</summary>
    public double[] Change { get; }

    /// <summary>score' information^-1 score. A quadratic likelihood would gain half of this from the step.</summary>
    public double ScaledGradient { get; }

    /// <summary>Whether the information is positive definite, as it is at a maximum.</summary>
    public bool IsConcave => factor.IsPositiveDefinite;

    /// <summary>The inverse information without its border, with zeros for the parameters that do not move.</summary>
    public Symmetric Covariance() => factor.Inverse().First;
}
