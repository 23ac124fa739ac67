using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>What a fit's log likelihood is. Two of them compare only if their kinds are equal.</summary>
/// <param name="Text">The kind in a few words, for messages.</param>
/// <param name="Heading">What the results call the value.</param>
/// <param name="IsMaximised">If not, the value serves neither tests nor AIC.</param>
internal sealed record LikelihoodKind(string Text, string Heading = "Log likelihood", bool IsMaximised = true)
{
    /// <summary>The full likelihood of each person's follow-up, which the parametric families share.</summary>
    public static LikelihoodKind Individual { get; } = new("individual");
}

/// <summary>How a family presents itself in the results.</summary>
/// <param name="Family">Its name on the command line. It is only ever shown: nothing branches on it.</param>
/// <param name="Title">The heading of the results.</param>
/// <param name="RatioName">What an exponentiated coefficient is, in the singular; null if it means nothing.</param>
internal sealed record ModelDescription(string Family, string Title, string? RatioName)
{
    public LikelihoodKind Likelihood { get; init; } = LikelihoodKind.Individual;

    /// <summary>Gives the paragraphs and tables that follow the coefficients in text, at a confidence level.</summary>
    public Func<Model, double, IEnumerable<object>> Details { get; init; } = (_, _) => [];

    /// <summary>Gives the family's own fields in JSON, at a confidence level.</summary>
    public Func<Model, double, IEnumerable<ResultField>> Fields { get; init; } = (_, _) => [];

    public static string HazardRatio(bool excess) => excess ? "excess hazard ratio" : "hazard ratio";
}
