using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Results;

namespace NetSurv.Prediction;

/// <summary>Lays out the rows of a result in blocks: for each pattern, its own, those of its groups, or those of a table's rows.</summary>
internal sealed class OutputLayout
{
    /// <summary>A block's arrays stay small enough for the cache, and for the collector's youngest generation.</summary>
    private const int ValuesPerRowBlock = 16 * Tile.Rows;

    private readonly Request request;
    private readonly PredictionData data;
    private readonly Column[] patternColumns;
    private readonly Column[] keptColumns;
    private readonly Averaging? averaging;
    private readonly IReadOnlyList<ResultColumn> groupColumns;

    /// <summary>The rows under the first pattern, which is often the only one, are made once.</summary>
    private readonly PatternRows firstRows;

    public OutputLayout(Request request, PredictionData data, List<Note> notes)
    {
        this.request = request;
        this.data = data;
        patternColumns = [.. request.Patterns.SelectMany(pattern => pattern.Values).DistinctBy(value => value.Name)];
        keptColumns = request.KeepsAll ? [.. data.Rows.Columns] : [.. request.Options.Keep.Select(name => data.Rows[name]).Distinct()];
        averaging = request.Options.Average ? new(request, data, notes) : null;

        // Every pattern is bound once now, so that bad input is refused before any output is written.
        firstRows = Checked(request.Patterns[0], notes);
        var groups = request.By.Length > 0 ? averaging!.GroupsOf(firstRows) : null;
        groupColumns = groups?.Columns ?? [];
        RequestLimits.Check(request, data.Rows.RowCount, groups?.Count ?? 1);
        long subjects = request.IsPerRow ? data.Rows.RowCount : groups?.Count ?? 1;
        RowCount = subjects * request.Patterns.Count * (request.UsesOwnTimes ? 1 : request.Points.Length);
        foreach (var pattern in request.Patterns.Skip(1))
            Checked(pattern, notes);
    }

    /// <summary>The number of result rows.</summary>
    public long RowCount { get; }

    /// <summary>The columns before the time: the patterns', and then the groups' or the row's number and kept columns.</summary>
    public IEnumerable<ResultColumn> KeyColumns => patternColumns.Select(ResultColumn.Of)
        .Concat(request.IsPerRow ? [new("row"), .. keptColumns.Select(ResultColumn.Of)] : groupColumns);

    private Expression[] Descriptors => averaging?.Descriptors ?? (request.PointColumn is { } column ? [column] : []);

    /// <summary>The blocks in order. They are made as they are read, since each pattern may hold a copy of a large table.</summary>
    public IEnumerable<OutputBlock> Blocks() => request.Patterns
        .Select((pattern, i) => i == 0 ? firstRows : new PatternRows(request, data, pattern, Descriptors, []))
        .SelectMany(BlocksOf);

    private PatternRows Checked(Pattern pattern, List<Note> notes)
    {
        var rows = new PatternRows(request, data, pattern, Descriptors, notes);
        rows.For(request.Source, request.HasDeltaErrors);
        ExtrapolationNotes.AboutRows(request, rows, notes);
        return rows;
    }

    private IEnumerable<OutputBlock> BlocksOf(PatternRows rows)
    {
        object?[] key = [.. patternColumns.Select(column => rows.Pattern.Find(column.Name)?[0])];
        if (averaging is not null)
            return averaging.Of(rows).Select(group => new AverageBlock(rows, group.Subjects, [.. key, .. group.Key], request.Points));
        return request.IsPerRow ? RowBlocks(rows) : [new PatternBlock(rows, key, request.Points)];
    }

    private IEnumerable<OutputBlock> RowBlocks(PatternRows rows)
    {
        Column[] patternValues = [.. patternColumns.Select(column => rows.Pattern.Find(column.Name) ?? column.WithValues([double.NaN]))];
        int size = Math.Max(1, ValuesPerRowBlock / (request.UsesOwnTimes ? 1 : request.Points.Length));
        for (int start = 0; start < data.Rows.RowCount; start += size)
        {
            yield return new RowBlock(
                rows, data, start, Math.Min(data.Rows.RowCount, start + size), patternValues, keptColumns, request.Points);
        }
    }
}
