using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Prediction;

/// <summary>One average: its group's cells, and its subjects, or null if a stratum of the standard has nobody.</summary>
internal sealed record AveragedGroup(object?[] Key, WeightedRows? Subjects);

/// <summary>Who counts in each average of a request, and how much.</summary>
internal sealed class Averaging
{
    private readonly Request request;
    private readonly PredictionData data;
    private readonly List<Note> notes;
    private readonly Expression? weights;

    public Averaging(Request request, PredictionData data, List<Note> notes)
    {
        this.request = request;
        this.data = data;
        this.notes = notes;
        if (request.CohortRules.Weights is { } fitted)
        {
            weights = PredictionData.Has(data.With(fitted), fitted) ? fitted : null;
            string use = weights is null ? "The table lacks the model's" : "Rows are weighted by the model's";
            notes.Add(Note.Of(Code.Weights, $"{use} {fitted}{(weights is null ? ", so each row counts once." : ".")}"));
        }
        if (request.Where is null && request.CohortRules.Where is { } selection)
            NoteRowsOutside(selection);
        Descriptors = [.. request.By.Append(request.Standard?.Strata).Append(weights).OfType<Expression>()];
    }

    /// <summary>What gives a row its group, its stratum and its weight.</summary>
    public Expression[] Descriptors { get; }

    public Grouping GroupsOf(PatternRows rows) =>
        new([.. request.By.Select(by => by.Evaluate(rows.Observed))], rows.Observed.RowCount, "⟦By⟧");

    /// <summary>Within a group, each stratum gets its share of the standard, which its rows divide by their own weights.</summary>
    public IEnumerable<AveragedGroup> Of(PatternRows rows)
    {
        var groups = GroupsOf(rows);
        double[]? own = weights?.Numbers(rows.Observed);
        InputException.RefuseIf(
            own?.Any(weight => weight < 0) == true, Code.InvalidValue, $"{weights} has negative values in {data.Rows.Source.Name}.");
        var (strata, names, shares) = request.Standard?.Assign(rows.Observed) ?? (new int[rows.Observed.RowCount], [""], [1]);
        for (int group = 0; group < groups.Count; group++)
        {
            int[] members = groups.Groups[group].ToArray();
            var totals = new double[shares.Length];
            foreach (int row in members)
                totals[strata[row]] += own?[row] ?? 1;
            double WeightOf(int row) => totals[strata[row]] == 0 ? 0 : (own?[row] ?? 1) * shares[strata[row]] / totals[strata[row]];

            string[] empty = [.. names.Where((_, stratum) => totals[stratum] == 0 && shares[stratum] > 0)];
            if (empty.Length > 0)
            {
                string whom = request.By.Length > 0 ? $" for {groups.Describe(group)}" : "";
                notes.Add(Note.Warning(
                    Code.ThinStratum, $"Nobody is in {Words.List(empty)}{whom}, so there is no standardised estimate. Merge strata."));
            }
            yield return new(groups.Key(group), empty.Length > 0 ? null : new(members, Array.ConvertAll(members, WeightOf)));
        }
    }

    /// <summary>A model may be averaged over any population, so the fit's selection is not repeated. It is easy to forget that.</summary>
    private void NoteRowsOutside(Expression selection)
    {
        var table = data.With(selection);
        if (!PredictionData.Has(table, selection))
            return;
        int outside = selection.Evaluate(table).Values.Count(value => value != 1);
        if (outside == 0)
            return;
        notes.Add(Note.Warning(
            Code.RowsNotSelected,
            $"The average includes {Words.Count(outside, "row")} that the fit left out, since it kept only those with " +
                $"'{selection.Text}'. To average over the same patients, give that as ⟦Where⟧."));
    }
}
