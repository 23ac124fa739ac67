using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Models;

/// <summary>The steps that every family shares, from a cohort to a model.</summary>
internal static class Fitting
{
    private const int ManyRows = 50_000;

    public static Model Fit(Cohort cohort, FitOptions options, RunContext run)
    {
        if (cohort.Copies is not null)
            return PooledFit.Of(cohort, options, run);
        List<Note> notes = [];
        cohort = RowsFor(cohort, options, notes);

        // Placing knots keeps one thread busy, so another sums what the model will say of its data.
        ModelForm? form = null;
        var threads = cohort.Count < ManyRows ? run.Inner : run;
        threads.All(() => form = options.Build(cohort, notes, run), () => DataSummary.Of(cohort, run));
        return FitForm(cohort, form!, options, notes, run);
    }

    /// <summary>The rows and follow-up that these options model.</summary>
    public static Cohort RowsFor(Cohort cohort, FitOptions options, List<Note> notes)
    {
        cohort.RequireSingleCopy("This analysis cannot be pooled over imputed copies.");
        options.CheckPenalisedTerms();
        LookalikeColumns.Check(cohort, options.Formulas(), notes);
        Expression[] inputs = [.. options.Formulas().SelectMany(formula => formula.Expressions)];
        cohort = options.Restrict(cohort.WithValuesFor(inputs), notes).JoinedFor(inputs);
        RequireDeaths(cohort);
        return cohort;
    }

    /// <summary>Fits a form that these options built, to the rows that they model.</summary>
    public static Model FitForm(Cohort cohort, ModelForm form, FitOptions options, List<Note> notes, RunContext run, double[]? start = null)
    {
        var maximiser = options.CreateMaximiser();
        notes.InsertRange(0, cohort.Notes);
        notes.AddRange(FitWarnings.BeforeFitting(cohort, form));

        var reporting = maximiser with
        {
            Trace = (iteration, value) =>
            {
                run.Cancellation.ThrowIfCancellationRequested();
                run.Report("Fitting, iteration", iteration);
                maximiser.Trace?.Invoke(iteration, value);
            },
        };
        var solution = form.Fitter().Solve(cohort, reporting, start ?? StartFrom(options.StartingModel, form, notes), run);
        notes.AddRange(FitWarnings.AboutTerms(solution.Form, Statuses(solution)));
        notes.AddRange(solution.Notes);
        if (FailureOf(solution) is { } failure)
        {
            string causes = FailureCauses.Explain(cohort, solution, maximiser);
            throw new ConvergenceException($"The fit did not converge: {failure}. {causes}", solution.Maximum.Iterations, notes);
        }
        return Finish(cohort, solution, notes, run);
    }

    /// <summary>The rows and follow-up that a model was fitted to, from a cohort that was built as the model's was.</summary>
    public static Cohort RowsOf(Model model, Cohort cohort, string purpose, RunContext run)
    {
        Expression[] inputs = [.. model.Form.Terms.Covariates.Expressions];
        if (model.Pooling is null)
            cohort.RequireSingleCopy($"{purpose} cannot be pooled over imputed copies for a model of one data set.");
        cohort = cohort.InEachCopy(copy => model.Form.Restrict(copy.WithValuesFor(inputs)).JoinedFor(inputs));
        if (model.State.Data.DifferenceFrom(DataSummary.Of(cohort, run)) is { } difference)
        {
            throw new InputException(
                Code.DifferentData,
                $"{purpose} needs the data that the model was fitted to, but {cohort.Data.Source.Name} differs: {difference}.");
        }

        return cohort;
    }

    /// <summary>
    /// The same terms and knots on other rows, as the bootstrap needs; null if that fails, loses a term or is degenerate.
    /// An average of models is weighted anew. Only the coefficients and the log likelihood of the result are its own.
    /// </summary>
    public static Model? Refit(Model model, Cohort cohort, RunContext run)
    {
        if (model.State.Combination is { } combination)
        {
            var refitted = combination.WithRefits([.. combination.Fits(model.State).Select(fit => Refit(fit, cohort, run))]);
            return refitted is null ? null : new(model.State with { Combination = refitted });
        }
        if (!cohort.Outcomes.HasDeaths)
            return null;

        // The last step is taken too, so this leaves an error of about a millionth of a standard error.
        var solution = model.Form.Fitter().Solve(cohort, new() { Tolerance = 1e-6 }, model.State.Coefficients, run);
        var maximum = solution.Maximum;
        bool isDegenerate = solution.Statistics.ContainsKey(FitSummary.ReboundGain);
        if (maximum.Failure is not null || isDegenerate || !Statuses(solution).SequenceEqual(model.State.Statuses))
            return null;
        var summary = model.State.Fit with { LogLikelihood = maximum.Value };
        return new(model.State with { Form = solution.Form, Coefficients = maximum.Parameters, Fit = summary });
    }

    /// <summary>Akaike weights: exp(-criterion / 2), scaled to sum to 1.</summary>
    public static double[] ModelWeights(double[] criteria)
    {
        double best = criteria.DefaultIfEmpty().Min();
        double total = criteria.Sum(value => Math.Exp((best - value) / 2));
        return [.. criteria.Select(value => Math.Exp((best - value) / 2) / total)];
    }

    private static void RequireDeaths(Cohort cohort) => InputException.RefuseIf(
        !cohort.Outcomes.HasDeaths,
        Code.TooLittleData,
        $"There are no deaths among the {Words.Count(cohort.Count, "row")} used, so no model can be fitted. " +
            $"Check ⟦Event⟧ '{cohort.Options.Event}' and any censoring.");

    /// <summary>Why there is no model; null if there is one.</summary>
    private static string? FailureOf(Solution solution)
    {
        var statuses = Statuses(solution);

        // A penalty keeps its terms finite whatever the data are, so they do not count.
        var terms = solution.Form.Terms;
        var unpenalised = statuses.Take(terms.Count).Where((_, j) => !terms.Penalised.Any(block => block.Penalises(j)));
        bool isEmpty = statuses.Contains(TermStatus.Unbounded) && !unpenalised.Contains(TermStatus.Estimated);
        return solution.Maximum.Failure ?? (isEmpty ? "no term has a finite estimate" : null);
    }

    private static Model Finish(Cohort cohort, Solution solution, List<Note> notes, RunContext run)
    {
        var (form, maximum) = (solution.Form, solution.Maximum);
        var statuses = Statuses(solution);
        notes.AddRange(form.Fitter().Diagnose(cohort, maximum, run));
        notes.AddRange(OutcomeNotes.About(cohort, form, maximum.Parameters));

        var (covariance, units) = cohort.Options.WantsSandwich ? Sandwich.Of(cohort, solution, run) : (maximum.Covariance, double.NaN);
        if (cohort.Options.Cluster is not null && units < 30)
        {
            notes.Add(Note.Warning(
                Code.FewClusters,
                $"There are only {Words.Count(units, "cluster")}. With fewer than about 30, robust standard errors are too small."));
        }

        var summary = new FitSummary(maximum.Value, maximum.Iterations, double.IsNaN(units) ? null : units, solution.Statistics);
        var state = new ModelState(
            form, maximum.Parameters, covariance.Values, statuses, summary,
            cohort.Options, cohort.Account, DataSummary.Of(cohort, run), Inputs(cohort, form), [.. notes.Distinct()]);
        return new(state with { Notes = [.. state.Notes, .. FitWarnings.AboutSize(cohort, new(state))] });
    }

    private static TermStatus[] Statuses(Solution solution)
    {
        TermStatus StatusOf(int j) => solution.Maximum.Unbounded[j] ? TermStatus.Unbounded : TermStatus.Estimated;

        return [.. solution.Omitted.Select((isOmitted, j) => isOmitted ? TermStatus.Omitted : StatusOf(j))];
    }

    private static InputColumn[] Inputs(Cohort cohort, ModelForm form)
    {
        var rules = new CohortRules(cohort.Options);
        var names = rules.RawColumns(form.Terms.Covariates.Expressions.Concat(rules.PopulationInputs()));

        // Where a derived column has replaced one of the file's, a pattern gives the file's value.
        Column RawColumn(string name) =>
            cohort.History.Replaced.FirstOrDefault(raw => raw.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? cohort.Data[name];

        return [.. names.Select(RawColumn).Select(InputColumn.Of)];
    }

    private static double[]? StartFrom(Model? earlier, ModelForm form, List<Note> notes)
    {
        if (earlier is null)
            return null;
        string[] earlierNames = earlier.Form.ParameterNames;
        int[] matches = [.. form.ParameterNames.Select(name => Array.IndexOf(earlierNames, name))];
        InputException.RefuseIf(
            matches.All(match => match < 0), Code.UnknownTerm, "⟦From⟧ gives no starting values: that model has none of this one's terms.");
        notes.Add(new(
            Code.StartingValues,
            $"Starting values for {matches.Count(match => match >= 0)} of {Words.Count(matches.Length, "parameter")} come from the " +
                "earlier model."));
        return [.. matches.Select(
            match => match >= 0 && earlier.State.Statuses[match] == TermStatus.Estimated ? earlier.State.Coefficients[match] : 0)];
    }
}
