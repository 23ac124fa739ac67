using System.Globalization;

namespace NetSurv.Prediction;

/// <summary>What is predicted, in words: "Difference in average relative survival".</summary>
internal static class PredictionLabel
{
    public static string Of(Request request)
    {
        var options = request.Options;
        var (relative, excess) = request.Model.IsExcess ? ("relative ", "excess ") : ("", "");
        string label = string.Format(CultureInfo.InvariantCulture, request.Rules.Label, relative, excess);
        if (options.Reference is not null)
            label = "reference-adjusted " + label;
        if (options.Average)
            label = (request.Standard is null ? "average " : "standardised ") + label;
        label = options.Contrast switch
        {
            Contrast.Ratio when options.Quantity is Quantity.Hazard or Quantity.AllCauseHazard => $"{label} ratio",
            Contrast.Ratio => $"ratio of {label}",
            Contrast.Difference => $"difference in {label}",
            Contrast.Fraction => $"attributable fraction of {label}",
            _ => label,
        };
        if (options.Uncured)
            label += " of the uncured";
        if (options.Given > 0)
            label += $", given survival to {Words.Number(options.Given.Value)} {(options.Given == 1 ? "year" : "years")}";
        bool isRate = options.Quantity is Quantity.Hazard or Quantity.AllCauseHazard or Quantity.Density && !request.IsRelative;
        if (options.Per is { } per)
            label += $" per {Words.Count(per)}{(isRate ? " person-years" : "")}";
        return Words.Capitalised(label);
    }
}
