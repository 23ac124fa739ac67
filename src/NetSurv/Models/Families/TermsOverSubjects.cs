using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A linear predictor for a tile of subjects, at one time after another. It is written as e(t) = shared(t) + the sum over k of a_k b_k(t),
/// where the b_k are the few distinct functions of time that multiply a covariate, b_0 = 1, and a_k is a subject's coefficient of b_k.
/// So the work at each time does not grow with the number of covariates.
/// </summary>
internal sealed class TermsOverSubjects
{
    private readonly Term[] terms;
    private readonly double[] coefficients;
    private readonly TermsOverTime overTime;
    private readonly int[] withCovariate;
    private readonly int[] withoutCovariate;

    /// <summary>A term for each of b_1, b_2 and so on, and for each term with a covariate, the k of its function.</summary>
    private readonly Term[] functions;
    private readonly int[] functionOf;

    /// <summary>The subjects' a_k, and the sums over times of weight x b_k(t) that <see cref="AddMoments"/> has gathered.</summary>
    private readonly Tile ownCoefficients;
    private readonly Tile moments;

    private readonly double[] sharedGradient;
    private double[] shared = [];

    /// <summary>b_k at each time, time after time.</summary>
    private double[] functionValues = [];
    private Tile design = new(1, 0);

    public TermsOverSubjects(ModelTerms model, double[] coefficients)
    {
        this.coefficients = coefficients;
        terms = model.Terms;
        overTime = new(model, coefficients);
        withCovariate = model.Where(term => term.HasCovariate);
        withoutCovariate = model.Where(term => !term.HasCovariate);
        (functions, functionOf) = model.TimeFunctions(term => term.IsTimeDependentEffect);
        ownCoefficients = new(1 + functions.Length, 0);
        moments = new(1 + functions.Length, 0);
        sharedGradient = new double[terms.Length];
    }

    /// <summary>The subjects in the tile.</summary>
    public int Count => design.Count;

    /// <summary>Sets the points on the model's time axis.</summary>
    public void SetPoints(ReadOnlySpan<double> x)
    {
        overTime.SetPoints(x);
        shared = new double[x.Length];
        functionValues = new double[x.Length * moments.Columns];
        for (int point = 0; point < x.Length; point++)
        {
            foreach (int j in withoutCovariate)
                shared[point] += coefficients[j] * overTime.TimeFunction(terms[j], point);
            functionValues[point * moments.Columns] = 1;
            for (int k = 1; k < moments.Columns; k++)
                functionValues[point * moments.Columns + k] = overTime.TimeFunction(functions[k - 1], point);
        }
    }

    /// <summary>Takes the subjects' covariates, with the offset in the last column. The tile is read until the next call.</summary>
    public void SetSubjects(Tile covariates)
    {
        design = covariates;
        ownCoefficients.Resize(design.Count);
        moments.Resize(design.Count);
        for (int k = 0; k < moments.Columns; k++)
        {
            ownCoefficients[k].Clear();
            moments[k].Clear();
        }
        design[design.Columns - 1].CopyTo(ownCoefficients[0]);
        foreach (int j in withCovariate)
            Lanes.AddScaled(ownCoefficients.Lanes(functionOf[j]), coefficients[j], design.Lanes(terms[j].Covariate));
    }

    public void Values(int point, Span<Lane> into)
    {
        into.Fill(new(shared[point]));
        Lanes.AddCombination(into, FunctionsAt(point), ownCoefficients);
    }

    /// <summary>The chain rule: fills the gradient columns of a curve that has a row for each subject.</summary>
    public void Gradient(int point, ReadOnlySpan<Lane> byPredictor, Tile curve)
    {
        for (int j = 0; j < terms.Length; j++)
        {
            var target = curve.Lanes(1 + j);
            Lanes.Scale(target, overTime.TimeFunction(terms[j], point), byPredictor);
            if (terms[j].HasCovariate)
                Lanes.Multiply(target, target, design.Lanes(terms[j].Covariate));
        }
    }

    /// <summary>Gathers the sum over the subjects of weight x the predictor's gradient, without touching their covariates.</summary>
    public void AddMoments(int point, ReadOnlySpan<Lane> weights)
    {
        var values = FunctionsAt(point);
        for (int k = 0; k < values.Length; k++)
            Lanes.AddScaled(moments.Lanes(k), values[k], weights);
        double total = Lanes.Sum(weights);
        foreach (int j in withoutCovariate)
            sharedGradient[j] += total * overTime.TimeFunction(terms[j], point);
    }

    /// <summary>Multiplies what has been gathered by the covariates, adds it to a row of a curve's gradient, and starts afresh.</summary>
    public void FlushMoments(Tile curve, int row)
    {
        foreach (int j in withCovariate)
            curve.At(1 + j, row) += Lanes.Dot(moments.Lanes(functionOf[j]), design.Lanes(terms[j].Covariate));
        foreach (int j in withoutCovariate)
            curve.At(1 + j, row) += sharedGradient[j];
        for (int k = 0; k < moments.Columns; k++)
            moments[k].Clear();
        Array.Clear(sharedGradient);
    }

    private ReadOnlySpan<double> FunctionsAt(int point) => functionValues.AsSpan(point * moments.Columns, moments.Columns);
}
