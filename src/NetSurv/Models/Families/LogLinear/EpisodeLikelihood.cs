using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A likelihood that is a sum over episodes. They are made as they are needed, and never stored.</summary>
internal abstract class EpisodeLikelihood(ModelTerms terms, DesignRows design, RunContext run, bool binomial = false) : Likelihood
{
    protected ModelTerms Terms => terms;

    protected DesignRows Design => design;

    protected RunContext Run => run;

    /// <summary>How many rows or cells the episodes come from.</summary>
    protected abstract int Count { get; }

    /// <summary>The part of the log likelihood that is free of the parameters.</summary>
    protected virtual double Constant => 0;

    public override Evaluation Evaluate(double[] parameters) => Total(parameters);

    public override Symmetric CrossProducts() => Total(null).Information;

    public override double[] RowScores(double[] parameters)
    {
        var scores = new double[design.Count * terms.Count];
        new EpisodeKernel(terms, design, binomial).Sum(parameters, scores, kernel => Give(0, Count, kernel), scoresByRow: true);
        return scores;
    }

    protected abstract void Give(int start, int end, EpisodeKernel kernel);

    private Evaluation Total(double[]? parameters)
    {
        int n = terms.Count;
        double[] sums = run.SumBlocks(
            Count, n * n + n + 1, RowBlocks.Size(Count), () => new EpisodeKernel(terms, design, binomial), (start, end, block, kernel) =>
            kernel.Sum(parameters, block, _ => Give(start, end, kernel)));
        return new(sums[^1] + Constant, sums[(n * n)..^1], Symmetric.FromLower(n, sums));
    }
}
