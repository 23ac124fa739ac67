using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A log likelihood plus the penalties of a model's parameter blocks.</summary>
internal sealed class PenalisedLikelihood(Func<double[], Evaluation> likelihood, IEnumerable<ParameterBlock> blocks)
{
    private readonly (ParameterBlock Block, Penalty Penalty)[] penalties =
        [.. blocks.SelectMany(block => block.Penalties.Select(penalty => (block, penalty)))];

    public Evaluation Evaluate(double[] parameters)
    {
        var total = likelihood(parameters);
        foreach (var (block, penalty) in penalties)
            total = total.Plus(penalty.Evaluate(parameters[block.Range]), block.Start);
        return total;
    }

    /// <summary>Maximises the sum. The covariance is the inverse of the sum's information; the value is the likelihood's alone.</summary>
    public Maximum Maximise(Maximiser maximiser, double[] start, double[]? safeStart) =>
        WithoutPenalties(maximiser.Maximise(Evaluate, start, safeStart));

    /// <summary>A maximum of the sum, with the penalties taken out of its value.</summary>
    public Maximum WithoutPenalties(Maximum maximum)
    {
        double added = penalties.Sum(part => part.Penalty.Evaluate(maximum.Parameters[part.Block.Range]).Value);
        return maximum with { Value = maximum.Value - added };
    }
}
