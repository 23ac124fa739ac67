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
        var covariates = models.SelectMany(model => model.Form.Terms.Covariates.Expressions).DistinctBy(input => input.Text);
        Expression[] inputs = [.. keys, .. covariates];
        FollowsEpisodes = UsesEpisodes(cohort, inputs);
        if (cohort.HasEpisodes && !FollowsEpisodes)
            cohort = cohort.Take(cohort.FirstEpisodes());
        if (models[0].Form.Traits.NeedsLifeTable)
            inputs = [.. inputs, .. new CohortRules(cohort.Options).PopulationInputs()];

        var patterns = Alike(cohort, inputs);
        var (rows, weights) = Sample(cohort, patterns, Alike(cohort, keys));
        people = cohort.Data.Take(rows).With(new(WeightName, ColumnKind.Number, weights));
        string sampled = $"The figure's mean curves are over a random sample of about {Words.Count(MostPatterns)} of a group's patients.";
        Notes = rows.Length < patterns.Count ? [Note.Of(Code.Figure, sampled)] : [];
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

    /// <summary>
    /// One row for each pattern that is kept, with the weight that it stands for. A group with too many patterns has a threshold.
    /// A pattern that weighs less is kept with the probability weight / threshold, and then counts as the threshold.
    /// </summary>
    private static (int[] Rows, double[] Weights) Sample(Cohort cohort, Groups patterns, Groups groups)
    {
        var ofPatterns = new double[patterns.Count];
        for (int row = 0; row < cohort.Count; row++)
            ofPatterns[patterns.Codes[row]] += cohort.Weight(row);

        var ofGroups = new double[groups.Count];
        var patternsInGroups = new int[groups.Count];
        int GroupOf(int pattern) => groups.Codes[patterns[pattern][0]];
        for (int pattern = 0; pattern < patterns.Count; pattern++)
        {
            ofGroups[GroupOf(pattern)] += ofPatterns[pattern];
            patternsInGroups[GroupOf(pattern)]++;
        }

        var random = new RandomStream(0);
        List<int> rows = [];
        List<double> weights = [];
        for (int pattern = 0; pattern < patterns.Count; pattern++)
        {
            int group = GroupOf(pattern);
            double threshold = patternsInGroups[group] > MostPatterns ? ofGroups[group] / MostPatterns : 0;
            if (random.Uniform() * threshold > ofPatterns[pattern])
                continue;
            rows.Add(patterns[pattern][0]);
            weights.Add(Math.Max(ofPatterns[pattern], threshold));
        }
        return ([.. rows], [.. weights]);
    }
}
