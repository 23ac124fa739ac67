using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>What a result's numbers are, and so on what axis they are drawn.</summary>
/// <param name="Label">The quantity in words.</param>
/// <param name="Quantity">The quantity; for a curve without a model, the one that it estimates.</param>
/// <param name="Contrast">How two such values were compared, if they were.</param>
/// <param name="Per">What the numbers have been multiplied by.</param>
internal sealed record Measure(string Label, Quantity Quantity, Contrast? Contrast = null, double? Per = null)
{
    private const double PersonYears = 1000;

    public bool IsSurvival => Quantity is Quantity.Survival or Quantity.AllCauseSurvival or Quantity.ExpectedSurvival;

    public bool IsRate => IsHazard || Quantity is Quantity.Density;

    /// <summary>Whether it changes fastest at the start of follow-up.</summary>
    public bool ChangesEarly => IsRate || Quantity is Quantity.Dxb or Quantity.CauseProbability;

    /// <summary>Rates are drawn per 1,000 person-years, unless they have a unit already.</summary>
    public double Factor => IsRate && Per is null && HasUnit ? PersonYears : 1;

    /// <summary>The value that means no difference, for a contrast.</summary>
    public double[] References => Contrast switch { null => [], Prediction.Contrast.Ratio => [1], _ => [0] };

    /// <summary>A name that fits it and all that may share its axis. Measures with the same one are in the same unit.</summary>
    public string CommonName
    {
        get
        {
            double per = Per ?? Factor;
            string what = IsRate ? $"deaths per {Words.Count(per)} person-years"
                : (IsProbability ? "probability" : IsYears ? "years" : Quantity.ToString()) + (per == 1 ? "" : $" per {Words.Count(per)}");
            return Words.Capitalised(Contrast switch
            {
                null => what,
                Prediction.Contrast.Difference => $"difference in {what}",
                Prediction.Contrast.Ratio => "ratio",
                _ => "attributable fraction",
            });
        }
    }

    private bool IsHazard => Quantity is Quantity.Hazard or Quantity.AllCauseHazard;

    private bool IsYears => Quantity is Quantity.Rmst or Quantity.Centile or Quantity.ExpectedLife or Quantity.LifeLost
        or Quantity.LifeExpectancy or Quantity.TimeLost;

    private bool IsProbability =>
        SpansZeroToOne || Quantity is Quantity.Failure or Quantity.CrudeDisease or Quantity.CrudeOther or Quantity.Incidence;

    private bool SpansZeroToOne => IsSurvival || Quantity is Quantity.Cure or Quantity.CauseProbability;

    private bool HasUnit => Contrast is null or Prediction.Contrast.Difference;

    public static Measure Of(PredictionResult result)
    {
        var options = result.Request.Options;
        return new(result.Label, options.Quantity, options.Contrast, options.Per);
    }

    /// <summary>The title of an axis that several share.</summary>
    public static string NameForAll(Measure[] measures) =>
        measures.All(measure => measure is { IsSurvival: true, Contrast: null, Per: null }) ? "Survival" : measures[0].CommonName;

    /// <summary>The axis of its values. The title is its label with the unit, unless another is given.</summary>
    public Axis ToAxis(string? title = null)
    {
        string unit = Factor > 1 ? $"{(IsHazard && Contrast is null ? ", deaths" : "")} per 1,000 person-years"
            : Quantity is Quantity.Rmst or Quantity.Centile && HasUnit ? " (years)" : "";
        title ??= Label + unit;
        return this switch
        {
            { Contrast: Prediction.Contrast.Ratio } => Axis.Ratio(title),
            { Contrast: not null } => new(title) { TrimsSpikes = IsRate },
            { IsRate: true } => new(title, AxisScale.Log) { TrimsSpikes = true },
            { Quantity: Quantity.Xb or Quantity.Xbnobaseline or Quantity.Dxb or Quantity.Normal } => new(title),
            { SpansZeroToOne: true } => new(title) { Includes = [0, Per ?? 1], Bounds = (-0.2 * (Per ?? 1), 1.2 * (Per ?? 1)) },
            _ => new(title) { Includes = [0] },
        };
    }

    /// <summary>The axis of the times, or of the percentages of a centile, from the first to the last.</summary>
    public Axis TimeAxis(double first, double last) =>
        Quantity == Quantity.Centile ? new("Centile (%)") : ChangesEarly ? TimeGrid.ForRates(first, last) : Axis.Time();

    /// <summary>One of those times or percentages in words; null for a quantity that has none.</summary>
    public string? When(double point) => Quantity switch
    {
        _ when Quantity == Quantity.Cure || double.IsNaN(point) => null,
        Quantity.Centile => $"{Words.Number(point)}%",
        _ => $"{Words.Number(point)} year{(point == 1 ? "" : "s")}",
    };
}
