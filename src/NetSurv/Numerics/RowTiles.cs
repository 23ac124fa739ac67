namespace NetSurv.Numerics;

/// <summary>Walks rows a tile at a time: those from start to end, or those that a list holds there.</summary>
internal ref struct RowTiles(int start, int end, int[]? list = null)
{
    private readonly int[] buffer = list ?? new int[Math.Clamp(end - start, 0, Tile.Rows)];
    private int next = start;

    public ReadOnlySpan<int> Current { get; private set; }

    public readonly RowTiles GetEnumerator() => this;

    public bool MoveNext()
    {
        int count = Math.Min(Tile.Rows, end - next);
        if (count <= 0)
            return false;
        for (int i = 0; i < count && list is null; i++)
            buffer[i] = next + i;
        Current = buffer.AsSpan(list is null ? 0 : next, count);
        next += count;
        return true;
    }
}
