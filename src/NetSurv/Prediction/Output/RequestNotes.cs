using NetSurv.Data;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>What a reader must know to use a prediction rightly, as far as that is known before it is computed.</summary>
internal static class RequestNotes
{
    public static IEnumerable<Note> Of(Request request) =>
    [
        .. AboutFollowUp(request), .. AboutMethod(request), .. AboutTerms(request), .. request.Source.Notes, .. AboutContrast(request),
    ];

    /// <summary>Null if the time is within the fitted follow-up, or the quantity does not rest on the fit.</summary>
    public static Note? AboutTime(Request request, double time)
    {
        double last = request.Model.State.Data.LastExit;
        if (!(time > last * (1 + 1e-9)) || request.Rules.Has(Needs.NoModel))
            return null;
        string beyond = request.Traits.IsStep ? "the model knows nothing, and takes its hazard as zero" : "it is an extrapolation";
        return new(
            Code.Extrapolation,
            $"The prediction runs past the end of follow-up ({Words.Number(last)} years); from there on {beyond}.",
            IsWarning: request.Traits.IsStep);
    }

    public static void AboutPattern(Request request, PatternRows rows, List<Note> notes)
    {
        void AddOnce(Note note)
        {
            if (!notes.Contains(note))
                notes.Add(note);
        }

        foreach (var value in rows.Pattern.Values.Concat(request.Versus?.Values ?? []))
        {
            if (FittedRangeWithout(request, value) is not { } range)
                continue;
            AddOnce(Note.Of(
                Code.Extrapolation,
                $"{value.Name} goes outside its range in the fitted data ({value.Format(range.Min)} to {value.Format(range.Max)}); " +
                    "there the model is extrapolated."));
        }
        if (!request.UsesOwnTimes && LeavesLifeTable(rows.Sides[0], request.Points[^1]))
        {
            AddOnce(Note.Of(
                Code.OutsideLifeTable, "The prediction reaches calendar years outside the life table; the nearest year's rates are used."));
        }
    }

    /// <summary>What the fit saw of a covariate, if this value lies outside it.</summary>
    private static InputColumn? FittedRangeWithout(Request request, Column value)
    {
        var seen = request.Source.Fits.SelectMany(fit => fit.State.Inputs).FirstOrDefault(input => input.Name == value.Name);
        if (value.Kind == ColumnKind.Text || seen is null || (value.Values[0] >= seen.Min && value.Values[0] <= seen.Max))
            return null;
        return request.CohortRules.RawColumns(request.Covariates).Contains(value.Name, StringComparer.OrdinalIgnoreCase) ? seen : null;
    }

    private static bool LeavesLifeTable(SubjectRows subjects, double lastTime)
    {
        if (subjects.Population is not { Table.HasYears: true } link)
            return false;
        for (int row = 0; row < subjects.Table.RowCount; row++)
        {
            var line = link[row];
            if (line.Year < line.Grid.FirstYear || line.Year + lastTime > line.Grid.LastYear + 1)
                return true;
        }
        return false;
    }

    private static IEnumerable<Note> AboutFollowUp(Request request)
    {
        var options = request.Options;
        bool pointsAreTimes = !request.UsesOwnTimes && options.Quantity is not (Quantity.Centile or Quantity.Cure);
        if (pointsAreTimes && AboutTime(request, request.Points[^1]) is { } extrapolation)
            yield return extrapolation;

        double firstEntry = request.Model.State.Data.FirstEntry;
        bool accumulatesHazard = !request.Rules.Has(Needs.NoModel | Needs.FollowUp | Needs.Predictor) && options.Quantity != Quantity.Hazard;
        if (firstEntry > (options.Given ?? 0) && accumulatesHazard)
        {
            string first = Words.Number(firstEntry);
            yield return Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {first} years, so the data say nothing of survival from time zero. " +
                    $"Use ⟦Given⟧ {first} or later.");
        }
    }

    private static IEnumerable<Note> AboutMethod(Request request)
    {
        bool isResidual = request.Rules.Has(Needs.FollowUp);
        if (!isResidual && !DeltaIntervals.Apply(request) && request.Options.Bootstrap is null)
        {
            yield return Note.Of(
                Code.Method,
                "There are no confidence intervals: the delta method would leave out the uncertainty of this " +
                    $"{request.Model.Family} model's baseline. Add ⟦Bootstrap⟧ N ⟦Data⟧ FILE.");
        }
        if (isResidual && request.Model.CohortOptions.ExpectedRate is not null)
        {
            yield return Note.Warning(
                Code.Method,
                "With ⟦ExpectedRate⟧ the cumulative expected hazard is unknown, so the residuals leave it out, as Stata's do. " +
                    "Fit with ⟦Population⟧ to include it.");
        }
    }

    private static IEnumerable<Note> AboutTerms(Request request)
    {
        var (model, rules) = (request.Model, request.Rules);
        if (model.State.Statuses.Contains(TermStatus.Unbounded))
        {
            yield return Note.Warning(
                Code.TermUnbounded, "The model has terms without a finite estimate. Confidence intervals that involve them mean nothing.");
        }
        if (model.State.Statuses.Contains(TermStatus.Omitted) && !rules.Has(Needs.NoModel))
        {
            var omitted = model.Form.ParameterNames.Where((_, j) => model.State.Statuses[j] == TermStatus.Omitted);
            yield return Note.Warning(
                Code.TermOmitted,
                $"The model holds {Words.List(omitted)} at zero. A prediction for a combination of covariates and times that the data " +
                    "lacked rests on that, and so does its confidence interval.");
        }

        bool spansTime = !rules.Has(Needs.FollowUp | Needs.Predictor)
            && request.Options.Quantity is not (Quantity.Hazard or Quantity.CauseProbability);
        if (spansTime && request.CohortRules.SplitFactorIn(request.Covariates) is { } band)
        {
            yield return Note.Warning(
                Code.Episodes,
                $"This prediction holds {band} fixed from time zero, though patients move through its bands. " +
                    $"It is a patient's {request.Name} only within one band: start it there with ⟦Given⟧.");
        }
    }

    private static IEnumerable<Note> AboutContrast(Request request)
    {
        if (request.Versus is null)
            yield break;

        string[] leftOut = [.. request.Patterns.SelectMany(pattern => request.VersusCompletedFrom(pattern).Values)
            .Select(value => value.Name).Distinct().Where(name => !request.Versus.Sets(name))];
        if (leftOut.Length > 0)
        {
            string origin = request.Options.Zeros ? "⟦Zeros⟧, not from ⟦At⟧" : "each ⟦At⟧";
            yield return Note.Of(
                Code.Method, $"⟦Versus⟧ leaves out {Words.List(leftOut)}, which it takes from {(request.UsesRows ? "the data" : origin)}.");
        }

        bool isRatioOfHazards = request.Options is { Quantity: Quantity.Hazard, Contrast: Contrast.Ratio, Average: false };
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
