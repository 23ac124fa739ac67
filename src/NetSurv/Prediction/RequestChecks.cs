using static NetSurv.InputException;

namespace NetSurv.Prediction;

/// <summary>Refuses, by name, what a model cannot predict and options that clash or would have no effect.</summary>
internal static class RequestChecks
{
    private const double Horizon = 10_000;

    public static void Check(Request request, bool hasData)
    {
        CheckModel(request);
        CheckPoints(request);
        var (options, rules, name) = (request.Options, request.Rules, request.Name);
        RefuseIf(
            (options.Versus is null) != (options.Contrast is null),
            Code.MissingOption,
            "⟦Versus⟧ and ⟦Contrast⟧ go together: give a pattern, and ratio or difference.");
        RefuseIf(
            options.Versus is not null && options.At.Count == 0 && !hasData, Code.MissingOption,
            "⟦Versus⟧ needs ⟦At⟧, the pattern to compare with it.");
        RefuseIf(options.Average && !hasData, Code.MissingOption, "⟦Average⟧ needs ⟦Data⟧, the rows to average over.");
        RefuseIf(
            options.Bootstrap is not null && !hasData, Code.MissingOption,
            "⟦Bootstrap⟧ needs ⟦Data⟧, the file that the model was fitted to.");
        RefuseIf(
            options.Where is not null && !request.IsPerRow && !options.Average,
            Code.OptionWithoutEffect,
            "⟦Where⟧ picks the rows of ⟦Data⟧ to predict for, but this prediction uses none.");
        RefuseIf(
            (options.By ?? options.Standardise) is not null && !options.Average, Code.MissingOption,
            "⟦By⟧ and ⟦Standardise⟧ need ⟦Average⟧.");
        RefuseIf(options.Keep.Count > 0 && !request.IsPerRow, Code.MissingOption, "⟦Keep⟧ needs ⟦Data⟧, without ⟦Average⟧.");
        RefuseIf(options.Per is not (null or (> 0 and < 1e15)), Code.InvalidOption, "⟦Per⟧ must be above 0.");
        RefuseIf(
            options.Per is not null && options.Contrast == Contrast.Ratio, Code.OptionWithoutEffect, "⟦Per⟧ does not apply to a ratio.");
        RefuseIf(
            options.Uncured && (!rules.Has(Needs.SurvivalCurve) || options.Quantity == Quantity.Cure),
            Code.OptionWithoutEffect,
            $"⟦Uncured⟧ does not apply to {name}.");
        RefuseIf(
            options.Given is not null
            && (rules.Has(Needs.Predictor | Needs.FollowUp) || options.Quantity is Quantity.Hazard or Quantity.CauseProbability),
            Code.OptionWithoutEffect,
            $"⟦Given⟧ does not change {name}. Leave it out.");
        RefuseIf(
            rules.Has(Needs.FollowUp) && (!request.UsesOwnTimes || options.Versus is not null || options.Bootstrap is not null),
            Code.NotApplicable,
            $"A {name} residual belongs to a row's own follow-up: give ⟦Data⟧, without ⟦Times⟧, ⟦Average⟧, ⟦Versus⟧ or ⟦Bootstrap⟧.");
    }

    private static void CheckModel(Request request)
    {
        var (options, rules, traits, name) = (request.Options, request.Rules, request.Traits, request.Name);
        bool ownRateSuffices = options.Quantity == Quantity.CauseProbability && request.UsesOwnTimes && request.Model.IsExcess;
        RefuseIf(
            rules.Has(Needs.LifeTable) && !request.UsesLifeTable && !ownRateSuffices,
            Code.MissingOption,
            $"{name} needs a life table, but the model was fitted without one. Refit it with ⟦Population⟧.");
        RefuseIf(
            (options.Quantity == Quantity.Cure || options.Uncured) && traits.CureTime is null,
            Code.MissingOption,
            $"{(options.Uncured ? "⟦Uncured⟧" : name)} needs a model fitted with ⟦Cure⟧.");
        RefuseIf(
            options.Quantity == Quantity.Dxb && !traits.OnCumulativeScale,
            Code.NotApplicable,
            $"dxb is defined for flexible models, not for {request.Model.Family}.");
        RefuseIf(
            rules.Has(Needs.Hazard) && !traits.HasHazard && !request.IsHazardRatio,
            Code.NotApplicable,
            $"A {request.Model.Family} model has jumps in place of a hazard, so it cannot predict {name}. " +
            "It can give cumhazard, or the hazard ratio of two " +
            "patterns in one stratum (⟦Versus⟧, ⟦Contrast=ratio⟧).");
        RefuseIf(
            request.Model.IsAveraged && rules.Has(Needs.FollowUp), Code.NotApplicable,
            "Residuals need a single model, not an average of several.");
    }

    private static void CheckPoints(Request request)
    {
        var options = request.Options;
        RefuseIf(
            options.Centiles is not null && options.Quantity != Quantity.Centile, Code.OptionWithoutEffect,
            $"⟦Centiles⟧ does not apply to {request.Name}.");
        RefuseIf(
            options.Times is not null && options.Quantity is Quantity.Centile or Quantity.Cure,
            Code.OptionWithoutEffect,
            $"⟦Times⟧ does not apply to {request.Name}.");
        RefuseIf(options.Times is [] || options.Centiles is [], Code.InvalidOption, "⟦Times⟧ and ⟦Centiles⟧ need at least one value.");
        RefuseIf(
            options.Centiles?.Any(percent => !(percent is > 0 and < 100)) == true, Code.InvalidOption,
            "⟦Centiles⟧ takes percentages above 0 and below 100.");
        RefuseIf(options.Given is not (null or (>= 0 and <= Horizon)), Code.InvalidOption, "⟦Given⟧ takes a time of 0 or more, in years.");
        RefuseIf(options.Given is not null && request.UsesOwnTimes, Code.MissingOption, "⟦Given⟧ needs ⟦Times⟧.");
        foreach (double time in options.Times ?? [])
        {
            RefuseIf(
                !(time >= 0), Code.InvalidOption, $"⟦Times⟧ has the negative time {Words.Exact(time)}. Times are years since time zero.");
            RefuseIf(
                time > Horizon, Code.InvalidOption,
                $"⟦Times⟧ has {Words.Exact(time)}, past the limit of {Words.Count(Horizon)}. Times are in years.");
            RefuseIf(
                time < options.Given,
                Code.InvalidOption,
                $"⟦Times⟧ has {Words.Number(time)}, which is before ⟦Given⟧. Times count from time zero, not from the given time.");
        }
    }
}
