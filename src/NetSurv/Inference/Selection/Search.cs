using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>A model that was tried: one choice for each part, and the fit or why there is none.</summary>
internal sealed record Trial(int[] Choices, FitOptions Options, Model? Model, Exception? Failure)
{
    public string Key => KeyOf(Choices);

    public static string KeyOf(int[] choices) => string.Join(',', choices);
}

/// <summary>
/// The multivariable cycle (Sauerbrei and Royston 1999; Lambert and others 2005): each part in turn tries all its settings while the others
/// keep theirs, until a whole cycle changes nothing. With one part, that is simply a search of all its settings.
/// </summary>
internal sealed class Search
{
    private const int MostCycles = 10;

    /// <summary>Below this many rows the threads share the candidates; above it, each candidate's rows, to spare memory.</summary>
    private const int LargeCohort = 200_000;

    private readonly SelectionOptions options;
    private readonly SearchPart[] parts;
    private readonly Cohort cohort;
    private readonly RunContext run;
    private readonly OrderedDictionary<string, Trial> tried = [];

    public Search(SelectionOptions options, SearchPart[] parts, Cohort cohort, RunContext run)
    {
        this.options = options;
        this.parts = parts;
        this.cohort = cohort;
        this.run = run;
        int[] current = [.. parts.Select(part => part.Start)];

        // The parts in a row whose settings are known to be the best, given the others'.
        int settledParts = 0;
        for (int step = 0; settledParts < parts.Length && step < MostCycles * parts.Length; step++)
        {
            int part = step % parts.Length;
            Chosen = Choose(parts[part], TryAll(part, current)) ?? Chosen;
            int[] next = Chosen?.Choices ?? current;
            settledParts = next.SequenceEqual(current) ? settledParts + 1 : 1;
            current = next;
            Cycles = step / parts.Length + 1;
        }
        Settled = settledParts >= parts.Length;
    }

    /// <summary>The model that the search ends with; null if none could be fitted.</summary>
    public Trial? Chosen { get; }

    public IEnumerable<Trial> Trials => tried.Values;

    public int Cycles { get; }

    public bool Settled { get; }

    private Trial[] TryAll(int part, int[] current)
    {
        var trials = new Trial[parts[part].Choices.Length];
        var (outer, inner) = cohort.Count < LargeCohort ? (run, run.Inner) : (run with { Threads = 1 }, run with { Progress = null });
        outer.For(trials.Length, choice =>
        {
            int[] choices = [.. current.Select((held, i) => i == part ? choice : held)];
            trials[choice] = tried.GetValueOrDefault(Trial.KeyOf(choices)) ?? Fit(choices, inner);
        }, $"Searching {parts[part].Name ?? "the baseline"}");
        foreach (var trial in trials)
            tried.TryAdd(trial.Key, trial);
        return trials;
    }

    /// <summary>A degenerate fit counts as a failure, since its likelihood would beat every sound one.</summary>
    private Trial Fit(int[] choices, RunContext context)
    {
        var fit = options.Model;
        foreach (var (part, choice) in parts.Zip(choices))
            fit = part.Choices[choice].Apply(fit);
        try
        {
            var model = Model.Fit(cohort, fit, context);
            if (!model.State.Fit.IsDegenerate)
                return new(choices, fit, model, null);
            var rebound = model.Notes.First(note => note.Code == Code.Rebound);
            return new(choices, fit, null, new ConvergenceException(rebound.Problem, model.Iterations));
        }
        catch (Exception failure) when (failure is ConvergenceException or InputException)
        {
            return new(choices, fit, null, failure);
        }
    }

    private Trial? Choose(SearchPart part, Trial[] trials)
    {
        if (options.Alpha is { } alpha && part.IsPolynomial)
            return ChooseByClosedTests(part, trials, alpha);
        return trials.Where(trial => trial.Model is not null).MinBy(trial => options.ScoreOf(trial.Model!));
    }

    /// <summary>
    /// The straight line, and then the best of each degree, stands unless the best of the highest degree beats it. Each degree counts two
    /// degrees of freedom, a power and a coefficient; the line counts one.
    /// </summary>
    private static Trial? ChooseByClosedTests(SearchPart part, Trial[] trials, double alpha)
    {
        List<(int Df, Trial Trial)> ladder = [];
        if (trials[part.Start].Model is not null)
            ladder.Add((1, trials[part.Start]));
        var fitted = part.Choices.Zip(trials, (choice, trial) => (Degree: choice.Powers!.Length, Trial: trial))
            .Where(pair => pair.Trial.Model is not null);
        foreach (var degree in fitted.GroupBy(pair => pair.Degree, pair => pair.Trial).OrderBy(degree => degree.Key))
            ladder.Add((2 * degree.Key, degree.MaxBy(trial => trial.Model!.LogLikelihood)!));
        if (ladder.Count == 0)
            return null;

        var (topDf, top) = ladder[^1];
        foreach (var (df, trial) in ladder[..^1])
        {
            if (Normal.ChiSquaredP(2 * (top.Model!.LogLikelihood - trial.Model!.LogLikelihood), topDf - df) > alpha)
                return trial;
        }
        return top;
    }
}
