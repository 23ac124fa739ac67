using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>A model that was tried: one choice for each part, and the fit or why there is none.</summary>
internal sealed record Trial(int[] Choices, FitOptions Options, Model? Model, Exception? Failure)
{
    public string Key => string.Join(',', Choices);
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
        (this.options, this.parts, this.cohort, this.run) = (options, parts, cohort, run);
        int[] current = [.. parts.Select(part => part.Start)];
        for (int unchanged = 0, step = 0; unchanged < parts.Length && step < MostCycles * parts.Length; step++)
        {
            int part = step % parts.Length;
            var trials = TryAll(part, current);
            Chosen = Choose(parts[part], trials) ?? Chosen;
            unchanged = Chosen is null || Chosen.Choices.SequenceEqual(current) ? unchanged + 1 : 1;
            (current, Cycles, Settled) = (Chosen?.Choices ?? current, step / parts.Length + 1, unchanged >= parts.Length);
        }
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
            trials[choice] = tried.GetValueOrDefault(string.Join(',', choices)) ?? Fit(choices, inner);
        }, $"Searching {parts[part].Name ?? "the baseline"}");
        foreach (var trial in trials)
            tried.TryAdd(trial.Key, trial);
        return trials;
    }

    private Trial Fit(int[] choices, RunContext context)
    {
        var fit = parts.Zip(choices).Aggregate(options.Model, (so, pair) => pair.First.Choices[pair.Second].Apply(so));
        try
        {
            return new(choices, fit, Model.Fit(cohort, fit, context), null);
        }
        catch (Exception failure) when (failure is ConvergenceException or InputException)
        {
            return new(choices, fit, null, failure);
        }
    }

    /// <summary>
    /// By the criterion, or by closed tests: the straight line, and then the best of each degree, stands unless the best of the
    /// highest degree beats it. Each degree counts two degrees of freedom, a power and a coefficient; the line counts one.
    /// </summary>
    private Trial? Choose(SearchPart part, Trial[] trials)
    {
        var fitted = trials.Index().Where(pair => pair.Item.Model is not null).ToList();
        if (options.Alpha is not { } alpha || !part.IsPolynomial || fitted.Count == 0)
            return fitted.Select(pair => pair.Item).MinBy(trial => options.ScoreOf(trial.Model!));
        List<(int Df, Trial Trial)> ladder = [.. fitted.GroupBy(pair => 2 * part.Choices[pair.Index].Powers!.Length)
            .Select(degree => (degree.Key, degree.Select(pair => pair.Item).MaxBy(trial => trial.Model!.LogLikelihood)!))
                .OrderBy(rung => rung.Key)];
        if (trials[part.Start].Model is not null)
            ladder.Insert(0, (1, trials[part.Start]));
        var (topDf, top) = ladder[^1];
        return ladder.First(rung => rung.Df == topDf
            || Normal.ChiSquaredP(2 * (top.Model!.LogLikelihood - rung.Trial.Model!.LogLikelihood), topDf - rung.Df) > alpha).Trial;
    }
}
