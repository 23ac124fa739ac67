using NetSurv.Data;
using NetSurv.Results;
using Field = (NetSurv.Results.ResultColumn, System.Func<NetSurv.Simulation.StudyRow, object?>);

namespace NetSurv.Simulation;

/// <summary>
/// Bias, coverage and mean squared error of relative survival and of an excess hazard ratio, when the life table includes people with
/// the disease. Each replicate is analysed by life table, piecewise model and spline model, with the published and the adjusted table.
/// </summary>
public sealed class SimulationStudy
{
    private readonly StudyEstimates estimates;
    private readonly string description;

    private SimulationStudy(StudyEstimates estimates, string description, IEnumerable<Note> notes)
    {
        (this.estimates, this.description) = (estimates, description);
        Rows = [.. Enumerable.Range(0, estimates.Scenarios.Length * StudyEstimator.All.Length).Select(estimates.Summarise)];
        int failed = Rows.Sum(row => row.Failed);
        Notes = failed == 0 ? [.. notes] :
        [
            .. notes,
            new(
                $"{Words.Count(failed)} of {Words.Count((double)Rows.Count * Replicates)} estimates are missing, " +
                "because a fit failed or no one was left at risk. " +
                "The column failed counts them, and the means leave them out.",
                IsWarning: Rows.Any(row => row.Failed > Replicates / 100.0)),
        ];
    }

    /// <summary>By scenario, then quantity, method and table.</summary>
    public IReadOnlyList<StudyRow> Rows { get; }

    /// <summary>The number of replicates of each scenario.</summary>
    public int Replicates => estimates.Replicates.Count;

    /// <summary>Notes and warnings.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>Runs the replicates of every scenario.</summary>
    /// <exception cref="InputException">An option cannot be used.</exception>
    public static SimulationStudy Run(StudyOptions options, RunContext? run = null)
    {
        run ??= RunContext.Default;
        var design = new StudyDesign(options);
        var (scenarios, kinds, inner) = (design.Scenarios.Length, StudyEstimator.All.Length, run.Inner);
        var replicates = new StudyEstimate[options.LastReplicate - options.FirstReplicate + 1][];
        for (int k = 0; k < replicates.Length; k++)
            replicates[k] = new StudyEstimate[scenarios * kinds];
        run.For(
            replicates.Length * scenarios,
            task => design.Run(
                task % scenarios,
                options.FirstReplicate + task / scenarios,
                replicates[task / scenarios].AsSpan(task % scenarios * kinds, kinds),
                inner),
            "Simulating");
        var numbered = replicates.Index().ToDictionary(pair => options.FirstReplicate + pair.Index, pair => pair.Item);
        return new(new(design.Fingerprint(), design.Scenarios, design.Truths, new(numbered)), design.Description, design.Notes);
    }

    /// <summary>Joins parts of one study into the result that a single run of all their replicates gives.</summary>
    /// <param name="parts">The tables of each part's <see cref="ReplicatesDocument"/>, read back, in any order.</param>
    /// <exception cref="InputException">A part is damaged, belongs to another design, or repeats a replicate.</exception>
    public static SimulationStudy Merge(IEnumerable<Table> parts)
    {
        StudyEstimates? whole = null;
        foreach (var table in parts)
        {
            var part = StudyEstimates.FromTable(table);
            whole ??= part with { Replicates = [] };
            InputException.RefuseIf(
                part.Study != whole.Study || !part.Scenarios.SequenceEqual(whole.Scenarios),
                Code.DifferentData,
                $"{table.Source.Name} is from another study than the first part. Parts may differ only in ⟦Replicates⟧, " +
                "and must come from one version.");
            foreach (var (replicate, values) in part.Replicates)
            {
                InputException.RefuseIf(
                    !whole.Replicates.TryAdd(replicate, values),
                    Code.DifferentData,
                    $"{table.Source.Name} has replicate {replicate}, which an earlier part has too.");
            }
        }
        if (whole is null)
            throw new InputException(Code.MissingOption, "There are no parts to merge.");
        int last = whole.Replicates.Keys.Last(), lacking = last - whole.Replicates.Count;
        int first = Enumerable.Range(1, whole.Replicates.Count + 1).First(replicate => !whole.Replicates.ContainsKey(replicate));
        return new(
            whole,
            "Merged from saved parts.",
            lacking <= 0
                ? []
                : [Note.Warning(
                    Code.Incomplete,
                    $"The parts lack {Words.Count(lacking)} of replicates 1 to {last}; the first is {first}. Is a part missing?")]);
    }

    /// <summary>Every replicate's estimates and limits, in the long form that <see cref="Merge"/> reads.</summary>
    public ResultDocument ReplicatesDocument() => new(estimates.ToTable());

    /// <summary>The summary for a writer.</summary>
    public ResultDocument ToDocument()
    {
        static Field[] Mean(string name, string heading, string format, Func<StudyRow, MonteCarloMean?> pick, bool showsError = true) =>
        [
            (new(name) { Heading = heading, Format = format }, row => pick(row)?.Value),
            (new(name + "Error") { Heading = "+/-", Format = format, InText = showsError }, row => pick(row)?.MonteCarloError),
        ];

        Field[] columns =
        [
            (new("age") { Heading = "Age" }, row => row.Scenario.Age),
            (new("prevalence") { Heading = "Prevalence" }, row => row.Scenario.Prevalence),
            (new("oddsRatio") { Heading = "Odds ratio" }, row => row.Scenario.OddsRatio),
            (new("quantity") { InText = false }, row => row.Estimator.Quantity),
            (new("method") { Heading = "Method" }, row => row.Estimator.Method),
            (new("table") { Heading = "Table" }, row => row.Estimator.Table),
            (new("truth") { InText = false }, row => row.Truth),
            (new("replicates") { InText = false }, row => row.Replicates),
            (new("failed") { Heading = "Failed", InText = Rows.Any(row => row.Failed > 0) }, row => row.Failed),
            .. Mean("mean", "Mean", "F4", row => row.Mean, showsError: false),
            .. Mean("bias", "Bias", "F4", row => row.Bias),
            .. Mean("coverage", "Coverage", "F3", row => row.Coverage),
            .. Mean("mse", "MSE", "F5", row => row.MeanSquaredError),
            .. Mean("difference", "Difference", "F4", row => row.Difference, showsError: false),
        ];
        return new(ResultTable.Of(Rows, columns))
        {
            Fields = [new("study", estimates.Study), new("replicates", Replicates)],
            Text =
            [
                $"Simulation study: {Words.Count(estimates.Scenarios.Length, "scenario")}, {Words.Count(Replicates, "replicate")} each",
                description,
                .. Rows.GroupBy(row => row.Estimator.Quantity).Select(rows => ResultTable.Of(rows, columns) with
                {
                    Caption = $"{(rows.Key == "ratio" ? "Excess hazard ratio" : "Relative survival of the unexposed")}, " +
                        $"truth {Words.Number(rows.First().Truth)}",
                }),
                "+/- is the Monte Carlo standard error. " +
                "Difference is the estimate with the published table minus that with the adjusted one.",
            ],
            Notes = Notes,
        };
    }
}
