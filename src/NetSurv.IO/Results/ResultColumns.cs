using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.IO;

/// <summary>A result's column with the one type that Stata and Parquet need.</summary>
/// <param name="Column">Its values and labels.</param>
/// <param name="IsCount">Whether every cell was an int or a long.</param>
/// <param name="IsFlag">Whether every cell was a bool.</param>
internal sealed record WrittenColumn(Column Column, bool IsCount, bool IsFlag);

/// <summary>Turns rows into columns, reading them once. A column of mixed kinds becomes text.</summary>
internal static class ResultColumns
{
    [Flags]
    private enum Kinds
    {
        None = 0,
        Real = 1,
        Count = 2,
        Flag = 4,
        Date = 8,
        Text = 16,
    }

    public static WrittenColumn[] Of(ResultTable table)
    {
        if (table.Rows is IColumnBlocks { RowCount: { } rows })
        {
            // A growing list and the finished column are both held.
            long mostCells = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (3 * sizeof(double));
            Limits.Check(rows * table.Columns.Count, mostCells, "The number of cells to hold in memory", "Write CSV, " +
                "which is written row by row.");
        }

        List<double>[] cells = [.. table.Columns.Select(_ => new List<double>())];
        TextPool[] pools = [.. table.Columns.Select(_ => new TextPool())];
        var kinds = new Kinds[cells.Length];
        foreach (object?[] row in table.Rows)
        {
            for (int c = 0; c < cells.Length; c++)
            {
                var (kind, cell) = row[c] switch
                {
                    null => (Kinds.None, double.NaN),
                    double value => (Kinds.Real, double.IsFinite(value) ? value : double.NaN),
                    int value => (Kinds.Count, value),
                    long value => (Kinds.Count, value),
                    var other => (other is bool ? Kinds.Flag : other is DateOnly ? Kinds.Date : Kinds.Text,
                        pools[c].Add(CellText.Exact(other))),
                };
                kinds[c] |= kind;
                cells[c].Add(cell);
            }
        }
        return [.. table.Columns.Select((column, c) => new WrittenColumn(
            Typed(column, kinds[c], cells[c], pools[c].Texts), kinds[c] == Kinds.Count, kinds[c] == Kinds.Flag))];
    }

    private static Column Typed(ResultColumn column, Kinds kinds, List<double> cells, List<string> texts)
    {
        var spelt = cells.Select(cell => TextPool.PositionOf(cell) is >= 0 and var t ? texts[t] : CellText.Exact(cell));
        return kinds switch
        {
            <= (Kinds.Real | Kinds.Count) => Column.FromNumbers(column.Name, cells, column.Labels),
            Kinds.Flag => Column.FromNumbers(column.Name, spelt.Select(text => text is "" ? double.NaN : text is "true" ? 1 : 0)),
            Kinds.Date => new(
                column.Name, ColumnKind.Date, [.. spelt.Select(text => Dates.TryParseIso(text, out double days) ? days : double.NaN)]),
            _ => Column.FromText(column.Name, spelt),
        };
    }
}
