using static NetSurv.InputException;

namespace NetSurv.Prediction;

/// <summary>Refuses, by name, what a model cannot predict, and options that clash or would have no effect.</summary>
internal static class RequestChecks
{
    /// <summary>The latest time that can be asked for, in years.</summary>
    public const double Horizon = 10_000;

    public static void Check(Request request, bool hasData)
    {
        CheckOtherCauses(request);
        CheckModel(request);
        CheckPoints(request);
        CheckContrast(request, hasData);
        CheckRows(request, hasData);
        CheckModifiers(request);
    }

    /// <summary>Deaths from other causes come from the model's life table, from a reference table, or from competing models.</summary>
    private static void CheckOtherCauses(Request request)
    {
        var (options, rules, name) = (request.Options, request.Rules, request.Name);
        RefuseIf(
            rules.Has(Needs.Causes) && !request.HasCompetingCauses,
            Code.MissingOption,
            $"{name} needs ⟦Competing⟧, the models of the other causes." +
                (request.Model.IsExcess ? " With expected mortality, predict crude-disease or life-lost." : ""));
        RefuseIf(
            request.HasCompetingCauses && !rules.Has(Needs.Causes),
            Code.OptionWithoutEffect,
            $"⟦Competing⟧ does not apply to {name}. It applies to incidence, time-lost, all-cause-survival, all-cause-hazard " +
                "and life-expectancy.");
        RefuseIf(
            options.Reference is not null && !rules.Has(Needs.LifeTable),
            Code.OptionWithoutEffect,
            $"⟦Reference⟧ does not change {name}. It applies to the quantities that use a life table, such as all-cause-survival.");

        var fitted = request.Model.CohortOptions;
        bool ownRateSuffices = request.IsOfOwnDeaths && request.Model.IsExcess && options.Reference is null;
        bool mayCompete = !request.Model.IsExcess && QuantityRules.Of(options.Quantity, competing: true).Has(Needs.Causes);
        RefuseIf(
            rules.Has(Needs.LifeTable) && fitted.Population is null && !ownRateSuffices,
            Code.MissingOption,
            $"{name} needs a life table, but the model was fitted without one. Refit it with ⟦Population⟧" +
                (mayCompete ? ", or give the other causes' models in ⟦Competing⟧." : "."));
        RefuseIf(
            options.Reference is { HasYears: true } && (fitted.Year ?? fitted.Origin) is null,
            Code.MissingOption,
            "The ⟦Reference⟧ table has calendar years, but the model does not know its patients' years. Refit it with ⟦Year⟧.");
    }

    private static void CheckModel(Request request)
    {
        var (options, rules, traits, name) = (request.Options, request.Rules, request.Traits, request.Name);
        RefuseIf(options.Uncured && request.HasCompetingCauses, Code.ConflictingOptions, "⟦Uncured⟧ does not go with ⟦Competing⟧.");
        RefuseIf(
            (options.Quantity == Quantity.Cure || options.Uncured) && traits.CureTime is null,
            Code.MissingOption,
            $"{(options.Uncured ? "⟦Uncured⟧" : name)} needs a cure model, or a flexible model fitted with ⟦Cure⟧.");
        RefuseIf(
            options.Quantity == Quantity.Dxb && !traits.OnCumulativeScale,
            Code.NotApplicable,
            $"dxb is defined for flexible models, not for {request.Model.Family}.");
        RefuseIf(
            rules.Has(Needs.Hazard) && !traits.HasHazard && !request.IsHazardRatio,
            Code.NotApplicable,
            $"A {request.Model.Family} model has a step function as its baseline, so it cannot predict {name}. " +
                "It can give cumhazard, or the hazard ratio of two patterns in one stratum (⟦Versus⟧, ⟦Contrast=ratio⟧).");
        if (rules.Has(Needs.FollowUp))
            request.Model.RequireSingleFit("has no residuals. They need a single model.");
    }

    private static void CheckPoints(Request request)
    {
        var options = request.Options;
        RefuseIf(
            (options.Centiles is not null || options.CentilesColumn is not null) && options.Quantity != Quantity.Centile,
            Code.OptionWithoutEffect,
            $"⟦Centiles⟧ does not apply to {request.Name}.");
        RefuseIf(
            (options.Times is not null || options.TimesColumn is not null) && !request.PointsAreTimes,
            Code.OptionWithoutEffect,
            $"⟦Times⟧ does not apply to {request.Name}.");
        if (request.PointColumn is { } column)
        {
            RefuseIf(
                (options.Times ?? options.Centiles) is not null,
                Code.ConflictingOptions,
                $"{column.Option} takes a list or a column, not both.");
            RefuseIf(
                !request.IsPerRow,
                Code.MissingOption,
                $"{column} is not a list of numbers. As a column, it gives each row its own value, and needs ⟦Data⟧ without ⟦Average⟧.");
        }
        RefuseIf(options.Times is [] || options.Centiles is [], Code.InvalidOption, "⟦Times⟧ and ⟦Centiles⟧ need at least one value.");
        RefuseIf(
            options.Centiles?.Any(percent => percent is not (> 0 and < 100)) == true,
            Code.InvalidOption,
            "⟦Centiles⟧ takes percentages above 0 and below 100.");
        RefuseIf(options.Given is not (null or (>= 0 and <= Horizon)), Code.InvalidOption, "⟦Given⟧ takes a time of 0 or more, in years.");
        RefuseIf(options.Given is not null && request.UsesOwnExits, Code.MissingOption, "⟦Given⟧ needs ⟦Times⟧.");
        foreach (double time in options.Times ?? [])
        {
            if (FaultOfTime(time, options.Given) is { } fault)
                throw new InputException(Code.InvalidOption, $"⟦Times⟧ has {fault}");
        }
    }

    /// <summary>What is wrong with a time, as the end of a sentence; null if nothing is.</summary>
    public static string? FaultOfTime(double time, double? given) => time switch
    {
        not >= 0 => $"the negative time {Words.Exact(time)}. Times are years since time zero.",
        > Horizon => $"{Words.Exact(time)}, above the limit of {Words.Count(Horizon)}. Times are in years.",
        _ when time < given => $"{Words.Number(time)}, which is before ⟦Given⟧. Times count from time zero, not from the given time.",
        _ => null,
    };

    private static void CheckContrast(Request request, bool hasData)
    {
        var options = request.Options;
        RefuseIf(
            (request.Versus is null) != (options.Contrast is null),
            Code.MissingOption,
            "⟦Versus⟧ and ⟦Contrast⟧ go together: give a pattern, and ratio, difference or fraction.");
        RefuseIf(
            request.Versus is not null && options.At.Count + options.Patterns.Count == 0 && !hasData,
            Code.MissingOption,
            "⟦Versus⟧ needs ⟦At⟧, the pattern to compare with it.");
        RefuseIf(
            request.IsVersusObserved && (!hasData || request.Patterns is [{ Values: [] }]),
            Code.MissingOption,
            "⟦Versus=observed⟧ compares the rows of ⟦Data⟧ under ⟦At⟧ with the same rows as they are. Give both.");
    }

    private static void CheckRows(Request request, bool hasData)
    {
        var options = request.Options;
        if (options.Bootstrap is not null && request.CohortRules.Imputation is not null)
            throw Models.PooledImputations.BootstrapRefusal();
        RefuseIf(
            options.Imputation is not null && !hasData,
            Code.MissingOption,
            "⟦Imputation⟧ names a column of ⟦Data⟧. A pooled model needs neither to predict for ⟦At⟧.");
        RefuseIf(options.Average && !hasData, Code.MissingOption, "⟦Average⟧ needs ⟦Data⟧, the rows to average over.");
        RefuseIf(
            options.Bootstrap is not null && !hasData,
            Code.MissingOption,
            "⟦Bootstrap⟧ needs ⟦Data⟧, the file that the model was fitted to.");
        RefuseIf(
            options.Where is not null && !request.UsesRows,
            Code.OptionWithoutEffect,
            "⟦Where⟧ picks the rows of ⟦Data⟧ to predict for, but this prediction uses none.");
        RefuseIf(
            (options.By ?? options.Standardise) is not null && !options.Average,
            Code.MissingOption,
            "⟦By⟧ and ⟦Standardise⟧ need ⟦Average⟧.");
        RefuseIf(
            options.Id is not null && !options.Average,
            Code.OptionWithoutEffect,
            "⟦Id⟧ makes an average count people, and needs ⟦Average⟧.");
        RefuseIf(options.Keep.Count > 0 && !request.IsPerRow, Code.MissingOption, "⟦Keep⟧ needs ⟦Data⟧, without ⟦Average⟧.");
    }

    private static void CheckModifiers(Request request)
    {
        var (options, rules, name) = (request.Options, request.Rules, request.Name);
        RefuseIf(options.Per is not (null or (> 0 and < 1e15)), Code.InvalidOption, "⟦Per⟧ must be above 0.");
        RefuseIf(
            options.Per is not null && options.Contrast == Contrast.Ratio, Code.OptionWithoutEffect, "⟦Per⟧ does not apply to a ratio.");
        RefuseIf(
            options.Uncured && (!rules.Has(Needs.SurvivalCurve) || options.Quantity == Quantity.Cure),
            Code.OptionWithoutEffect,
            $"⟦Uncured⟧ does not apply to {name}.");

        RefuseIf(
            options.Given is not null && rules.Has(Needs.Predictor | Needs.Instant | Needs.FollowUp),
            Code.OptionWithoutEffect,
            $"⟦Given⟧ does not change {name}. Leave it out.");
        RefuseIf(
            rules.Has(Needs.FollowUp) && (!request.UsesOwnExits || request.Versus is not null || options.Bootstrap is not null),
            Code.NotApplicable,
            $"A {name} residual belongs to a row's own follow-up: give ⟦Data⟧, without ⟦Times⟧, ⟦Average⟧, ⟦Versus⟧ or ⟦Bootstrap⟧.");
    }
}
