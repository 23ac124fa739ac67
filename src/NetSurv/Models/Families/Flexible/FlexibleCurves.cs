using NetSurv.Numerics;
using static NetSurv.Models.ScaleRules;

namespace NetSurv.Models;

/// <summary>The flexible model's curves: H is the scale's function of the predictor e, and h = e' (dH/de) / t.</summary>
internal sealed class FlexibleCurves(FlexibleForm form, double[] parameters) : CurveEvaluator
{
    private const int InverseTime = Columns, Slope = Columns + 1, ByValue = Columns + 2, BySlope = Columns + 3;

    private readonly TermsOverTime terms = new(form.Terms, parameters);
    private readonly ScaleKernel applyScale = form.Rules.Apply;
    private readonly double theta = form.ThetaAt(parameters);
    private readonly Tile work = new(BySlope + 1, 0);

    public override void SetTimes(ReadOnlySpan<double> times)
    {
        work.Resize(times.Length).Load(InverseTime, times);
        for (int i = 0; i < work.Width; i++)
        {
            var time = work.Lanes(InverseTime)[i];
            work.Lanes(Linear)[i] = System.Numerics.Vector.Log(time);
            work.Lanes(InverseTime)[i] = Lane.One / time;
        }
        terms.SetPoints(work[Linear][..times.Length]);
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        terms.Values(subject.Covariates, work.Lanes(Linear));
        applyScale(work, theta);
        work.Lanes(Cumulative).CopyTo(cumulativeHazard.Resize(work.Count).Lanes(0));
        terms.Gradient(subject.Covariates, work.Lanes(First), [], cumulativeHazard);
        ThetaGradient(cumulativeHazard, work.Lanes(First));
        if (hazard is null)
            return;

        terms.Slopes(subject.Covariates, work.Lanes(Slope));
        Lanes.Multiply(work.Lanes(BySlope), work.Lanes(First), work.Lanes(InverseTime));
        Lanes.Multiply(hazard.Resize(work.Count).Lanes(0), work.Lanes(Slope), work.Lanes(BySlope));
        Lanes.Multiply(work.Lanes(ByValue), work.Lanes(Second), work.Lanes(InverseTime));
        Lanes.Multiply(work.Lanes(ByValue), work.Lanes(ByValue), work.Lanes(Slope));
        terms.Gradient(subject.Covariates, work.Lanes(ByValue), work.Lanes(BySlope), hazard);
        ThetaGradient(hazard, work.Lanes(ByValue));
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope) =>
        terms.Predictor(subject.Covariates, predictor, slope);

    /// <summary>An estimated theta is a parameter outside the predictor, which a tile's gradient would leave out.</summary>
    public override TileEvaluator? ForTiles() => form.EstimatesTheta ? null : new FlexibleTiles(form, parameters);

    /// <summary>d/d(ln theta) acts as d/de - 1.</summary>
    private void ThetaGradient(Tile curve, ReadOnlySpan<Lane> byPredictor)
    {
        if (!form.EstimatesTheta || curve.Columns == 1)
            return;
        var target = curve.Lanes(curve.Columns - 1);
        byPredictor.CopyTo(target);
        Lanes.AddScaled(target, -1, curve.Lanes(0));
    }
}
