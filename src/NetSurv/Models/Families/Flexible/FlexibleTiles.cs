using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>The flexible model's cumulative hazards for a tile of subjects: the scale's function of a predictor in ln t.</summary>
internal sealed class FlexibleTiles(FlexibleForm form, double[] parameters) : TileEvaluator(new(form.Terms, parameters))
{
    private readonly ScaleKernel applyScale = form.Rules.Apply;
    private readonly double theta = form.ThetaAt(parameters);
    private readonly Tile work = new(ScaleRules.Columns, 0);

    public override void SetTimes(double[] times) => Terms.SetPoints(Array.ConvertAll(times, Lanes.Log));

    public override TileCumulative At(int time)
    {
        Terms.Values(time, work.Resize(Terms.Count).Lanes(ScaleRules.Linear));
        applyScale(work, theta);
        return new(work.Lanes(ScaleRules.Cumulative), work.Lanes(ScaleRules.First));
    }
}
