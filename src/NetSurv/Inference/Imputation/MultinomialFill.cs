using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// A factor's levels have probabilities in proportion to exp(x b_k), where b is zero for the first level. A weak normal prior keeps the
/// coefficients finite where a level never occurs with some value of a predictor.
/// </summary>
internal sealed class MultinomialFill : FillModel
{
    /// <summary>The prior standard deviation of a log odds ratio: between an indicator's values, or over two SD of another term.</summary>
    private const double PriorSd = 5;

    private readonly double[] levels;

    /// <summary>The prior precision of each term's coefficients.</summary>
    private readonly double[] precisions;
    private readonly Maximiser maximiser;

    /// <summary>The levels are the column's stored values. The table shows how widely each predictor varies.</summary>
    public MultinomialFill(Column column, double[] levels, ModelTerms terms, Table completed, RunContext run)
        : base(column.Name, terms)
    {
        this.levels = levels;
        Statistics = [.. levels.Select(column.Display)];
        var products = TermTile.CrossProducts(terms, terms.Covariates.Bind(completed), null, null, run);
        double[] spreads = [.. Enumerable.Range(0, terms.Count).Select(j => Spread(products, j, terms.Constant))];
        precisions = [.. spreads.Select(spread => spread * spread / (PriorSd * PriorSd))];
        bool[] held = [.. spreads.Select((spread, j) => spread == 0 && j != terms.Constant)];
        maximiser = new() { Tolerance = Chain.Tolerance, Held = [.. levels.Skip(1).SelectMany(_ => held)] };
    }

    public override string[] Statistics { get; }

    public override (double[] Estimates, double[] Draw) Fit(Table completed, double[]? start, RandomStream random, RunContext run)
    {
        var likelihood = new MultinomialKernel(Terms, Terms.Covariates.Bind(completed), completed[Column].Values, levels);
        Evaluation Posterior(double[] parameters) => WithPrior(likelihood.Evaluate(parameters, run), parameters);

        var maximum = maximiser.Maximise(Posterior, start ?? new double[(levels.Length - 1) * Terms.Count]);
        if (maximum.Failure is { } failure)
        {
            throw new ConvergenceException(
                $"The model of {Mention.Column(Column)} in ⟦Fill⟧ did not converge: {failure}. Use fewer predictors, or merge rare levels.",
                maximum.Iterations);
        }
        return (maximum.Parameters, ParameterDraw.From(maximum, parameters => Posterior(parameters).Value, random));
    }

    public override IEnumerable<Candidates> Propose(Table rows, double[] parameters, RandomStream random)
    {
        var design = Terms.Covariates.Bind(rows);
        double[][] coefficients = [new double[Terms.Count], .. parameters.Chunk(Terms.Count)];
        return levels.Select((level, k) => new Candidates([.. Enumerable.Repeat(level, rows.RowCount)], Predict(design, coefficients[k])));
    }

    /// <summary>The percentage in each level.</summary>
    public override double[] Summarise(double[] values) =>
        [.. levels.Select(level => 100.0 * values.AsSpan().Count(level) / values.Length)];

    /// <summary>1 for an indicator, twice the standard deviation for any other term, and 0 for one that does not vary.</summary>
    private static double Spread(Symmetric products, int term, int constant)
    {
        double mean = products[term, constant] / products[constant, constant];
        double meanSquare = products[term, term] / products[constant, constant];
        double variance = meanSquare - mean * mean;
        if (variance <= 1e-12 * meanSquare)
            return 0;
        return meanSquare == mean ? 1 : 2 * Math.Sqrt(variance);
    }

    private Evaluation WithPrior(Evaluation likelihood, double[] parameters)
    {
        double value = likelihood.Value;
        for (int j = 0; j < parameters.Length; j++)
        {
            double precision = precisions[j % Terms.Count];
            value -= precision * parameters[j] * parameters[j] / 2;
            likelihood.Score[j] -= precision * parameters[j];
            likelihood.Information[j, j] += precision;
        }
        return new(value, likelihood.Score, likelihood.Information);
    }
}
