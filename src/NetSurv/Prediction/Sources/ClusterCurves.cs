using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// A family's curves under a diagonal random effect. The cluster's effect is already in the subject's offset, so this adds only one column
/// of the gradient: the derivative in that effect, which is the derivative in the constant.
/// </summary>
internal sealed class ClusterCurves(CurveEvaluator inner, ModelTerms terms, int ownParameters) : CurveEvaluator
{
    private readonly int clusterColumn = terms.Covariates.Start(terms.DiagonalEffect!.Variable);
    private readonly int constant = terms.Constant;
    private readonly int[] ofTypicalCluster = [.. Enumerable.Range(0, ownParameters)];
    private readonly Dictionary<int, int[]> ofClusters = [];
    private readonly Tile first = new(1 + ownParameters, 0);
    private readonly Tile second = new(1 + ownParameters, 0);

    public override void SetTimes(ReadOnlySpan<double> times) => inner.SetTimes(times);

    public override int[] ParametersOf(in Subject subject)
    {
        int number = (int)subject.Covariates[clusterColumn];
        if (number == 0)
            return ofTypicalCluster;
        if (ofClusters.TryGetValue(number, out int[]? known))
            return known;
        int[] parameters = [.. ofTypicalCluster, ownParameters + number - 1];
        ofClusters[number] = parameters;
        return parameters;
    }

    public override void Hazards(in Subject subject, Tile cumulativeHazard, Tile? hazard)
    {
        if (cumulativeHazard.Columns <= first.Columns)
        {
            inner.Hazards(subject, cumulativeHazard, hazard);
            return;
        }
        inner.Hazards(subject, first, hazard is null ? null : second);
        Widen(first, cumulativeHazard);
        Widen(second, hazard);
    }

    public override void Predictor(in Subject subject, Tile predictor, Tile? slope)
    {
        if (predictor.Columns <= first.Columns)
        {
            inner.Predictor(subject, predictor, slope);
            return;
        }
        inner.Predictor(subject, first, slope is null ? null : second);
        Widen(first, predictor);
        Widen(second, slope);
    }

    private void Widen(Tile own, Tile? wider)
    {
        if (wider is null)
            return;
        wider.Resize(own.Count);
        for (int column = 0; column < own.Columns; column++)
            own[column].CopyTo(wider[column]);
        own[1 + constant].CopyTo(wider[own.Columns]);
    }
}
