using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>
/// Looks for subjects whose survival is gone at once. On log time a hazard is a power of time near zero, and a time-dependent effect
/// can make that power -1 or less for some covariates. The hazard then has no finite integral.
/// </summary>
internal sealed class VanishingSurvival(Request request)
{
    /// <summary>A time, as a share of follow-up, by which no sound model has lost half of anyone's survival.</summary>
    private const double AtOnce = 1e-7;

    private readonly double[] times = [AtOnce * request.Model.State.Data.LastExit];
    private bool isFound;

    public static bool Concerns(Request request)
    {
        bool restsOnSurvival = !request.Rules.Has(Needs.Instant) || request.Options.Average;
        return restsOnSurvival
            && request.Options.Given is null or 0
            && request.Models.Any(model => model.Form is LogHazardForm { LogTime: true, FromZero: true });
    }

    public void Scan(CurveSource source, SubjectRows subjects, int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        foreach (var part in source.Parts)
        {
            var curves = part.Bind(subjects, withGradients: false)();
            for (int row = 0; row < count && !isFound; row++)
            {
                curves.MoveTo(order, row);
                isFound = curves.CumulativeHazard(times)[0] > Math.Log(2);
            }
        }
    }

    public Note? ToNote() => isFound
        ? Note.Warning(
            Code.Extrapolation,
            "For some of these covariates the fitted hazard rises so fast towards time zero that survival is lost at once. Do not rely " +
            "on this prediction: refit the model with simpler time-dependent effects, or on time in place of log time.")
        : null;
}
