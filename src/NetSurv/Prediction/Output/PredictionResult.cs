using System.Collections;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Prediction;

/// <summary>One predicted value. Its numbers are null where they do not exist.</summary>
/// <param name="Key">Whom it is for: one cell for each of the result's key columns.</param>
/// <param name="Time">The time in years; the percentage for a centile; null for a cure fraction.</param>
/// <param name="Estimate">The prediction.</param>
/// <param name="StandardError">Its standard error, on its own scale.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end.</param>
public sealed record PredictionRow(
    IReadOnlyList<object?> Key, double? Time, double? Estimate, double? StandardError, double? Lower, double? Upper);

/// <summary>Predictions: patterns in the order given, then groups or rows, then times in rising order.</summary>
public sealed class PredictionResult
{
    private readonly List<Note> notes;

    internal PredictionResult(Request request, IEnumerable<ResultColumn> keyColumns, IEnumerable<PredictionRow> rows, List<Note> notes)
    {
        Request = request;
        Rows = rows;
        this.notes = notes;

        // A user's column must not hide one of ours.
        var taken = new HashSet<string>([PointName, "estimate", "se", "lower", "upper"], StringComparer.OrdinalIgnoreCase);
        string Free(string name) => taken.Add(name) ? name : Free($"data_{name}");
        KeyColumns = [.. keyColumns.Select(column => column with { Name = Free(column.Name) })];
    }

    /// <summary>What was predicted, in words.</summary>
    public string Label => PredictionLabel.Of(Request);

    /// <summary>
    /// The columns that say whom a row is for: the patterns' columns, then the groups, or the table's row number and kept columns.
    /// </summary>
    public IReadOnlyList<ResultColumn> KeyColumns { get; }

    /// <summary>The rows. Predictions for each row of a table are computed as they are read.</summary>
    public IEnumerable<PredictionRow> Rows { get; }

    /// <summary>Notes and warnings. For each row of a table, they are complete once the rows have been read.</summary>
    public IReadOnlyList<Note> Notes => notes;

    internal Request Request { get; }

    private string PointName => Request.Options.Quantity == Quantity.Centile ? "centile" : "time";

    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument()
    {
        var options = Request.Options;
        bool hasIntervals = Request.HasDeltaErrors || options.Bootstrap is not null;
        ResultColumn[] columns =
        [
            .. KeyColumns, new(PointName) { InText = options.Quantity != Quantity.Cure }, new("estimate"),
            new("se") { InText = hasIntervals }, new("lower") { InText = hasIntervals }, new("upper") { InText = hasIntervals },
        ];
        string caption = Label;
        if (Request.Versus is { } versus)
            caption += $", against {(Request.IsVersusObserved ? "the rows as observed" : versus)}";
        if (hasIntervals)
            caption += $", with {Words.Exact(options.Level)}% {(options.Bootstrap is null ? "" : "bootstrap ")}confidence intervals";

        var cells = Rows.Select(row => (object?[])[.. row.Key, row.Time, row.Estimate, row.StandardError, row.Lower, row.Upper]);
        if (Rows is PredictionRows computedAsRead)
            cells = new CellsAndColumns(cells, computedAsRead);
        var table = new ResultTable(columns, cells) { Caption = caption };
        return new(table) { Fields = [.. Fields()], Notes = notes };
    }

    /// <summary>What a reader of the saved result needs in order to know what its numbers are.</summary>
    private IEnumerable<ResultField> Fields()
    {
        var options = Request.Options;
        yield return new("quantity", Request.Name);
        yield return new("label", Label);
        yield return new("level", options.Level);
        if (options.Per is { } per)
            yield return new("per", per);
        if (options.Contrast is { } contrast)
            yield return new("contrast", contrast.ToString().ToLowerInvariant());
        if (Request.Versus is { } versus)
            yield return new("versus", Array.ConvertAll(versus.Values, value => new ResultField(value.Name, value[0])));
    }

    /// <summary>The rows of a long result, which a writer may take cell by cell or as blocks of columns.</summary>
    private sealed class CellsAndColumns(IEnumerable<object?[]> cells, PredictionRows rows) : IColumnBlocks
    {
        public long? RowCount => rows.Count;

        public IEnumerable<T> ConvertColumns<T>(Func<Column[], T> convert) => rows.ConvertColumns(convert);

        public IEnumerator<object?[]> GetEnumerator() => cells.GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
