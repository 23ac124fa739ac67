using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Averages over a cohort's own people, exact enough to draw. Those who are alike are computed once, and a
/// group with very many different people is sampled.
/// </summary>
internal sealed class CohortMeans
{
    /// <summary>A cohort of more people than this is sampled without a look at how many are alike.</summary>
    public const int LargeCohort = 200_000;

    /// <summary>Fewer than this cannot stand for a group's patients at the start of follow-up.</summary>
    public const int FewStarters = 20;

    private const string WeightName = "_mean_weight";
    private const int MostPatterns = 20_000;
    private readonly Table people;
    private readonly string? by;

    /// <summary>For a stacked cohort, the people of each imputed copy.</summary>
    private readonly Table[]? peopleOfCopies;

    public CohortMeans(IReadOnlyList<Model> models, Cohort cohort, IReadOnlyList<string> groups, bool withLifeTable = false)
    {
        by = groups.Count == 0 ? null : string.Join(',', groups);
        peopleOfCopies = cohort.Copies?.Each((copy, _, _) => new CohortMeans(models, copy, groups).people, RunContext.Default.Inner);
        Expression[] keys = [.. groups.SelectMany(list => Syntax.Split(list, ',')).Select(text => Expression.Parse(text, "⟦By⟧"))];
        var covariates = models.SelectMany(model => model.Form.Terms.Covariates.Expressions).DistinctBy(input => input.Text);
        Expression[] inputs = [.. keys, .. covariates];
        FollowsEpisodes = UsesEpisodes(cohort, inputs);
        if (cohort.HasEpisodes && !FollowsEpisodes)
            cohort = cohort.Take(cohort.FirstEpisodes());
        if (withLifeTable || models[0].Form.Traits.NeedsLifeTable)
            inputs = [.. new CohortRules(cohort.Options).PopulationInputs(), .. inputs];

        List<Note> notes = [];
        if (!FollowsEpisodes && Starters(cohort, keys) is { } starters)
        {
            cohort = cohort.Take(starters);
            notes.Add(Note.Of(
                Code.Figure,
                "The mean curves are over the patients who were followed from the start. Those who enter late are survivors."));
        }

        var patterns = cohort.Count > LargeCohort ? null : Alike(cohort, inputs);
        if (patterns is null || patterns.Count > MostPatterns)
        {
            var sample = EvenSample.Of(cohort, Alike(cohort, keys), inputs);
            string size = Words.Count(EvenSample.GroupSize);
            if (sample.Count < cohort.Count)
                notes.Add(Note.Of(Code.Figure, $"The means are over an even sample of up to {size} of each group's patients."));
            cohort = sample;
            patterns = Alike(cohort, inputs);
        }

        var weights = new double[patterns.Count];
        for (int row = 0; row < cohort.Count; row++)
            weights[patterns.Codes[row]] += cohort.Weight(row);
        int[] firsts = [.. Enumerable.Range(0, patterns.Count).Select(pattern => patterns[pattern][0])];
        people = cohort.Data.Take(firsts).With(new(WeightName, ColumnKind.Number, weights));
        Notes = [.. notes];
    }

    public Note[] Notes { get; }

    /// <summary>Whether a covariate or group changes during follow-up, so that the mean is over episodes and not people.</summary>
    public bool FollowsEpisodes { get; }

    public static bool UsesEpisodes(Cohort cohort, IEnumerable<Expression> inputs) => cohort.Options.Split is { } split
        && inputs.SelectMany(input => input.ColumnNames).Contains(
            Syntax.Assignment(split, "⟦Split⟧", "NAME=LIST").Name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The cohort's columns are derived already, and its people chosen, so the model must do neither again.</summary>
    public PredictionResult Predict(Model model, PredictionOptions options, RunContext run)
    {
        var rules = model.CohortOptions with
        {
            Let = [],
            Where = null,
            Id = null,
            Entry = null,
            Weights = WeightName,
            SamplingWeights = null,
        };
        model = new(model.State with { Cohort = rules });
        options = options with { Average = true, By = by };
        if (peopleOfCopies is not { } copies)
            return model.Predict(options, people, run);
        var request = new Request(model, options, hasData: true);
        return PooledPrediction.Of(request, copies.Length, copy => copies[copy], copy => $"copy {copy + 1}", [], run);
    }

    private static Groups Alike(Cohort cohort, IEnumerable<Expression> inputs)
    {
        var groups = new Groups(new int[cohort.Count], 1);
        foreach (var input in inputs)
            groups = groups.Refine(input.Evaluate(cohort.Data).Values);
        return groups;
    }

    /// <summary>The rows that enter first, if others enter later and every group has enough of them; else null.</summary>
    private static int[]? Starters(Cohort people, Expression[] keys)
    {
        var (firstEntry, lastEntry) = Lanes.Range(people.Entry);
        if (firstEntry == lastEntry)
            return null;
        int[] starters = [.. Enumerable.Range(0, people.Count).Where(row => people.Entry[row] == firstEntry)];
        var groups = Alike(people, keys);
        var counts = new double[groups.Count];
        foreach (int row in starters)
            counts[groups.Codes[row]] += people.Weight(row);
        return counts.All(count => count >= FewStarters) ? starters : null;
    }
}
