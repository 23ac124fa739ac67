using NetSurv.Expressions;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>Gathers a request's patterns from its texts and its typed values.</summary>
internal static class RequestPatterns
{
    private const string Observed = "observed";

    /// <summary>The patterns, of which there is at least an empty one, and what they are compared with, if anything.</summary>
    public static (List<Pattern> Patterns, Pattern? Versus) Read(Request request)
    {
        var options = request.Options;
        Model[] fits = [.. request.Source.Fits];
        string[] known = ColumnsThatMayBeSet(request, fits);

        var at = new PatternReader(fits, known, "⟦At⟧");
        List<Pattern> patterns = [];
        foreach (var some in options.At.Select(at.Read).Concat(options.Patterns.Select(at.Read)))
        {
            patterns.AddRange(some);
            Limits.Check(patterns.Count, Limits.ListLength, "The number of patterns in ⟦At⟧", "Use larger steps.");
        }
        if (patterns.Count == 0)
            patterns.Add(Pattern.Empty);

        var against = new PatternReader(fits, known, "⟦Versus⟧");
        List<Pattern> versus = [];
        if (options.Versus is { } text)
            versus.AddRange(text.Trim().Equals(Observed, StringComparison.OrdinalIgnoreCase) ? [Pattern.Empty] : against.Read(text));
        if (options.VersusPattern is { } typed)
            versus.AddRange(against.Read(typed));
        InputException.RefuseIf(versus.Count > 1, Code.InvalidOption, "⟦Versus⟧ takes one pattern, without ranges. Put the range in ⟦At⟧.");
        return (patterns, versus.SingleOrDefault());
    }

    /// <summary>The columns of the covariates and of the life tables, raw or derived.</summary>
    private static string[] ColumnsThatMayBeSet(Request request, Model[] fits)
    {
        Expression[] usable = [.. request.Source.Covariates, .. request.CohortRules.PopulationInputs(), .. request.Inputs];
        return [.. fits.SelectMany(fit => fit.State.Inputs).Select(input => input.Name)
            .Concat(request.CohortRules.RawColumns(usable))
            .Concat(usable.SelectMany(value => value.ColumnNames))
            .Distinct(StringComparer.OrdinalIgnoreCase)];
    }
}
