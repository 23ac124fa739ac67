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
            "--versus and --contrast go together: give a pattern, and ratio or difference.");
        RefuseIf(options.Versus is not null && options.At.Count == 0 && !hasData, "--versus needs --at, the pattern to compare with it.");
        RefuseIf(options.Average && !hasData, "--average needs --data, the rows to average over.");
        RefuseIf(options.Bootstrap is not null && !hasData, "--bootstrap needs --data, the file that the model was fitted to.");
        RefuseIf(
            options.Where is not null && !request.IsPerRow && !options.Average,
            "--where picks the rows of --data to predict for, but this prediction uses none.");
        RefuseIf((options.By ?? options.Standardise) is not null && !options.Average, "--by and --standardise need --average.");
        RefuseIf(options.Keep.Count > 0 && !request.IsPerRow, "--keep needs --data, without --average.");
        RefuseIf(options.Per is not (null or (> 0 and < 1e15)), "--per must be above 0.");
        RefuseIf(options.Per is not null && options.Contrast == Contrast.Ratio, "--per does not apply to a ratio.");
        RefuseIf(
            options.Uncured && (!rules.Has(Needs.SurvivalCurve) || options.Quantity == Quantity.Cure),
            $"--uncured does not apply to {name}.");
        RefuseIf(
            options.Given is not null
            && (rules.Has(Needs.Predictor | Needs.FollowUp) || options.Quantity is Quantity.Hazard or Quantity.CauseProbability),
            $"--given does not change {name}. Leave it out.");
        RefuseIf(
            rules.Has(Needs.FollowUp) && (!request.UsesOwnTimes || options.Versus is not null || options.Bootstrap is not null),
            $"A {name} residual belongs to a row's own follow-up: give --data, without --times, --average, --versus or --bootstrap.");
    }

    private static void CheckModel(Request request)
    {
        var (options, rules, traits, name) = (request.Options, request.Rules, request.Traits, request.Name);
        bool ownRateSuffices = options.Quantity == Quantity.CauseProbability && request.UsesOwnTimes && request.Model.IsExcess;
        RefuseIf(
            rules.Has(Needs.LifeTable) && !request.UsesLifeTable && !ownRateSuffices,
            $"{name} needs a life table, but the model was fitted without one. Refit it with --population.");
        RefuseIf(
            (options.Quantity == Quantity.Cure || options.Uncured) && traits.CureTime is null,
            $"{(options.Uncured ? "--uncured" : name)} needs a model fitted with --cure.");
        RefuseIf(
            options.Quantity == Quantity.Dxb && !traits.OnCumulativeScale,
            $"dxb is defined for flexible models, not for {request.Model.Family}.");
        RefuseIf(
            rules.Has(Needs.Hazard) && !traits.HasHazard && !request.IsHazardRatio,
            $"A {request.Model.Family} model has jumps in place of a hazard, so it cannot predict {name}. " +
            "It can give cumhazard, or the hazard ratio of two " +
            "patterns in one stratum (--versus, --contrast ratio).");
        RefuseIf(request.Model.IsAveraged && rules.Has(Needs.FollowUp), "Residuals need a single model, not an average of several.");
    }

    private static void CheckPoints(Request request)
    {
        var options = request.Options;
        RefuseIf(options.Centiles is not null && options.Quantity != Quantity.Centile, $"--centiles does not apply to {request.Name}.");
        RefuseIf(
            options.Times is not null && options.Quantity is Quantity.Centile or Quantity.Cure,
            $"--times does not apply to {request.Name}.");
        RefuseIf(options.Times is [] || options.Centiles is [], "--times and --centiles need at least one value.");
        RefuseIf(
            options.Centiles?.Any(percent => !(percent is > 0 and < 100)) == true, "--centiles takes percentages above 0 and below 100.");
        RefuseIf(options.Given is not (null or (>= 0 and <= Horizon)), "--given takes a time of 0 or more, in years.");
        RefuseIf(options.Given is not null && request.UsesOwnTimes, "--given needs --times.");
        foreach (double time in options.Times ?? [])
        {
            RefuseIf(!(time >= 0), $"--times has the negative time {Words.Exact(time)}. Times are years since time zero.");
            RefuseIf(time > Horizon, $"--times has {Words.Exact(time)}, past the limit of {Words.Count(Horizon)}. Times are in years.");
            RefuseIf(
                time < options.Given,
                $"--times has {Words.Number(time)}, which is before --given. Times count from time zero, not from the given time.");
        }
    }
}
