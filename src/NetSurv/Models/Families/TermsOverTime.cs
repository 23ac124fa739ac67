using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A linear predictor for one person at many times. The bases are evaluated once for all people.</summary>
internal sealed class TermsOverTime
{
    private readonly Term[] terms;
    private readonly Basis[] bases;
    private readonly double[] coefficients;
    private readonly int[] starts;
    private readonly Tile values;
    private readonly Tile slopes;

    /// <summary>The terms that are free of time, each with its covariate's column, or -1 for the constant.</summary>
    private readonly (int Term, int Covariate)[] fixedTerms;

    /// <summary>A subject's coefficient of each function of time.</summary>
    private readonly double[] byFunction;

    public TermsOverTime(ModelTerms model, double[] coefficients)
    {
        terms = model.Terms;
        bases = model.Bases;
        this.coefficients = coefficients;
        fixedTerms = [.. model.Where(term => !term.HasTime).Select(j => (j, terms[j].HasCovariate ? terms[j].Covariate : -1))];

        // Column 0 holds the points themselves, and the bases follow it.
        int columns = 1;
        starts = new int[bases.Length];
        for (int b = 0; b < bases.Length; b++)
        {
            starts[b] = columns;
            columns += bases[b].Count;
        }
        values = new(columns, 0);
        slopes = new(columns, 0);
        byFunction = new double[columns];
    }

    public int Count => values.Count;

    /// <summary>Sets the points on the model's time axis.</summary>
    public void SetPoints(ReadOnlySpan<double> x)
    {
        values.Resize(x.Length).Load(0, x);
        slopes.Resize(x.Length);
        for (int b = 0; b < bases.Length; b++)
            bases[b].Evaluate(values.Lanes(0), values, slopes, starts[b]);
    }

    /// <summary>A term's function of time at the points.</summary>
    public Span<Lane> TimeFunction(Term term) => values.Lanes(starts[term.Basis] + term.Column);

    /// <summary>The same at one point. It is 1 for a term that is free of time.</summary>
    public double TimeFunction(Term term, int point) => term.HasTime ? values.At(starts[term.Basis] + term.Column, point) : 1;

    /// <summary>The part of the predictor that is free of time, offset included.</summary>
    public double Fixed(double[] covariates)
    {
        double sum = covariates[^1];
        foreach (var (term, covariate) in fixedTerms)
            sum += coefficients[term] * (covariate < 0 ? 1 : covariates[covariate]);
        return sum;
    }

    public void Values(double[] covariates, Span<Lane> into) => Sum(values, Fixed(covariates), covariates, into);

    /// <summary>The part of the predictor that involves time.</summary>
    public void TimePart(double[] covariates, Span<Lane> into) => Sum(values, 0, covariates, into);

    public void Slopes(double[] covariates, Span<Lane> into) => Sum(slopes, 0, covariates, into);

    /// <summary>The chain rule: fills a curve's gradient, given its derivatives in the predictor and in the predictor's slope.</summary>
    public void Gradient(double[] covariates, ReadOnlySpan<Lane> byValue, ReadOnlySpan<Lane> bySlope, Tile curve)
    {
        for (int j = 0; j < terms.Length && curve.Columns > 1; j++)
        {
            var term = terms[j];
            double factor = Factor(term, covariates);
            var target = curve.Lanes(1 + j);
            if (!term.HasTime || factor == 0)
            {
                Lanes.Scale(target, factor, byValue);
                continue;
            }
            Lanes.Multiply(target, byValue, TimeFunction(term));
            if (!bySlope.IsEmpty)
                Lanes.AddProduct(target, bySlope, slopes.Lanes(starts[term.Basis] + term.Column));
            if (factor != 1)
                Lanes.Scale(target, factor, target);
        }
    }

    /// <summary>The predictor and its slope as curves.</summary>
    public void Predictor(double[] covariates, Tile predictor, Tile? slope)
    {
        var units = new Tile(2, Count);
        units[1].Fill(1);
        Reset(predictor);
        Values(covariates, predictor.Lanes(0));
        Gradient(covariates, units.Lanes(1), [], predictor);
        if (slope is null)
            return;
        Reset(slope);
        Slopes(covariates, slope.Lanes(0));
        Gradient(covariates, units.Lanes(0), units.Lanes(1), slope);
    }

    public static double Factor(Term term, double[] covariates) => term.HasCovariate ? covariates[term.Covariate] : 1;

    private void Reset(Tile curve)
    {
        curve.Resize(Count);
        for (int column = 0; column < curve.Columns; column++)
            curve[column].Clear();
    }

    private void Sum(Tile functions, double constant, double[] covariates, Span<Lane> into)
    {
        // Many terms share a function of time, so their coefficients are summed first.
        Array.Clear(byFunction);
        for (int j = 0; j < terms.Length; j++)
        {
            if (terms[j].HasTime)
                byFunction[starts[terms[j].Basis] + terms[j].Column] += coefficients[j] * Factor(terms[j], covariates);
        }
        into.Fill(new(constant));
        for (int column = 0; column < byFunction.Length; column++)
        {
            if (byFunction[column] != 0)
                Lanes.AddScaled(into, byFunction[column], functions.Lanes(column));
        }
    }
}
