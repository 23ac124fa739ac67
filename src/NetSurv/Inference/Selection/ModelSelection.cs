using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Expressions;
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
        cohort.RequireSingleCopy("Models are chosen by their likelihoods, which cannot be pooled over imputed copies.");
        InputException.RefuseIf(
            options.Model.Trace is not null, Code.NotApplicable,
            "⟦Trace⟧ follows one fit. Fit the candidate in question by itself to trace it.");

        // Every candidate must see the same rows, also those that leave a covariate out.
        Expression[] covariates = [.. options.Model.Formulas().SelectMany(formula => formula.Expressions)];
        cohort = options.Model.Restrict(cohort.WithValuesFor(covariates), notes);
        var effects = new Lazy<string[]>(() => EffectNames(cohort, options.Model, run));
        var parts = SearchSpace.Parts(options, () => effects.Value);
        var resampler = options.Bootstrap is null ? null : new Resampler(cohort, options.Bootstrap);
        var search = new Search(options, parts, cohort, run);
        var best = search.Chosen?.Model ?? throw NothingFitted(search);
        InputException.RefuseIf(
            !best.Description.Likelihood.IsMaximised,
            Code.NotApplicable,
            $"The {best.Family} family maximises no likelihood, so it has no AIC to choose by.");

        var mean = new MeanSurvival(cohort, covariates);
        notes.AddRange(best.Notes);
        notes.AddRange(SelectionNotes.AboutSearch(search, parts, options));
        notes.AddRange(SelectionNotes.AboutSurvival(mean));
        notes.AddRange(SelectionNotes.AboutOptions(options, cohort.Options));
        notes.AddRange(SelectionNotes.AboutSamplingWeights(cohort));
        if (CurveAgreement.Check(best, mean, run) is { } disagreement)
            notes.Add(disagreement);

        var headlines = new Headlines(mean, options.TimeDependentDf is null ? [] : effects.Value);
        var winners = resampler?.Run((sample, inner) => WinnerOf(new Search(options, parts, sample, inner), headlines), notes, run);
        Candidates = Rank(search, parts, headlines, winners, run);
        var table = new SensitivityTable(Candidates, winners?.ConvertAll(winner => winner.Estimates), options);
        Sensitivities = table.Rows;
        notes.AddRange(table.Notes);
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

    private static Winner? WinnerOf(Search search, Headlines headlines)
    {
        if (search.Chosen is not { } chosen)
            return null;
        try
        {
            return new(chosen.Key, headlines.Of(chosen.Model!));
        }
        catch (InputException)
        {
            // A sample may lack a rare level that the cohort has; its model then says nothing of the cohort.
            return new(chosen.Key, new Dictionary<string, double>());
        }
    }

    private static Exception NothingFitted(Search search)
    {
        var failures = search.Trials.Select(trial => trial.Failure!).ToList();
        if (failures.OfType<ConvergenceException>().FirstOrDefault() is not { } first)
            return failures[0];
        var problem = first.Problem.After($"None of the {Words.Count(failures.Count, "candidate")} could be fitted. ");
        return new ConvergenceException(problem, first.Iterations, first.Notes);
    }

    private static Candidate Present(Trial trial, SearchPart[] parts, Trial chosen)
    {
        var settings = parts.Zip(trial.Choices, (part, choice) => (part.Name, Choice: part.Choices[choice])).ToList();
        var baseline = settings.Find(setting => setting.Name is null).Choice;
        var others = settings.Where(setting => setting.Name is not null)
            .Select(setting => $"{setting.Name}: {SearchSpace.List(setting.Choice.Powers!)}").ToList();
        var trouble = trial.Failure is null ? OwnWarning(trial.Model!, chosen.Model!) : Problem.Of(trial.Failure);
        return new(trial.Options, trial.Model, trouble?.Message)
        {
            Trouble = trouble,
            Df = baseline?.Df,
            TimeDependentDf = baseline?.TimeDependentDf,
            Knots = baseline?.Knots,
            KnotCentiles = baseline?.KnotCentiles,
            Powers = baseline?.Powers,
            OtherPowers = others.Count > 0 ? string.Join("; ", others) : null,
        };
    }

    /// <summary>The first warning that the reader has not already been given for the chosen model.</summary>
    private static Problem? OwnWarning(Model model, Model chosen) =>
        model.Notes.FirstOrDefault(note => note.IsWarning && (model == chosen || !chosen.Notes.Contains(note)))?.Problem;

    private Candidate[] Rank(Search search, SearchPart[] parts, Headlines headlines, List<Winner>? winners, RunContext run)
    {
        double ScoreOf(Trial trial) => trial.Model is null ? double.PositiveInfinity : Options.ScoreOf(trial.Model);

        var chosen = search.Chosen!;
        Trial[] trials = [.. search.Trials.OrderBy(trial => trial.Key != chosen.Key).ThenBy(ScoreOf)];
        double[] weights = Fitting.ModelWeights([.. trials.Select(ScoreOf)]);
        var candidates = new Candidate[trials.Length];
        run.For(trials.Length, i => candidates[i] = Present(trials[i], parts, chosen) with
        {
            Weight = weights[i],
            Estimates = trials[i].Model is { } model ? headlines.Of(model) : [],
            BootstrapShare = winners?.Average(winner => winner.Key == trials[i].Key ? 1 : 0),
        });
        return candidates;
    }

    /// <summary>The candidate that one bootstrap sample chose, and its estimates.</summary>
    private sealed record Winner(string Key, IReadOnlyDictionary<string, double> Estimates);
}
