using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>
/// A function of one block's parameters that the fitter adds to the log likelihood, and then leaves out of what it reports.
/// </summary>
internal abstract class Penalty
{
    /// <summary>What it adds, which is zero or less, with its first derivatives and its negated second derivatives.</summary>
    public abstract Evaluation Evaluate(double[] blockParameters);
}

/// <summary>Consecutive parameters of a model that belong together: the terms of a predictor, a smooth, or a shape parameter.</summary>
/// <param name="Name">What the block is called, such as <c>terms</c>, <c>pi</c> or <c>s(age)</c>.</param>
/// <param name="Start">The position of its first parameter among the model's.</param>
/// <param name="ParameterNames">Its parameters, as the coefficient table names them.</param>
internal sealed record ParameterBlock(string Name, int Start, string[] ParameterNames)
{
    public IReadOnlyList<Penalty> Penalties { get; init; } = [];

    public int Count => ParameterNames.Length;

    /// <summary>Its part of the model's parameters.</summary>
    public Range Range => Start..(Start + Count);

    /// <summary>Blocks that follow each other, from the first parameter on.</summary>
    public static ParameterBlock[] InSequence(params IEnumerable<(string Name, string[] ParameterNames)> parts)
    {
        List<ParameterBlock> blocks = [];
        foreach (var (name, parameterNames) in parts)
            blocks.Add(new(name, blocks.Sum(block => block.Count), parameterNames));
        return [.. blocks];
    }

    /// <summary>The same block with one more penalty.</summary>
    public ParameterBlock With(Penalty penalty) => this with { Penalties = [.. Penalties, penalty] };
}
