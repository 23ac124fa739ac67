using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>A search over knots or powers: every model tried, best first, and how much the choice matters.</summary>
public sealed class ModelSelection
{
    /// <summary>An average leaves out models with less weight than this, which would only make its file larger.</summary>
    private const double LeastWeight = 0.001;

    private readonly List<Note> notes = [];

    private ModelSelection(Cohort cohort, SelectionOptions options, RunContext run)
    {
        Options = options;
        Normal.CriticalValue(options.Level);
        InputException.RefuseIf(
            options.Model.Trace is not null, Code.NotApplicable,
            "⟦Trace⟧ follows one fit. Use it with 'netsurv fit' on the candidate in question.");

        // Every candidate must see the same rows, also those that leave a covariate out.
        cohort = options.Model.Restrict(cohort.WithValuesFor(options.Model.Formulas().SelectMany(formula => formula.Expressions)), notes);
        var effects = new Lazy<string[]>(() => EffectNames(cohort, options.Model, run));
        var parts = SearchSpace.Parts(options, () => effects.Value);
        var resampler = options.Bootstrap is null ? null : new Resampler(cohort, options.Bootstrap);
        var search = new Search(options, parts, cohort, run);
        var chosen = search.Chosen ?? throw NothingFitted(search);
        Trial[] trials = [.. search.Trials.OrderBy(trial => !ReferenceEquals(trial, chosen))
            .ThenBy(trial => trial.Model is null ? double.MaxValue : options.ScoreOf(trial.Model))];
        var headlines = new Headlines(cohort, options.TimeDependentDf is null ? [] : effects.Value);
        notes.AddRange(chosen.Model!.Notes);
        Describe(search, parts, trials, headlines);

        var replicates = resampler?.Run((sample, inner) => new Search(options, parts, sample, inner).Chosen is { } winner
            ? Tuple.Create(winner.Key, EstimatesOrNone(headlines, winner.Model!)) : null, notes, run);
        double[] weights = Fitting.ModelWeights(
            [.. trials.Select(trial => trial.Model is null ? double.PositiveInfinity : options.ScoreOf(trial.Model))]);
        var candidates = new Candidate[trials.Length];
        run.For(trials.Length, i => candidates[i] = Present(trials[i], parts, chosen) with
        {
            Weight = weights[i],
            Estimates = trials[i].Model is { } model ? headlines.Of(model) : [],
            BootstrapShare = replicates?.Average(replicate => replicate.Item1 == trials[i].Key ? 1 : 0),
        });
        Candidates = candidates;
        Sensitivities = [.. candidates[0].Estimates.Keys.Select(
            name => Spread(name, replicates?.Select(replicate => replicate.Item2.GetValueOrDefault(name, double.NaN))))];
    }

    /// <summary>The chosen model, and then the others by the criterion, with those that failed last.</summary>
    public IReadOnlyList<Candidate> Candidates { get; }

    /// <summary>The chosen model.</summary>
    public Model Best => Candidates[0].Model!;

    /// <summary>How far survival and the ratios move across the candidates.</summary>
    public IReadOnlyList<Sensitivity> Sensitivities { get; }

    /// <summary>The chosen model's notes, and those on the search.</summary>
    public IReadOnlyList<Note> Notes => notes;

    internal SelectionOptions Options { get; }

    /// <summary>Fits every candidate, on all threads.</summary>
    /// <exception cref="InputException">The options or data cannot be used, or the search is too large.</exception>
    /// <exception cref="ConvergenceException">No candidate could be fitted.</exception>
    public static ModelSelection Run(Cohort cohort, SelectionOptions options, RunContext? run = null) =>
        new(cohort, options, run ?? RunContext.Default);

    /// <summary>The weighted set of candidates as one model, whose predictions include the uncertainty of the choice.</summary>
    public Model Average()
    {
        double heaviest = Candidates.Max(candidate => candidate.Weight);
        var kept = Candidates.Where(candidate => candidate.Weight >= LeastWeight * heaviest).ToList();
        double total = kept.Sum(candidate => candidate.Weight);
        WeightedState Member(Model model, double weight)
        {
            double penalty = Options.ScoreOf(model) + 2 * model.LogLikelihood;
            return new(weight, penalty, model.Form, model.State.Coefficients, model.State.Covariance, model.State.Statuses);
        }

        return new(Best.State with
        {
            Combination = new ModelAverage([.. kept.Select(candidate => Member(candidate.Model!, candidate.Weight / total))]),
            Inputs = [.. kept.SelectMany(candidate => candidate.Model!.State.Inputs).DistinctBy(input => input.Name)],
        });
    }

    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument() => SelectionDocument.Of(this);

    private static string[] EffectNames(Cohort cohort, FitOptions model, RunContext run) =>
        [.. new DesignBuilder(cohort.Data, cohort.Weights, [], run).Build(model.Formulas()[1]).Covariates[0].Select(effect => effect.Name)];

    /// <summary>A sample may lack a rare level that the cohort has; its model then says nothing of the cohort.</summary>
    private static OrderedDictionary<string, double> EstimatesOrNone(Headlines headlines, Model model)
    {
        try
        {
            return headlines.Of(model);
        }
        catch (InputException)
        {
            return [];
        }
    }

    private static Exception NothingFitted(Search search) =>
        search.Trials.Select(trial => trial.Failure).OfType<ConvergenceException>().FirstOrDefault() is { } first
        ? new ConvergenceException(
            first.Problem.After($"None of the {Words.Count(search.Trials.Count(), "candidate")} could be fitted. "),
            first.Iterations,
            first.Notes)
        : search.Trials.First().Failure!;

    private static Candidate Present(Trial trial, SearchPart[] parts, Trial chosen)
    {
        var settings = parts.Zip(trial.Choices, (part, choice) => (part.Name, Choice: part.Choices[choice])).ToList();
        var baseline = settings.FirstOrDefault(setting => setting.Name is null).Choice;
        string others = string.Join(
            "; ",
            settings.Where(setting => setting.Name is not null)
                .Select(setting => $"{setting.Name}: {SearchSpace.List(setting.Choice.Powers!)}"));
        var warnings = trial.Model?.Notes.Where(note => note.IsWarning).Except(ReferenceEquals(trial, chosen) ? [] : chosen.Model!.Notes);
        var trouble = trial.Failure is null ? warnings!.FirstOrDefault()?.Problem : Problem.Of(trial.Failure);
        return new(trial.Options, trial.Model, trouble?.Message)
        {
            Trouble = trouble,
            Df = baseline?.Df,
            TimeDependentDf = baseline?.TimeDependentDf,
            KnotCentiles = baseline?.KnotCentiles,
            Powers = baseline?.Powers,
            OtherPowers = others.Length > 0 ? others : null,
        };
    }

    private void Describe(Search search, SearchPart[] parts, Trial[] trials, Headlines headlines)
    {
        if (parts.Length > 1)
        {
            notes.Add(new(
                Code.SearchResult,
                $"The search {(search.Settled ? "settled" : "had not settled")} after {Words.Count(search.Cycles, "cycle")}.",
                IsWarning: !search.Settled));
        }

        if (trials.Where(trial => trial.Failure is not null).ToList() is [var earliest, ..] failed)
        {
            notes.Add(new(
                Code.SearchResult,
                $"{Words.Count(failed.Count)} of {Words.Count(trials.Length, "candidate")} failed, and stand last in the table. " +
                    $"The first said: {Problem.Of(earliest.Failure!).Template}"));
        }

        if (Options.Df is { Count: > 1 } dfs && parts[0].Choices[search.Chosen!.Choices[0]].Df == dfs.Max())
            notes.Add(new(
                Code.SearchResult, "The best model has the most degrees of freedom that were tried; more might fit better still."));
        if (!Headlines.HasSurvival(search.Chosen!.Model!))
        {
            notes.Add(new(
                Code.NotApplicable, "There is no survival in this table, because a covariate changes with the bands of ⟦Split⟧."));
        }
        else if (search.Chosen.Model!.State.Data.FirstEntry is > 0 and double first)
        {
            notes.Add(Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {Words.Number(first)} years, so survival in this table is given survival to then."));
        }

        if (headlines.IsThinned)
            notes.Add(new(
                Code.SearchResult,
                "The survival in this table is averaged over a random sample of the cohort, the same for every candidate."));
        if (search.Chosen!.Model!.CohortOptions is not { Cluster: null, SamplingWeights: null })
        {
            notes.Add(Note.Warning(
                Code.PseudoLikelihood,
                "With clusters or sampling weights these are not true likelihoods, so AIC, BIC and tests are only a guide."));
        }
    }

    private Sensitivity Spread(string name, IEnumerable<double>? replicates)
    {
        var known = Candidates.Where(candidate => double.IsFinite(candidate.Estimates.GetValueOrDefault(name, double.NaN)))
            .Select(candidate => (candidate.Weight, Value: candidate.Estimates[name])).DefaultIfEmpty((Weight: 1, Value: double.NaN))
            .ToList();
        double heaviest = known.Max(part => part.Weight);
        var close = known.Where(part => part.Weight >= Math.Exp(-Sensitivity.CloseRange / 2) * heaviest).ToList();
        double best = Candidates[0].Estimates[name];
        var bootstrap = replicates is null
            ? default((double Error, double Lower, double Upper)?)
            : Options.Bootstrap!.Summarise(best, [.. replicates], Options.Level, IntervalScale.Log);
        return new(
            name, best, known.Sum(part => part.Weight * part.Value) / known.Sum(part => part.Weight), known.Min(part => part.Value),
            known.Max(part => part.Value))
        {
            LeastClose = close.Min(part => part.Value),
            GreatestClose = close.Max(part => part.Value),
            BootstrapError = bootstrap?.Error,
            BootstrapLower = bootstrap?.Lower,
            BootstrapUpper = bootstrap?.Upper,
        };
    }
}
