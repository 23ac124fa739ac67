namespace NetSurv.IO;

/// <summary>The line of each row, kept only where a row does not stand on the line after the one before.</summary>
internal sealed class LineMap
{
    private readonly List<int> rows = [];
    private readonly List<long> offsets = [];

    /// <summary>Rows come in rising order.</summary>
    public void Add(int row, long line)
    {
        if (offsets.Count > 0 && offsets[^1] == line - row)
            return;
        rows.Add(row);
        offsets.Add(line - row);
    }

    public void Append(LineMap next, int firstRow)
    {
        for (int i = 0; i < next.rows.Count; i++)
            Add(firstRow + next.rows[i], next.rows[i] + next.offsets[i]);
    }

    public long LineOf(int row)
    {
        int found = rows.BinarySearch(row);
        int lastChange = found >= 0 ? found : ~found - 1;
        return row + offsets[lastChange];
    }
}
