using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>A value that each missing cell might take, with the logarithm of its weight before survival is taken into account.</summary>
internal sealed record Candidates(double[] Values, double[] LogWeights);

/// <summary>
/// The distribution of an incomplete column given its predictors. One model serves all the copies, so it holds no estimates.
/// </summary>
internal abstract class FillModel(string column, ModelTerms terms)
{
    protected string Column => column;

    protected ModelTerms Terms => terms;

    /// <summary>The names of the numbers that <see cref="Summarise"/> gives.</summary>
    public abstract string[] Statistics { get; }

    /// <summary>Fits the model to completed data, starting from earlier estimates if there are any, and draws its parameters.</summary>
    public abstract (double[] Estimates, double[] Draw) Fit(Table completed, double[]? start, RandomStream random, RunContext run);

    /// <summary>What the rows of the table might have in this column, under drawn parameters.</summary>
    public abstract IEnumerable<Candidates> Propose(Table rows, double[] parameters, RandomStream random);

    /// <summary>A few numbers that describe some values of the column, by which the cycles are watched.</summary>
    public abstract double[] Summarise(double[] values);

    /// <summary>Each row's linear predictor.</summary>
    protected double[] Predict(DesignRows design, double[] coefficients)
    {
        var predictions = new double[design.Count];
        var tile = new TermTile(terms);
        var work = new Tile(1);
        foreach (var rows in new RowTiles(0, design.Count))
        {
            tile.Fill(design, rows, null);
            tile.Predictor(coefficients, work.Resize(rows.Length).Lanes(0));
            work[0][..rows.Length].CopyTo(predictions.AsSpan(rows[0]));
        }
        return predictions;
    }
}
