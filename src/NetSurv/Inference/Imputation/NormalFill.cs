using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// A number, or its logarithm, is normal around a linear predictor. The parameters are the coefficients and then the standard deviation.
/// They are drawn from their exact posterior: sigma^2 = RSS / chi-squared(n - p), and the coefficients with covariance sigma^2 (X'X)^-1.
/// </summary>
internal sealed class NormalFill(string column, ModelTerms terms, bool ofLogarithm) : FillModel(column, terms)
{
    /// <summary>The fresh values that a missing cell chooses among in each cycle.</summary>
    private const int Proposals = 10;

    public override string[] Statistics => ofLogarithm ? ["mean of the logarithm", "SD of the logarithm"] : ["mean", "SD"];

    public override (double[] Estimates, double[] Draw) Fit(Table completed, double[]? start, RandomStream random, RunContext run)
    {
        var design = Terms.Covariates.Bind(completed);
        double[] response = Transformed(completed[Column].Values);
        var factor = new Cholesky(TermTile.CrossProducts(Terms, design, null, null, run), 1e-11);
        double[] estimates = factor.Solve(ProductsWith(design, response));

        double[] fitted = Predict(design, estimates);
        double squares = 0;
        for (int row = 0; row < fitted.Length; row++)
            squares += (response[row] - fitted[row]) * (response[row] - fitted[row]);
        double sd = Math.Sqrt(squares / random.ChiSquared(fitted.Length - factor.Skipped.Count(skipped => !skipped)));

        // With X'X = L L' and z standard normal, (X'X)^-1 L z has the covariance (X'X)^-1.
        double[] change = factor.Solve(factor.Multiply([.. estimates.Select(_ => random.Gaussian())]));
        return (estimates, [.. estimates.Zip(change, (estimate, step) => estimate + sd * step), sd]);
    }

    /// <summary>
    /// The present value, and fresh draws from the normal distribution, all with equal weight. Choosing among them in proportion to the
    /// likelihood of survival leaves the exact conditional distribution unchanged, however few the draws (Tjelmeland 2004).
    /// </summary>
    public override IEnumerable<Candidates> Propose(Table rows, double[] parameters, RandomStream random)
    {
        double[] means = Predict(Terms.Covariates.Bind(rows), parameters);
        var equal = new double[means.Length];
        yield return new(rows[Column].Values, equal);
        for (int proposal = 0; proposal < Proposals; proposal++)
        {
            double[] draws = Array.ConvertAll(means, mean => mean + parameters[^1] * random.Gaussian());
            yield return new(ofLogarithm ? Array.ConvertAll(draws, Math.Exp) : draws, equal);
        }
    }

    public override double[] Summarise(double[] values)
    {
        double[] modelled = Transformed(values);
        double mean = modelled.Average();
        return [mean, Math.Sqrt(modelled.Average(value => (value - mean) * (value - mean)))];
    }

    private double[] Transformed(double[] values) => ofLogarithm ? Array.ConvertAll(values, value => Math.Log(value)) : values;

    /// <summary>X'y.</summary>
    private double[] ProductsWith(DesignRows design, double[] response)
    {
        var products = new double[Terms.Count];
        var tile = new TermTile(Terms);
        var work = new Tile(1);
        foreach (var rows in new RowTiles(0, design.Count))
        {
            tile.Fill(design, rows, null);
            work.Resize(rows.Length).GatherWeights(0, response, rows);
            for (int j = 0; j < products.Length; j++)
                products[j] += Lanes.Dot(work.Lanes(0), tile.Values.Lanes(tile.Columns[j]));
        }
        return products;
    }
}
