using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A cure model's three predictors for one tile of rows, and the way from derivatives in the predictors to derivatives in the
/// parameters: each is multiplied by its term's column. One for each thread.
/// </summary>
internal sealed class CureTile(CureModelForm form, DesignRows design)
{
    private readonly TermTile terms = new(form.Terms);
    private readonly Tile predictors = new(form.Predictors.Length);
    private readonly Tile scratch = new(form.Predictors.Length);
    private readonly int[] predictorOf = form.PredictorOf;

    /// <summary>Holds a <see cref="Jet"/> for each row, which the caller stores.</summary>
    public Tile Results { get; } = new(Jet.Columns);

    public void Fill(ReadOnlySpan<int> rows, double[] parameters)
    {
        terms.Fill(design, rows, null);
        Results.Resize(rows.Length);
        predictors.Resize(rows.Length);
        terms.Values.Lanes(design.OffsetColumn).CopyTo(predictors.Lanes(CureModelForm.Pi));
        predictors[CureModelForm.Lambda].Clear();
        predictors[CureModelForm.Gamma].Clear();
        for (int j = 0; j < parameters.Length; j++)
            Lanes.AddScaled(predictors.Lanes(predictorOf[j]), parameters[j], Column(j));
    }

    /// <summary>The model for the rows at one position of the tile's vectors.</summary>
    public WeibullCure At(int position) => form.At(
        predictors.Lanes(CureModelForm.Pi)[position],
        predictors.Lanes(CureModelForm.Lambda)[position],
        predictors.Lanes(CureModelForm.Gamma)[position]);

    /// <summary>Each row's derivative of its result in a parameter.</summary>
    public void Derivative(int parameter, Span<Lane> into) =>
        Lanes.Multiply(into, Results.Lanes(Jet.FirstColumn(predictorOf[parameter])), Column(parameter));

    /// <summary>Adds the second derivatives of the results, each times its row's weight, to a lower triangle.</summary>
    public void AddSecondDerivatives(ReadOnlySpan<Lane> weights, double[] lowerTriangle)
    {
        int size = predictorOf.Length;
        scratch.Resize(Results.Count);
        for (int j = 0; j < size; j++)
        {
            for (int other = 0; other <= predictorOf[j]; other++)
            {
                var weighted = scratch.Lanes(other);
                Lanes.Multiply(weighted, weights, Results.Lanes(Jet.SecondColumn(predictorOf[j], other)));
                Lanes.Multiply(weighted, weighted, Column(j));
            }
            for (int k = 0; k <= j; k++)
                lowerTriangle[j * size + k] += Lanes.Dot(scratch.Lanes(predictorOf[k]), Column(k));
        }
    }

    private Span<Lane> Column(int parameter) => terms.Values.Lanes(terms.Columns[parameter]);
}
