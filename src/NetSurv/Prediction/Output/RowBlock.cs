using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>The points of some consecutive rows of the table. A row that lacks a value has no estimates.</summary>
internal sealed class RowBlock(
    PatternRows rows, PredictionData data, int start, int end, Column[] pattern, Column[] kept, double[] points) : OutputBlock
{
    private const int ScannedRows = 2000;

    public override int Count => (end - start) * PerRow;

    private int PerRow => data.OwnPoints is null ? points.Length : 1;

    public override IEnumerable<(object?[] Key, double Point)> Labels()
    {
        object?[] patternKey = [.. pattern.Select(value => value[0])];
        for (int row = start; row < end; row++)
        {
            object?[] key = [.. patternKey, data.Rows.SourceRow(row) + 1, .. kept.Select(column => column[row])];
            for (int i = 0; i < PerRow; i++)
                yield return (key, data.OwnPoints?[row] ?? points[i]);
        }
    }

    /// <summary>The same labels as columns: the key's, and then the points.</summary>
    public Column[] LabelColumns()
    {
        var tableRows = new int[Count];
        var numbers = new double[Count];
        var atPoints = new double[Count];
        for (int row = start, next = 0; row < end; row++)
        {
            for (int i = 0; i < PerRow; i++, next++)
            {
                tableRows[next] = row;
                numbers[next] = data.Rows.SourceRow(row) + 1;
                atPoints[next] = data.OwnPoints?[row] ?? points[i];
            }
        }
        return
        [
            .. pattern.Select(value => value.WithValues([.. Enumerable.Repeat(value.Values[0], Count)])),
            new("row", ColumnKind.Number, numbers),
            .. kept.Select(column => column.Take(tableRows)),
            new("point", ColumnKind.Number, atPoints),
        ];
    }

    public override double PointOfSubject(int i)
    {
        var (offset, point) = Math.DivRem(i, PerRow);
        bool isComplete = rows.Complete.Length == data.Rows.RowCount || Array.BinarySearch(rows.Complete, start + offset) >= 0;
        return isComplete ? data.OwnPoints?[start + offset] ?? points[point] : double.NaN;
    }

    public override Estimate[] Compute(CurveSource source, bool withErrors, RunContext run)
    {
        int[] positions = CompleteRows();
        var computed = rows.For(source, withErrors).ForEach(positions, rows.OwnPoints, run);
        if (computed.Length == Count)
            return computed;

        var all = AllMissing();
        for (int i = 0; i < positions.Length; i++)
            Array.Copy(computed, i * PerRow, all, (rows.Complete[positions[i]] - start) * PerRow, PerRow);
        return all;
    }

    /// <summary>Of a long table, evenly spaced rows stand for all.</summary>
    public override void Scan(RisingSurvival search, RunContext run)
    {
        int step = 1 + rows.Complete.Length / ScannedRows;
        int[] sample = Array.FindAll(CompleteRows(), position => position % step == 0);
        if (sample.Length > 0)
            search.ScanEach(rows, sample);
    }

    /// <summary>The positions of this block's rows among all those that are complete.</summary>
    private int[] CompleteRows() => [.. Enumerable.Range(CompleteBefore(start), CompleteBefore(end) - CompleteBefore(start))];

    private int CompleteBefore(int row)
    {
        int found = Array.BinarySearch(rows.Complete, row);
        return found >= 0 ? found : ~found;
    }
}
