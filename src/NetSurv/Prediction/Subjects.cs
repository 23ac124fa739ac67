using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>A table's rows as one model sees them.</summary>
/// <param name="Model">A single model, never an average.</param>
/// <param name="Design">The rows' covariates.</param>
/// <param name="Population">Their places in the life table, where the prediction needs that.</param>
/// <param name="FollowUp">Their own entries, exits and deaths, where the prediction needs those.</param>
/// <param name="Covariance">The covariance that goes with the gradients; null if no gradients are wanted.</param>
internal sealed record Subjects(Model Model, DesignRows Design, PopulationLink? Population, Cohort? FollowUp, Symmetric? Covariance)
{
    /// <summary>The columns of a curve: the value, and one for each parameter.</summary>
    public int Columns => 1 + (Covariance?.Size ?? 0);

    public CurveTraits Traits { get; } = Model.Form.Traits;

    public double[] Kinks => field ??= Model.Form.Kinks;

    public HazardUse Use { get; init; }

    /// <summary>Each row's cause of death: 1, 0, or NaN where it is unknown.</summary>
    public double[]? KnownCauses { get; init; }
}
