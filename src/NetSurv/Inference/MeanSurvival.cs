using NetSurv.Cohorts;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;

namespace NetSurv.Inference;

/// <summary>
/// A model's survival from the first entry, averaged over the cohort's own people. Each person counts once, however split. A large cohort
/// is thinned at random, the same for every model.
/// </summary>
internal sealed class MeanSurvival
{
    private const int MostPeople = 20_000;

    /// <param name="cohort">The rows that the models were fitted to.</param>
    /// <param name="covariates">All that any of the models reads.</param>
    public MeanSurvival(Cohort cohort, IReadOnlyList<Expression> covariates)
    {
        cohort = cohort.JoinedFor(covariates);
        FirstEntry = Lanes.Range(cohort.Entry).Least;
        Exists = !cohort.HasEpisodes || !Enumerable.Range(0, cohort.Count).Any(cohort.Continues);
        Sample = Thin(cohort);
        IsThinned = Sample.Count < cohort.Count;

        // Those who enter late have survived until then, so a mean that took them in would be too high.
        int[] firsts = Sample.FirstEpisodes();
        int[] starters = Array.FindAll(firsts, row => Sample.Entry[row] == FirstEntry);
        bool areEnough = starters.Length == firsts.Length || starters.Sum(Sample.Weight) >= CohortMeans.FewStarters;
        HasLateEntrants = !areEnough;
        LeavesOutLateEntrants = areEnough && starters.Length < firsts.Length;
        People = Sample.Take(areEnough ? starters : firsts);
        double total = Enumerable.Range(0, People.Count).Sum(People.Weight);
        Shares = [.. Enumerable.Range(0, People.Count).Select(row => People.Weight(row) / total)];
    }

    public double FirstEntry { get; }

    /// <summary>False if a covariate changes during follow-up, so that no one row gives a person's survival.</summary>
    public bool Exists { get; }

    /// <summary>The cohort, or a random part of its people with all their follow-up.</summary>
    public Cohort Sample { get; }

    public bool IsThinned { get; }

    /// <summary>One row for each person who is averaged over.</summary>
    public Cohort People { get; }

    /// <summary>Their weights, which sum to 1.</summary>
    public double[] Shares { get; }

    /// <summary>Whether the mean is over only those who were followed from the first entry.</summary>
    public bool LeavesOutLateEntrants { get; }

    /// <summary>Whether those were too few, so that it is over the others too.</summary>
    public bool HasLateEntrants { get; }

    /// <summary>The mean at some times after the first entry.</summary>
    public double[] Of(Model model, double[] times)
    {
        var source = new ModelSource(model);
        var createCurves = source.Bind(new(People.Data, People.Population), withGradients: false);
        var mean = new MeanCurves(source, createCurves, new([.. Enumerable.Range(0, People.Count)], Shares), RunContext.Default.Inner);
        var survival = SurvivalQuantities.Survival(new(mean, times, FirstEntry));
        return [.. times.Select((_, i) => survival[i])];
    }

    private static Cohort Thin(Cohort cohort)
    {
        int people = cohort.HasEpisodes ? cohort.FirstEpisodes().Length : cohort.Count;
        if (people <= MostPeople)
            return cohort;
        var random = new RandomStream(0);
        List<int> rows = [];
        bool isKept = false;
        for (int row = 0; row < cohort.Count; row++)
        {
            if (cohort.IsFirstEpisode(row))
                isKept = random.Below(people) < MostPeople;
            if (isKept)
                rows.Add(row);
        }
        return cohort.Take([.. rows]);
    }
}
