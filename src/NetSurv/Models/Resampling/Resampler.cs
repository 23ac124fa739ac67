using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>Draws bootstrap samples of a cohort. A sample holds each row that was drawn once, weighted by the times it was drawn.</summary>
internal sealed class Resampler
{
    private const int FewClusters = 30;

    private readonly Cohort cohort;
    private readonly BootstrapOptions options;
    private readonly Groups? units;

    /// <summary>With frequency weights, the running count of the people that the units stand for.</summary>
    private readonly double[]? peopleUpTo;

    /// <summary>The units are the cohort's own, unless clusters are given.</summary>
    public Resampler(Cohort cohort, BootstrapOptions options, Groups? clusters = null)
    {
        InputException.RefuseIf(
            options.Replicates < 2, Code.InvalidOption,
            "⟦Bootstrap⟧ needs at least 2 replicates; use 200 for standard errors and 1,000 for percentile confidence intervals.");
        Limits.Check(options.Replicates, Limits.Replicates, "The number of replicates", "Use fewer.");
        this.cohort = cohort;
        this.options = options;
        units = clusters ?? cohort.Units();
        InputException.RefuseIf(UnitCount < 2, Code.TooLittleData, "The bootstrap needs at least two people or clusters.");
        if (clusters is not null || cohort.Options is not { Weights: not null, Cluster: null })
            return;
        InputException.RefuseIf(
            !cohort.Weights!.All(double.IsInteger), Code.NotApplicable,
            "The bootstrap needs whole frequency weights. For others, use ⟦SamplingWeights⟧.");
        double total = 0;
        peopleUpTo = [.. Enumerable.Range(0, UnitCount).Select(unit => total += cohort.Weight(units is null ? unit : units[unit][0]))];
        Limits.Check(
            (long)Math.Min(total, 1e18),
            1_000_000_000,
            "The number of people to resample",
            "Use the model's own standard errors, which are accurate enough at this size.");
    }

    private int UnitCount => units?.Count ?? cohort.Count;

    /// <summary>
    /// Under a random effect the clusters are the independent units; of two, it takes those of the one with fewer. An estimate that is
    /// about the model's own clusters needs them all in every sample, so then people are drawn.
    /// </summary>
    public static Resampler For(Model model, Cohort cohort, BootstrapOptions options, List<Note> notes, bool keepsClusters = false)
    {
        var terms = model.Form.Terms;
        if (terms.Penalised.OfType<RandomEffect>().FirstOrDefault() is not { } effect)
            return new(cohort, options);
        var clusters = terms.ClustersOf(effect);
        if (keepsClusters)
        {
            notes.Add(Note.Of(
                Code.Bootstrap,
                $"The bootstrap draws people and keeps the clusters of {clusters.Name}. It leaves out the bias of their shrunken " +
                "effects, so for one small cluster the delta method's wider confidence interval is the better one."));
            return new(cohort, options);
        }
        string caution =
            effect.Count < FewClusters ? $" With fewer than about {FewClusters}, its confidence intervals are too narrow." : "";
        notes.Add(new(Code.Bootstrap, $"The bootstrap draws whole clusters of {clusters.Name}.{caution}", IsWarning: caution != ""));
        return new(cohort, options, clusters.Group(cohort.Data));
    }

    /// <summary>
    /// Analyses every sample, on all threads, and returns in order the results that are not null. Failures are counted in the notes.
    /// </summary>
    public List<T> Run<T>(Func<Cohort, RunContext, T?> analyse, List<Note> notes, RunContext run)
        where T : class => RunNumbered((replicate, inner) => analyse(Draw(replicate), inner), notes, run);

    /// <summary>The same, for an analysis that is given the replicate's number and draws its own samples.</summary>
    public List<T> RunNumbered<T>(Func<int, RunContext, T?> analyse, List<Note> notes, RunContext run)
        where T : class
    {
        var results = new T?[options.Replicates];
        var inner = run.Inner;
        run.For(results.Length, replicate => results[replicate] = analyse(replicate, inner), "Bootstrap");
        List<T> good = [.. results.OfType<T>()];
        int failed = results.Length - good.Count;
        string account = $"{Words.Count(failed)} of {Words.Count(results.Length, "bootstrap refit")} failed, lost a term or rebounded";
        if (good.Count < Math.Max(2, results.Length / 2))
        {
            throw new ConvergenceException(
                $"{account}, too many for reliable confidence intervals. Merge small levels, or use fewer degrees of freedom.", 0, notes);
        }

        notes.Add(new(
            Code.Bootstrap,
            failed == 0 ? $"{account}." : $"{account}. They are left out, which makes the confidence intervals too narrow.",
            IsWarning: failed > results.Length / 20));
        if (cohort.Options.Cluster is null && cohort.AskForId("the bootstrap draws episodes as if they were separate people.") is { } ask)
            notes.Add(ask);
        return good;
    }

    public Cohort Draw(int replicate)
    {
        var random = new RandomStream(options.Seed, replicate);
        var draws = new int[UnitCount];
        for (int i = 0, people = (int)(peopleUpTo?[^1] ?? draws.Length); i < people; i++)
            draws[peopleUpTo is null ? random.Below(people) : ~Array.BinarySearch(peopleUpTo, random.Below(people) + 0.5)]++;

        int TimesDrawn(int row) => draws[units is null ? row : units.Codes[row]];

        var isDrawn = new bool[cohort.Count];
        for (int row = 0; row < isDrawn.Length; row++)
            isDrawn[row] = TimesDrawn(row) > 0;
        int[] rows = RowBlocks.Marked(isDrawn);
        var weights = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            weights[i] = TimesDrawn(rows[i]) * (peopleUpTo is null ? cohort.Weight(rows[i]) : 1);
        return cohort.Take(rows, weights);
    }
}
