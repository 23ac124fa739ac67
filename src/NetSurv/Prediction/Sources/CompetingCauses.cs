using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// One model for each cause, whose hazards add up to the hazard from all causes. The first is the cause of interest. Their likelihoods
/// share no parameter, so the parameters are those of each model in turn, and their covariances are independent blocks.
/// </summary>
internal sealed class CompetingCauses(IReadOnlyList<Model> models) : HazardSource
{
    private readonly ModelSource[] causes = [.. models.Select(model => new ModelSource(model))];

    public override IEnumerable<Model> Fits => models;

    public override IEnumerable<Note> Notes => models.Any(model => model.CohortOptions.Cluster is not null)
        ? [Note.Of(
            Code.Method,
            "The delta method takes the causes' models as independent, which clusters need not be. ⟦Bootstrap⟧ allows for that.")]
        : [];

    public override CurveTraits Traits { get; } = new() { OnCumulativeScale = models.Any(model => model.Form.Traits.OnCumulativeScale) };

    public override double[] Kinks => field ??= [.. causes.SelectMany(cause => cause.Kinks).Distinct().Order()];

    public override IParameterCovariance Covariance => Blocks;

    private BlockCovariance Blocks => field ??= new([.. causes.Select(cause => cause.Covariance)]);

    public override Func<SubjectCurves> Bind(SubjectRows rows, bool withGradients)
    {
        var makers = Array.ConvertAll(causes, cause => cause.Bind(rows, withGradients));
        int[] starts = withGradients ? Blocks.Starts : new int[causes.Length];
        return () => new CompetingCurves(this, rows, Array.ConvertAll(makers, create => create()), starts);
    }
}
