using NetSurv.Cohorts;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>What a reader must know to use a prediction rightly, as far as that is known before it is computed.</summary>
internal static class RequestNotes
{
    public static IEnumerable<Note> Of(Request request) =>
    [
        .. AboutFollowUp(request), .. AboutMethod(request), .. request.Models.SelectMany(model => AboutTerms(request, model)),
        .. request.Source.Notes, .. AboutContrast(request), .. IdleOptions.Of(request),
    ];

    private static IEnumerable<Note> AboutFollowUp(Request request)
    {
        var options = request.Options;
        if (request.LastTime is { } last && ExtrapolationNotes.AboutTime(request, last) is { } extrapolation)
            yield return extrapolation;

        double firstEntry = request.Model.State.Data.FirstEntry;
        bool weightsBySurvival = options.Average && request.Rules.Has(Needs.Instant);
        bool accumulatesHazard = !request.Rules.Has(Needs.NoModel | Needs.FollowUp | Needs.Predictor | Needs.Instant);
        if (firstEntry > (options.Given ?? 0) && (accumulatesHazard || weightsBySurvival))
        {
            string first = Words.Number(firstEntry);
            yield return Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {first} years, so the data have no information on survival from time zero. " +
                    (weightsBySurvival ? "An average of hazards is weighted by that survival." : $"Use ⟦Given⟧ {first} or later."));
        }
    }

    private static IEnumerable<Note> AboutMethod(Request request)
    {
        bool isResidual = request.Rules.Has(Needs.FollowUp);
        if (!isResidual && !request.HasDeltaErrors && request.Options.Bootstrap is null)
        {
            string remedy = request.Model.State.Combination is PooledImputations
                ? "Imputed copies cannot be bootstrapped, so pool a parametric model instead."
                : "Add ⟦Bootstrap⟧ and ⟦Data⟧.";
            yield return Note.Of(
                Code.Method,
                "There are no confidence intervals: the delta method would leave out the uncertainty of this " +
                    $"{request.Model.Family} model's baseline. {remedy}");
        }
        if (isResidual && request.Model.CohortOptions.ExpectedRate is not null)
        {
            yield return Note.Warning(
                Code.Method,
                "With ⟦ExpectedRate⟧ the cumulative expected hazard is unknown, so the residuals leave it out, as Stata's do. " +
                    "Fit with ⟦Population⟧ to include it.");
        }
    }

    private static IEnumerable<Note> AboutTerms(Request request, Model model)
    {
        var rules = request.Rules;
        if (model.State.Statuses.Contains(TermStatus.Unbounded))
        {
            yield return Note.Warning(
                Code.TermUnbounded, "The model has terms without a finite estimate. Confidence intervals that involve them are not valid.");
        }
        if (model.State.Statuses.Contains(TermStatus.Omitted) && !rules.Has(Needs.NoModel))
        {
            var omitted = model.Form.ParameterNames.Where((_, j) => model.State.Statuses[j] == TermStatus.Omitted);
            yield return Note.Warning(
                Code.TermOmitted,
                $"The model holds {Words.List(omitted)} at zero. A prediction for a combination of covariates and times that the data " +
                    "lacked rests on that, and so does its confidence interval.");
        }

        bool spansTime = !rules.Has(Needs.FollowUp | Needs.Predictor | Needs.Instant);
        if (spansTime && new CohortRules(model.CohortOptions).SplitFactorIn(request.Covariates) is { } band)
        {
            yield return Note.Warning(
                Code.Episodes,
                $"This prediction holds {band} fixed from time zero, though patients move through its bands. " +
                    $"It is a patient's {request.Name} only within one band: start it there with ⟦Given⟧.");
        }
    }

    private static IEnumerable<Note> AboutContrast(Request request)
    {
        if (request.Versus is null || request.IsVersusObserved)
            yield break;

        string[] leftOut = [.. request.Patterns.DistinctBy(pattern => pattern.ColumnList)
            .SelectMany(pattern => request.VersusCompletedFrom(pattern).Values)
            .Select(value => value.Name).Distinct().Where(name => !request.Versus.Sets(name))];
        if (leftOut.Length > 0)
        {
            string origin = request.Options.Zeros ? "⟦Zeros⟧, not from ⟦At⟧" : "each ⟦At⟧";
            yield return Note.Of(
                Code.Method, $"⟦Versus⟧ leaves out {Words.List(leftOut)}, which it takes from {(request.UsesRows ? "the data" : origin)}.");
        }

        bool isRatioOfHazards = request.Options is { Quantity: Quantity.Hazard, Average: false } && request.IsRelative;
        if (isRatioOfHazards && request.Traits.OnCumulativeScale && AboutOtherEffects(request) is { } others)
            yield return others;
    }

    /// <summary>
    /// The hazard involves the predictor's slope, which sums all time-dependent effects, so they do not cancel from a ratio.
    /// </summary>
    private static Note? AboutOtherEffects(Request request)
    {
        var terms = request.Model.Form.Terms;
        var byContrast = terms.TimeDependentVariables.Select(variable => terms.Covariates.Variables[variable]).ToLookup(variable =>
            request.CohortRules.RawColumns([variable.Parse()]).Concat(variable.Parse().ColumnNames).Any(request.IsContrasted));
        if (!byContrast[true].Any() || !byContrast[false].Any())
            return null;
        string others = Words.List(byContrast[false].Select(variable => variable.Name).Distinct());
        return Note.Of(
            Code.Method, $"With several time-dependent effects, this ratio also depends on {others}: it holds only at the values used.");
    }
}
