using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Prediction;

/// <summary>A run of output rows that any model of the same data can fill.</summary>
/// <param name="Labels">Each row's key cells and time.</param>
/// <param name="Compute">The estimates in the same order, with errors if asked.</param>
internal sealed record Target(Func<IEnumerable<(object?[] Key, double Point)>> Labels, Func<Model, bool, RunContext, Estimate[]> Compute);

/// <summary>
/// Lays out the rows of a prediction: for patterns, for averages over groups, or for each row of a table a chunk at a time.
/// </summary>
internal sealed class Targets
{
    private const int ChunkValues = 1 << 15;

    private readonly Request request;
    private readonly PredictionData data;
    private readonly List<Note> notes;
    private readonly Column[] patternColumns;
    private readonly Column[] kept;
    private readonly Expression? weights;
    private readonly Expression[] grouping;
    private readonly IReadOnlyList<ResultColumn> groupColumns = [];

    public Targets(Request request, PredictionData data, List<Note> notes)
    {
        (this.request, this.data, this.notes) = (request, data, notes);
        patternColumns = [.. request.Patterns.SelectMany(pattern => pattern.Values).DistinctBy(value => value.Name)];
        kept = request.KeepsAll ? [.. data.Rows.Columns] : [.. request.Options.Keep.Select(name => data.Rows[name]).Distinct()];
        if (request.Options.Average && request.CohortRules.Weights is { } fitted)
        {
            weights = PredictionData.Has(data.Derive(data.Rows, Pattern.Empty, [fitted]), fitted) ? fitted : null;
            notes.Add(new(Code.Weights, weights is null
                ? $"The table lacks the model's {fitted}, so each row counts once."
                : $"Rows are weighted by the model's {fitted}."));
        }
        grouping = [.. request.By.Append(request.Standard?.Strata).Append(weights).OfType<Expression>()];

        // Every pattern is bound once now, so that bad input is refused before any output is written.
        foreach (var scenario in request.Patterns.Select(pattern => new Scenario(request, data, pattern, notes, grouping)))
        {
            scenario.For(request.Model, withErrors: false);
            PredictionNotes.AboutScenario(request, scenario, notes);
            if (request.By.Length > 0)
                groupColumns = GroupsOf(scenario).Columns;
        }
    }

    /// <summary>The columns before the time: the patterns', then the groups', or the row's number and kept columns.</summary>
    public IEnumerable<ResultColumn> KeyColumns =>
        patternColumns.Select(Describe).Concat(request.IsPerRow ? [new("row"), .. kept.Select(Describe)] : groupColumns);

    public IEnumerable<Target> All() => request.Patterns.Select(pattern => new Scenario(request, data, pattern, [], grouping))
        .SelectMany(
            scenario => request.IsPerRow ? RowChunks(scenario) : request.Options.Average ? Averages(scenario) : [OnePattern(scenario)]);

    private static ResultColumn Describe(Column column) => new(column.Name) { Labels = column.Labels };

    private object?[] KeyOf(Scenario scenario) => [.. patternColumns.Select(column => scenario.Pattern.Find(column.Name)?[0])];

    private Grouping GroupsOf(Scenario scenario) =>
        new([.. request.By.Select(by => by.Evaluate(scenario.Original))], scenario.Original.RowCount, "⟦By⟧");

    private Target OnePattern(Scenario scenario) =>
        new(() => request.Points.Select(point => (KeyOf(scenario), point)),
            (model, withErrors, run) => scenario.For(model, withErrors).ForEach([0], run.Inner));

    private IEnumerable<Target> Averages(Scenario scenario)
    {
        var groups = GroupsOf(scenario);
        double[]? own = weights?.Numbers(scenario.Original);
        InputException.RefuseIf(
            own?.Any(weight => weight < 0) == true, Code.InvalidValue, $"{weights} has negative values in {data.Rows.Source.Name}.");
        var (strata, names, shares) = request.Standard?.Assign(scenario.Original) ?? (new int[scenario.Original.RowCount], [""], [1]);
        var calculate = Remembering(scenario);
        for (int group = 0; group < groups.Count; group++)
        {
            int[] rows = groups.Groups[group].ToArray();
            var totals = new double[shares.Length];
            foreach (int row in rows)
                totals[strata[row]] += own?[row] ?? 1;
            string[] empty = [.. names.Where((_, stratum) => totals[stratum] == 0 && shares[stratum] > 0)];
            if (empty.Length > 0)
            {
                notes.Add(Note.Warning(
                    Code.ThinStratum,
                    $"Nobody is in {Words.List(empty)}{(request.By.Length > 0 ? $" for {groups.Describe(group)}" : "")}, so there is no " +
                        "standardised estimate. Merge strata."));
            }

            double[] share =
                [.. rows.Select(row => totals[strata[row]] == 0 ? 0 : (own?[row] ?? 1) * shares[strata[row]] / totals[strata[row]])];
            object?[] key = [.. KeyOf(scenario), .. groups.Key(group)];
            yield return new(
                () => request.Points.Select(point => (key, point)),
                (model, withErrors, run) => empty.Length > 0
                    ? Missing(request.Points.Length)
                    : calculate(model, withErrors).ForCrowd(rows, share, run));
        }
    }

    private IEnumerable<Target> RowChunks(Scenario scenario)
    {
        int points = request.UsesOwnTimes ? 1 : request.Points.Length, size = Math.Max(1, ChunkValues / points);
        var calculate = Remembering(scenario);
        object?[] pattern = KeyOf(scenario);
        int Position(int row) => Array.BinarySearch(scenario.Complete, row) is var found && found >= 0 ? found : ~found;

        for (int next = 0; next < data.Rows.RowCount; next += size)
        {
            int start = next, count = Math.Min(size, data.Rows.RowCount - start);
            int[] complete = [.. Enumerable.Range(Position(start), Position(start + count) - Position(start))];
            yield return new(
                () => Enumerable.Range(start, count).SelectMany(row =>
                {
                    object?[] key = [.. pattern, data.Rows.SourceRow(row) + 1, .. kept.Select(column => column[row])];
                    return (request.UsesOwnTimes ? [data.FollowUp!.Exit[row]] : request.Points).Select(point => (key, point));
                }),
                (model, withErrors, run) =>
                {
                    Estimate[] computed = calculate(model, withErrors).ForEach(complete, run), all = Missing(count * points);
                    for (int i = 0; i < complete.Length; i++)
                        Array.Copy(computed, i * points, all, (scenario.Complete[complete[i]] - start) * points, points);
                    run.Report("Predicting", start + count, data.Rows.RowCount);
                    return all;
                });
        }
    }

    /// <summary>Binding reads every row, so the fitted model's is kept for all of a scenario's targets.</summary>
    private Func<Model, bool, Calculation> Remembering(Scenario scenario)
    {
        Calculation? fitted = null;
        return (model, withErrors) => model == request.Model ? fitted ??= scenario.For(model, withErrors) : scenario.For(model, withErrors);
    }

    private static Estimate[] Missing(int count) => [.. Enumerable.Repeat(new Estimate(double.NaN, double.NaN), count)];
}
