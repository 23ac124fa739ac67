using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// Each death's covariates less their mean in its risk set, where everyone counts by the total hazard, expected plus fitted (equation 7 of
/// Pohar Perme, Henderson and Stare 2009). The last covariate is the linear predictor, which gives the overall test.
/// </summary>
internal sealed class PartialResiduals
{
    /// <summary>A risk set's variance below this share of the cohort's is rounding error.</summary>
    private const double NegligibleVariance = 1e-10;

    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, Tile.Rows)];

    private readonly RiskSets sets;
    private readonly DesignRows design;
    private readonly CheckedCovariate[] tested;
    private readonly bool weightsAreSampling;
    private readonly bool usesEfron;
    private readonly double[] leastVariances;

    /// <summary>For each risk set, the position of its first death among <see cref="Deaths"/>.</summary>
    private readonly int[] firstDeaths;

    public PartialResiduals(Model model, Cohort cohort, RunContext run)
    {
        tested = CheckedCovariate.Of(model);
        InputException.RefuseIf(
            tested.Length == 0, Code.NotApplicable, "The model has no estimated effect of a covariate, so there is nothing to check.");
        Names = [.. tested.Select(covariate => covariate.Name), "overall"];
        weightsAreSampling = cohort.Options.SamplingWeights is not null;
        usesEfron = model.Form is CoxForm { Ties: Ties.Efron };

        var covariates = model.Form.Terms.Covariates;
        var strata = (model.Form as SemiparametricForm)?.Strata;
        int strataCount = strata?.Count ?? 1;
        sets = new(cohort, strata?.OfRows(covariates, cohort.Data), strataCount, run);
        design = covariates.Bind(cohort.Data).Take(sets.Rows, sets.Run);
        DeathCounts = sets.SumDeaths(sets.Deaths);
        AtRisk = sets.AtRisk();
        SetsByTime = [.. Enumerable.Range(0, Times.Length)];
        if (strataCount > 1)
            SetsByTime = [.. SetsByTime.OrderBy(time => Times[time])];
        firstDeaths = new int[Times.Length];
        Deaths = ListDeaths(cohort);
        ByDeath = [.. Names.Select(_ => HugePages.Allocate<double>(Deaths.Count))];
        Standardised = [.. Names.Select(_ => HugePages.Allocate<double>(Times.Length))];

        var (centres, variances) = MeansAndVariances();
        leastVariances = [.. variances.Select(variance => NegligibleVariance * variance)];
        ItemMoments CreateMoments() => new(design, tested, centres);
        var anyone = CreateMoments();
        anyone.Load(0, 1);
        var population = cohort.Population?.Take(sets.Rows, sets.Run);
        for (int stratum = 0; stratum < strataCount; stratum++)
        {
            if (sets.StratumStarts[stratum] == sets.StratumStarts[stratum + 1])
                continue;
            var fitted = new FittedHazards(model, sets, stratum, DeathCounts, anyone.Covariates(0));
            SharesHazards |= fitted.IsApproximate;
            new RiskSetSweep(sets, stratum, fitted, population, CreateMoments, ItemMoments.WidthFor(tested)).Run(RecordDeath, Finish);
        }
    }

    public string[] Names { get; }

    /// <summary>The time of each risk set, stratum after stratum.</summary>
    public double[] Times => sets.Times;

    public int[] SetsByTime { get; }

    public double[] DeathCounts { get; }

    public double[] AtRisk { get; }

    /// <summary>In order of time.</summary>
    public IReadOnlyList<CheckedDeath> Deaths { get; }

    /// <summary>By term and death.</summary>
    public double[][] ByDeath { get; }

    /// <summary>By term and risk set, the sum of the residuals over its standard deviation; NaN where the term does not vary.</summary>
    public double[][] Standardised { get; }

    /// <summary>Whether a smooth hazard was taken as constant over runs of death times.</summary>
    public bool SharesHazards { get; }

    private List<CheckedDeath> ListDeaths(Cohort cohort)
    {
        List<CheckedDeath> deaths = new(cohort.Outcomes.CountDeaths(..));
        foreach (int time in SetsByTime)
        {
            firstDeaths[time] = deaths.Count;
            for (int item = sets.Starts[time]; item < sets.DeathEnds[time]; item++)
                deaths.Add(new(cohort.Data.SourceRow(sets.Rows[item]) + 1, Times[time], sets.Weight(item)));
        }
        return deaths;
    }

    /// <summary>Each term's mean and variance over all items. The sums are taken about the first item, so that little cancels.</summary>
    private (double[] Means, double[] Variances) MeansAndVariances()
    {
        var uncentred = new ItemMoments(design, tested, new double[tested.Length]);
        uncentred.Load(0, 1);
        double[] origin = [.. tested.Select((_, term) => uncentred.Values(term)[0])];
        int count = sets.Rows.Length;
        double[] sums = sets.Run.SumBlocks(count, 2 * Names.Length, (start, end, block) =>
        {
            var moments = new ItemMoments(design, tested, origin);
            for (int first = start; first < end; first += Tile.Rows)
            {
                moments.Load(first, Math.Min(end, first + Tile.Rows));
                for (int term = 0; term < Names.Length; term++)
                {
                    var values = moments.Values(term);
                    block[term] += Lanes.Dot(values, Ones.AsSpan(0, values.Length)) / count;
                    block[Names.Length + term] += Lanes.Dot(values, values) / count;
                }
            }
        });
        return (
            [.. origin.Select((value, term) => value + sums[term])],
            [.. Names.Select((_, term) => sums[Names.Length + term] - sums[term] * sums[term])]);
    }

    private void RecordDeath(int item, ItemMoments moments, int position)
    {
        int time = sets.Ends[item] - 1;
        int death = firstDeaths[time] + item - sets.Starts[time];
        for (int term = 0; term < ByDeath.Length; term++)
            ByDeath[term][death] = moments.Value(term, position);
    }

    /// <summary>
    /// Takes the risk set's mean from its deaths' values. With Efron's rule for ties, a Cox model's residuals are then Schoenfeld's.
    /// </summary>
    private void Finish(int time, ReadOnlySpan<double> atRisk, ReadOnlySpan<double> dying)
    {
        int start = sets.Starts[time];
        int rows = sets.DeathEnds[time] - start;
        double deaths = DeathCounts[time];
        double perTotal = 1 / atRisk[0], perDeath = 1 / deaths;
        var tied = usesEfron && dying[0] > 0
            ? TiedDeaths.Efron(deaths, sets.WeightsAreCopies ? deaths : rows, dying[0] * perTotal)
            : TiedDeaths.Breslow(deaths);
        double squaredWeights = 0;
        for (int item = start; item < start + rows; item++)
            squaredWeights += sets.Weight(item) * (weightsAreSampling ? sets.Weight(item) : 1);

        for (int term = 0; term < Names.Length; term++)
        {
            int square = 1 + Names.Length + term;
            double z = atRisk[1 + term] * perTotal, ownZ = dying[1 + term] * perTotal;
            double mean = tied.SumOfMeans(z, ownZ) * perDeath;
            double squaredMeans = z * tied.SumOfScaledMeans(z, ownZ) - ownZ * tied.SumOfOwnMeans(z, ownZ);
            double variance = (tied.SumOfMeans(atRisk[square], dying[square]) * perTotal - squaredMeans) * perDeath;

            var residuals = ByDeath[term].AsSpan(firstDeaths[time], rows);
            double sum = 0;
            for (int i = 0; i < rows; i++)
            {
                residuals[i] -= mean;
                sum += sets.Weight(start + i) * residuals[i];
            }
            bool varies = atRisk[0] > 0 && variance > leastVariances[term];
            Standardised[term][time] = varies ? sum / Math.Sqrt(squaredWeights * variance) : double.NaN;
        }
    }
}
