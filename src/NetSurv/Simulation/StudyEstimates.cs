using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Simulation;

/// <summary>
/// Every estimate of some replicates of a study, and the long table in which they are saved and from which parts are merged.
/// </summary>
/// <param name="Study">The design's fingerprint.</param>
/// <param name="Scenarios">The scenarios, in order.</param>
/// <param name="Truths">One for each estimator.</param>
/// <param name="Replicates">Each replicate's estimates, by scenario and then estimator.</param>
internal sealed record StudyEstimates(
    string Study, StudyScenario[] Scenarios, double[] Truths, SortedDictionary<int, StudyEstimate[]> Replicates)
{
    private static readonly string[] Columns =
        ["study", "rows", "replicate", "age", "prevalence", "oddsRatio", "quantity", "method", "table", "truth", "estimate", "lower",
            "upper"];

    private static int Kinds => StudyEstimator.All.Length;

    /// <summary>
    /// Reads a part back. Its column rows says how many rows a replicate has, so that a part that was cut short is noticed.
    /// </summary>
    public static StudyEstimates FromTable(Table part)
    {
        var fault = new InputException(
            Code.DamagedFile,
            $"{part.Source.Name} is not a whole part of a study. Give the files that a study wrote with ⟦Save⟧, unchanged.");
        if (part.RowCount == 0 || Columns.Any(name => part.Find(name) is null) || part["study"][0] is not string study
            || part["rows"][0] is not double size
            || size < Kinds || size % Kinds != 0 || part.RowCount % size != 0)
        {
            throw fault;
        }
        Column[] columns = [.. Columns.Select(name => part[name])];
        double Number(int column, int row) => columns[column][row] as double? ?? double.NaN;

        var read = new StudyEstimates(
            study,
            [.. Enumerable.Range(0, (int)size / Kinds).Select(
                s => new StudyScenario(Number(3, s * Kinds), Number(4, s * Kinds), Number(5, s * Kinds)))],
            [.. Enumerable.Range(0, Kinds).Select(row => Number(9, row))],
            []);
        for (int first = 0; first < part.RowCount; first += (int)size)
        {
            int replicate = (int)Number(2, first);
            StudyEstimate[] estimates =
                [.. Enumerable.Range(first, (int)size).Select(row => StudyEstimate.Of(Number(10, row), Number(11, row), Number(12, row)))];
            bool intact = estimates.Select((_, i) => read.Labels(replicate, i).Index()
                .All(cell => cell.Item.Equals(columns[cell.Index][first + i]))).All(same => same);
            if (!intact || !read.Replicates.TryAdd(replicate, estimates))
                throw fault;
        }
        return read;
    }

    public ResultTable ToTable() => new(
        [.. Columns.Select(name => new ResultColumn(name))],
        Replicates.SelectMany(pair => pair.Value.Select((estimate, i) => (object?[])
            [.. Labels(pair.Key, i), .. estimate.Exists ? [estimate.Value, estimate.Lower, estimate.Upper] : new object?[3]])));

    /// <summary>The sums run in order of replicate, so parts give the same bits however they were cut.</summary>
    public StudyRow Summarise(int index)
    {
        var (estimator, truth) = (StudyEstimator.All[index % Kinds], Truths[index % Kinds]);
        StudyEstimate[] found = [.. Replicates.Values.Select(all => all[index]).Where(estimate => estimate.Exists)];
        return new(Scenarios[index / Kinds], estimator, truth, found.Length, Replicates.Count - found.Length)
        {
            Mean = MonteCarloMean.Of(found.Select(estimate => estimate.Value)),
            Coverage = MonteCarloMean.Of(found.Select(estimate => estimate.Lower <= truth && truth <= estimate.Upper ? 1.0 : 0)),
            MeanSquaredError = MonteCarloMean.Of(found.Select(estimate => (estimate.Value - truth) * (estimate.Value - truth))),
            Difference = estimator.Table == "adjusted" ? null
                : MonteCarloMean.Of(Replicates.Values.Select(all => all[index].Value - all[index + 1].Value).Where(double.IsFinite)),
        };
    }

    private object[] Labels(int replicate, int index)
    {
        var (scenario, estimator) = (Scenarios[index / Kinds], StudyEstimator.All[index % Kinds]);
        return
        [
            Study, (double)Scenarios.Length * Kinds, (double)replicate, scenario.Age, scenario.Prevalence, scenario.OddsRatio,
            estimator.Quantity, estimator.Method, estimator.Table, Truths[index % Kinds],
        ];
    }
}
