using NetSurv.Data;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>What a reader must know to use a prediction rightly.</summary>
internal static class PredictionNotes
{
    public static void AboutRequest(Request request, List<Note> notes)
    {
        var (model, options, rules) = (request.Model, request.Options, request.Rules);
        if (!request.UsesOwnTimes && options.Quantity is not (Quantity.Centile or Quantity.Cure))
            AboutTime(request, request.Points[^1], notes);
        if (model.State.Data.FirstEntry > (options.Given ?? 0) && !rules.Has(Needs.NoModel | Needs.FollowUp | Needs.Predictor)
            && options.Quantity != Quantity.Hazard)
        {
            string first = Words.Number(model.State.Data.FirstEntry);
            notes.Add(Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {first} years, so the data say nothing of survival from time zero. " +
                    $"Use ⟦Given⟧ {first} or later."));
        }
        if (!request.HasDeltaLimits && options.Bootstrap is null && !rules.Has(Needs.FollowUp))
        {
            notes.Add(new(
                Code.Method,
                $"There are no limits: the delta method would leave out the uncertainty of this {model.Family} model's baseline. " +
                    "Add ⟦Bootstrap⟧ N ⟦Data⟧ FILE."));
        }

        if (rules.Has(Needs.FollowUp) && model.CohortOptions.ExpectedRate is not null)
        {
            notes.Add(Note.Warning(
                Code.Method,
                "With ⟦ExpectedRate⟧ the cumulative expected hazard is unknown, so the residuals leave it out, as Stata's do. " +
                    "Fit with ⟦Population⟧ to include it."));
        }

        if (model.State.Statuses.Contains(TermStatus.Unbounded))
            notes.Add(Note.Warning(
                Code.TermUnbounded, "The model has terms without a finite estimate. Limits that involve them mean nothing."));
        if (model.State.Statuses.Contains(TermStatus.Omitted) && !rules.Has(Needs.NoModel))
        {
            var omitted = model.Form.ParameterNames.Where((_, j) => model.State.Statuses[j] == TermStatus.Omitted);
            notes.Add(Note.Warning(
                Code.TermOmitted,
                $"The model holds {Words.List(omitted)} at zero. " +
                "A prediction for a combination of covariates and times that the data lacked rests on that, and so do its limits."));
        }
        if (request.CohortRules.SplitFactorIn(request.Covariates) is { } band && !rules.Has(Needs.FollowUp | Needs.Predictor)
            && options.Quantity is not (Quantity.Hazard or Quantity.CauseProbability))
        {
            notes.Add(Note.Warning(
                Code.Episodes,
                $"This prediction holds {band} fixed from time zero, though patients move through its bands. " +
                $"It is a patient's {request.Name} " +
                "only within one band: start it there with ⟦Given⟧."));
        }
        if (model.IsAveraged)
        {
            notes.Add(new(
                Code.Method,
                $"This is the weighted average of {Words.Count(model.Members.Count, "model")}; " +
                    "its limits include the uncertainty of the choice among them."));
        }

        if (request.Versus is null)
            return;

        string[] inherited =
            [.. request.Patterns.SelectMany(pattern => pattern.Values).Select(value => value.Name).Distinct().Where(name =>
                request.Patterns.Any(pattern => request.VersusFor(pattern).Find(name) is not null) && request.Versus.Find(name) is null)];
        if (inherited.Length > 0)
        {
            string source = request.IsPerRow || options.Average ? "the data" : options.Zeros ? "⟦Zeros⟧, not from ⟦At⟧" : "each ⟦At⟧";
            notes.Add(new(Code.Method, $"⟦Versus⟧ leaves out {Words.List(inherited)}, which it takes from {source}."));
        }
        if (options is { Quantity: Quantity.Hazard, Contrast: Contrast.Ratio, Average: false } && request.Traits.OnCumulativeScale)
            AboutOtherEffects(request, notes);
    }

    public static void AboutTime(Request request, double time, List<Note> notes)
    {
        double last = request.Model.State.Data.LastExit;
        if (time > last * (1 + 1e-9) && !request.Rules.Has(Needs.NoModel))
        {
            string beyond = request.Traits.IsStep ? "the model knows nothing, and takes its hazard as zero" : "it is an extrapolation";
            Add(notes, new(
                Code.Extrapolation,
                $"The prediction runs past the end of follow-up ({Words.Number(last)} years); from there on {beyond}.",
                request.Traits.IsStep));
        }
    }

    public static void AboutScenario(Request request, Scenario scenario, List<Note> notes)
    {
        foreach (var value in scenario.Pattern.Values.Concat(request.Versus?.Values ?? []).Where(value => value.Kind != ColumnKind.Text))
        {
            if (Array.Find(request.Model.State.Inputs, input => input.Name == value.Name) is { } seen
                && (value.Values[0] < seen.Min || value.Values[0] > seen.Max)
                && request.CohortRules.RawColumns(request.Covariates).Contains(value.Name, StringComparer.OrdinalIgnoreCase))
            {
                Add(notes, new(
                    Code.OutsideLifeTable,
                    $"{value.Name} goes outside its range in the fitted data ({value.Format(seen.Min)} to {value.Format(seen.Max)}); " +
                        "there the model is extrapolated."));
            }
        }
        if (scenario.Link is { Table.HasYears: true } link && !request.UsesOwnTimes
            && Enumerable.Range(0, scenario.Complete.Length).Any(row => link[row] is var line
                && (line.Year < line.Grid.FirstYear || line.Year + request.Points[^1] > line.Grid.LastYear + 1)))
        {
            Add(notes, new(
                Code.OutsideLifeTable, "The prediction reaches calendar years outside the life table; the nearest year's rates are used."));
        }
    }

    public static void AboutRow(Request request, double point, double estimate, List<Note> notes)
    {
        var (options, rules) = (request.Options, request.Rules);
        if (options.Quantity == Quantity.Centile && double.IsNaN(estimate))
            Add(notes, new(Code.NoEstimate, $"Centile {Words.Number(point)} is empty where the curve never falls that far."));
        else if (options.Quantity == Quantity.Centile && options.Contrast is null)
            AboutTime(request, estimate, notes);
        else if (request.UsesOwnTimes)
            AboutTime(request, point, notes);
        if (point == 0 && !double.IsFinite(estimate) && options.Quantity != Quantity.Cure)
            Add(notes, new(Code.NoEstimate, $"At time 0, {request.Name} has no value."));
        else if (!double.IsFinite(estimate) && options.Quantity is not (Quantity.Centile or Quantity.CauseProbability) && !request.IsPerRow)
            Add(notes, new(Code.NoEstimate, $"An empty estimate means that {request.Name} has no finite value there."));
        if (estimate < 0 && rules.Has(Needs.Hazard) && options.Contrast != Contrast.Difference)
            Add(notes, new(
                Code.NegativeHazard, "The fitted hazard is negative at some times. It is reported as it is, with plain limits."));
    }

    /// <summary>
    /// The hazard involves the predictor's slope, which sums all time-dependent effects, so they do not cancel from a ratio.
    /// </summary>
    private static void AboutOtherEffects(Request request, List<Note> notes)
    {
        var terms = request.Model.Form.Terms;
        var changed = terms.TimeDependentVariables.Select(variable => terms.Covariates.Variables[variable]).ToLookup(variable =>
            request.CohortRules.RawColumns([variable.Parse()]).Concat(variable.Parse().ColumnNames)
                .Any(name => request.Patterns.Any(pattern => request.Differs(pattern, name))));
        if (changed[true].Any() && changed[false].Any())
        {
            notes.Add(new(
                Code.Method,
                "With several time-dependent effects, this ratio also depends on " +
                    $"{Words.List(changed[false].Select(variable => variable.Name).Distinct())}: it holds only at the values used."));
        }
    }

    private static void Add(List<Note> notes, Note note)
    {
        if (!notes.Contains(note))
            notes.Add(note);
    }
}
