using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>A cure model's curves. A time may be infinite: survival is then the cure fraction.</summary>
internal sealed class CureCurves(CureModelForm form, double[] parameters) : CurveEvaluator
{
    private const int LogTime = 0, InverseTime = 1;

    private readonly Tile times = new(InverseTime + 1, 0);
    private readonly Tile cumulatives = new(Jet.FirstOrderColumns, 0);
    private readonly Tile hazards = new(Jet.FirstOrderColumns, 0);
    private readonly double[] predictors = new double[form.Predictors.Length];

    public override void SetTimes(ReadOnlySpan<double> given)
    {
        times.Resize(given.Length).Load(LogTime, given);
        cumulatives.Resize(given.Length);
        hazards.Resize(given.Length);
        for (int i = 0; i < times.Width; i++)
        {
            Lane time = times.Lanes(LogTime)[i];
            times.Lanes(InverseTime)[i] = Lane.One / time;
            times.Lanes(LogTime)[i] = Vector.Min(Vector.Log(time), new(WeibullCure.LogOfForever));
        }
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        SetPredictors(subject.Covariates);
        var model = form.At(new(predictors[CureModelForm.Pi]), new(predictors[CureModelForm.Lambda]), new(predictors[CureModelForm.Gamma]));
        for (int i = 0; i < times.Width; i++)
        {
            var (cumulative, timesHazard) = model.At(times.Lanes(LogTime)[i]);
            cumulative.Store(cumulatives, i);
            if (hazard is not null)
                (timesHazard * times.Lanes(InverseTime)[i]).Store(hazards, i);
        }
        Spread(cumulatives, subject.Covariates, cumulativeHazard);
        if (hazard is not null)
            Spread(hazards, subject.Covariates, hazard);
    }

    /// <summary>The predictor of the cure fraction, on the scale of its link. It does not change with time.</summary>
    public override void Predictor(in Subject subject, Tile predictor, Tile? slope)
    {
        SetPredictors(subject.Covariates);
        predictor.Resize(times.Count)[0].Fill(predictors[CureModelForm.Pi]);
        for (int j = 0; j < predictor.Columns - 1; j++)
            predictor[1 + j].Fill(form.PredictorOf[j] == CureModelForm.Pi ? ValueOfTerm(j, subject.Covariates) : 0);
        for (int column = 0; column < slope?.Columns; column++)
            slope.Resize(times.Count)[column].Clear();
    }

    private double ValueOfTerm(int j, double[] covariates) =>
        form.Terms.Terms[j].IsConstant ? 1 : covariates[form.Terms.Terms[j].Covariate];

    private void SetPredictors(double[] covariates)
    {
        Array.Clear(predictors);
        predictors[CureModelForm.Pi] = covariates[^1];
        for (int j = 0; j < parameters.Length; j++)
            predictors[form.PredictorOf[j]] += parameters[j] * ValueOfTerm(j, covariates);
    }

    /// <summary>Turns derivatives in the three predictors into derivatives in the parameters.</summary>
    private void Spread(Tile jets, double[] covariates, Tile curve)
    {
        jets.Lanes(0).CopyTo(curve.Resize(times.Count).Lanes(0));
        for (int j = 0; j < curve.Columns - 1; j++)
            Lanes.Scale(curve.Lanes(1 + j), ValueOfTerm(j, covariates), jets.Lanes(Jet.FirstColumn(form.PredictorOf[j])));
    }
}
