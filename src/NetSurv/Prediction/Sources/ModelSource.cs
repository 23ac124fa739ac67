using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>One fit of any family.</summary>
internal sealed class ModelSource(Model model) : HazardSource
{
    public Model Model => model;

    public override IEnumerable<Model> Fits => [model];

    public override CurveTraits Traits { get; } = model.Form.Traits;

    public override double[] Kinks => field ??= model.Form.Kinks;

    public override double[] Jumps => model.Form.Jumps;

    public override IParameterCovariance Covariance => field ??= model.Form.Terms.DiagonalEffect is { } clusters
        ? new BorderedCovariance(model.Covariance, clusters.Slopes, clusters.Noise)
        : new DenseCovariance(model.Form.CurveCovariance(model.Covariance));

    /// <summary>The positions of all the parameters.</summary>
    public int[] AllParameters => field ??= [.. Enumerable.Range(0, Covariance.Size)];

    /// <summary>The family's curves, for one thread.</summary>
    public CurveEvaluator CreateEvaluator()
    {
        var curves = model.Form.Curves(model.State.Coefficients);
        return model.Form.Terms.DiagonalEffect is null ? curves : new ClusterCurves(curves, model.Form.Terms, model.Covariance.Size);
    }

    public override Func<SubjectCurves> Bind(SubjectRows rows, bool withGradients)
    {
        var design = model.Form.Terms.Covariates.Bind(rows.Table, rows.CountsAsZero);
        return () => new ModelCurves(this, rows, design, withGradients);
    }
}
