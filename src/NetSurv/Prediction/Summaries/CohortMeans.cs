using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Averages of survival and hazard over a cohort's own people, exact enough to draw. Those who are alike are computed once, and a
/// group with very many different people is sampled.
/// </summary>
internal sealed class CohortMeans
{
    private const string WeightName = "_mean_weight";
    private const int MostPatterns = 20_000;
    private readonly Table people;
    private readonly string? by;

    /// <summary>For a stacked cohort, the people of each imputed copy.</summary>
    private readonly Table[]? peopleOfCopies;

    public CohortMeans(IReadOnlyList<Model> models, Cohort cohort, IReadOnlyList<string> groups)
    {
        by = groups.Count == 0 ? null : string.Join(',', groups);
        peopleOfCopies = cohort.Copies?.Each((copy, _, _) => new CohortMeans(models, copy, groups).people, RunContext.Default.Inner);
        Expression[] keys = [.. groups.SelectMany(list => Syntax.Split(list, ',')).Select(text => Expression.Parse(text, "⟦By⟧"))];
        Expression[] inputs =
        [
            .. keys, .. models.SelectMany(model => model.Form.Terms.Covariates.Expressions).DistinctBy(input => input.Text),
        ];
        FollowsEpisodes = UsesEpisodes(cohort, inputs);
        if (cohort.HasEpisodes && !FollowsEpisodes)
            cohort = cohort.Take(cohort.FirstEpisodes());

        Groups Alike(IEnumerable<Expression> values) =>
            values.Aggregate(new Groups(new int[cohort.Count], 1), (sofar, value) => sofar.Refine(value.Evaluate(cohort.Data).Values));
        var alike = Alike(inputs.Concat(models[0].Form.Traits.NeedsLifeTable ? new CohortRules(cohort.Options).PopulationInputs() : []));
        var weights = new double[alike.Count];
        for (int row = 0; row < cohort.Count; row++)
            weights[alike.Codes[row]] += cohort.Weight(row);

        // Patterns with more than their share of a large group are all kept. The others are drawn by weight, and then count alike.
        var (byKeys, random) = (Alike(keys), new RandomStream(0));
        int GroupOf(int pattern) => byKeys.Codes[alike[pattern][0]];
        var shares = Enumerable.Range(0, alike.Count).AggregateBy(
            GroupOf, (Count: 0, Weight: 0.0), (sum, pattern) => (sum.Count + 1, sum.Weight + weights[pattern]))
            .ToDictionary(pair => pair.Key, pair => pair.Value.Count > MostPatterns ? pair.Value.Weight / MostPatterns : 0);
        int[] kept =
            [.. Enumerable.Range(0, alike.Count).Where(pattern => random.Uniform() * shares[GroupOf(pattern)] <= weights[pattern])];
        people = cohort.Data.Take([.. kept.Select(pattern => alike[pattern][0])])
            .With(new(WeightName, ColumnKind.Number, [.. kept.Select(pattern => Math.Max(weights[pattern], shares[GroupOf(pattern)]))]));
        Notes = kept.Length < alike.Count
            ? [new(
                Code.Figure,
                $"The figure's mean curves are over a random sample of about {Words.Count(MostPatterns)} of a group's patients.")]
            : [];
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
        return peopleOfCopies is { } copies
            ? PooledPrediction.Of(new(model, options, hasData: true), copies.Length, copy => copies[copy], copy => $"copy {copy + 1}", [], run)
            : model.Predict(options, people, run);
    }
}
