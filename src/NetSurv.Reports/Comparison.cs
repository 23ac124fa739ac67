using NetSurv.Results;

namespace NetSurv.Reports;

/// <summary>One of the results on a figure that compares several.</summary>
/// <param name="Name">What the legend calls it. Results with the same name look the same.</param>
/// <param name="Result">Predictions, curves or a life table; or any table with the columns time and estimate.</param>
public sealed record NamedResult(string Name, ResultDocument Result);

/// <summary>What gets a panel of its own in a comparison. Quantities in different units always do.</summary>
public enum ComparisonPanels
{
    /// <summary>Each group or pattern, with the results in colours.</summary>
    Groups,

    /// <summary>Each result, with the groups in colours.</summary>
    Results,

    /// <summary>Neither: groups differ in colour, and results in dashes.</summary>
    None,
}

/// <summary>How to draw several results on one figure.</summary>
public sealed record ComparisonOptions
{
    /// <summary>If null, a panel for each group where there are several results.</summary>
    public ComparisonPanels? Panels { get; init; }

    /// <summary>
    /// The column to draw from the results that have none named estimate. If null, a life table gives net survival, or else
    /// observed survival.
    /// </summary>
    public string? Estimate { get; init; }
}
