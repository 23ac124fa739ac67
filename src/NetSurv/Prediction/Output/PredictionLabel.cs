using System.Globalization;

namespace NetSurv.Prediction;

/// <summary>What is predicted, in words: "Difference in average relative survival".</summary>
internal static class PredictionLabel
{
    public static string Of(Request request)
    {
        var options = request.Options;
        bool isExcess = request.Model.IsExcess;
        string label = string.Format(CultureInfo.InvariantCulture, request.Rules.Label, isExcess ? "relative " : "", isExcess ? "excess " : "");
        if (options.Average)
            label = (request.Standard is null ? "average " : "standardised ") + label;
        label = options.Contrast switch
        {
            Contrast.Ratio when options.Quantity == Quantity.Hazard => $"{label} ratio",
            Contrast.Ratio => $"ratio of {label}",
            Contrast.Difference => $"difference in {label}",
            _ => label,
        };
        if (options.Uncured)
            label += " of the uncured";
        if (options.Given > 0)
            label += $", given survival to {Words.Number(options.Given.Value)} years";
        if (options.Per is { } per)
            label += $" per {Words.Count(per)}{(options.Quantity is Quantity.Hazard or Quantity.Density ? " person-years" : "")}";
        return char.ToUpperInvariant(label[0]) + label[1..];
    }
}
