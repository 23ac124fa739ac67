namespace NetSurv.Prediction;

/// <summary>Notes on options that are allowed, but change nothing in this prediction.</summary>
internal static class IdleOptions
{
    public static IEnumerable<Note> Of(Request request) => Sentences(request).Select(text => Note.Of(Code.OptionWithoutEffect, text));

    private static IEnumerable<string> Sentences(Request request)
    {
        var options = request.Options;
        string[] unusedAt = Unused(request, request.Patterns);
        if (unusedAt.Length > 0)
            yield return $"⟦At⟧ sets {Words.List(unusedAt)}, which does not change {request.Name} in this model.";
        string[] unusedVersus = Unused(request, request.Versus is null ? [] : [request.Versus]);
        if (unusedVersus.Length > 0)
            yield return $"⟦Versus⟧ sets {Words.List(unusedVersus)}, which does not change {request.Name} in this model.";

        bool isComplete = request.PatternsGive(request.Inputs);
        if (options.Zeros && !request.UsesRows && request.PatternsGive(request.Covariates))
            yield return "⟦Zeros⟧ has no effect, since no covariate is left out.";
        if (request.UsesRows && isComplete && request.Inputs.Length > 0 && !request.UsesOwnTimes && options.Bootstrap is null)
            yield return "⟦At⟧ gives all that the model needs, so every row of ⟦Data⟧ has the same prediction.";
        if (options.Given == 0)
            yield return "⟦Given⟧ 0 has no effect, since everyone is alive at time zero.";
        if (options.Bootstrap is not null && request.Rules.Has(Needs.NoModel))
            yield return $"⟦Bootstrap⟧ has no effect on {request.Name}, which comes from the life table alone.";
        if (options.Level != PredictionOptions.DefaultLevel && !request.HasDeltaErrors && options.Bootstrap is null)
            yield return "⟦Level⟧ has no effect, since this prediction has no confidence intervals.";
    }

    /// <summary>
    /// The columns that patterns set in vain. A pattern's value for a derived column stands in for the columns behind it.
    /// </summary>
    private static string[] Unused(Request request, IEnumerable<Pattern> patterns)
    {
        var rules = request.CohortRules;
        IEnumerable<string> UnusedIn(Pattern pattern)
        {
            var used = rules.RawColumns(request.Inputs, name => pattern.Sets(name) && !rules.IsRaw(name));
            return pattern.Values.Select(value => value.Name).Except(used, StringComparer.OrdinalIgnoreCase);
        }

        return [.. patterns.DistinctBy(pattern => pattern.ColumnList).SelectMany(UnusedIn).Distinct()];
    }
}
