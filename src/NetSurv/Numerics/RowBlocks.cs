namespace NetSurv.Numerics;

/// <summary>
/// Parallel loops over rows. The blocks depend on the number of rows alone and are summed in order,
/// so every result is the same to the bit on any number of threads.
/// </summary>
internal static class RowBlocks
{
    private const int MostBlocks = 256;

    public static int Size(int rows, int least = 8192) => Math.Max(least, (rows / MostBlocks + 255) / 256 * 256);

    /// <summary>Calls body(start, end) for each block.</summary>
    public static void ForBlocks(this RunContext run, int rows, Action<int, int> body)
    {
        int size = Size(rows);
        run.For((rows + size - 1) / size, block => body(block * size, (int)Math.Min(rows, (block + 1L) * size)));
    }

    /// <summary>Each block adds to its own zeroed array of the given width; returns their sum.</summary>
    public static double[] SumBlocks(this RunContext run, int rows, int width, Action<int, int, double[]> body) =>
        run.SumBlocks(rows, width, Size(rows), () => 0, (start, end, sums, _) => body(start, end, sums));

    public static double[] SumBlocks<TScratch>(
        this RunContext run, int rows, int width, int size, Func<TScratch> createScratch, Action<int, int, double[], TScratch> body,
        string? stage = null)
    {
        int blocks = (rows + size - 1) / size;
        int added = 0;
        var total = new double[width];
        var finished = new double[]?[blocks];
        run.For(blocks, createScratch, (block, scratch) =>
        {
            var sums = new double[width];
            body(block * size, (int)Math.Min(rows, (block + 1L) * size), sums, scratch);

            // A block is added as soon as all before it are, so only a few are held at once.
            lock (finished)
            {
                finished[block] = sums;
                while (added < blocks && finished[added] is { } ready)
                {
                    for (int j = 0; j < width; j++)
                        total[j] += ready[j];
                    finished[added] = null;
                    added++;
                }
            }
        }, stage);
        return total;
    }

    /// <summary>At most so many rows, evenly spread over all.</summary>
    public static int[] Spread(int rows, int most)
    {
        int count = Math.Min(rows, most);
        return [.. Enumerable.Range(0, count).Select(i => (int)((long)i * rows / count))];
    }

    /// <summary>The rows that are marked.</summary>
    public static int[] Marked(bool[] marks)
    {
        var rows = new int[marks.AsSpan().Count(true)];

        // Every row is written, and only a marked one is kept. That spares a branch that no processor can predict.
        int next = 0;
        for (int row = 0; next < rows.Length; row++)
        {
            rows[next] = row;
            next += marks[row] ? 1 : 0;
        }
        return rows;
    }

    /// <summary>The values at the given rows; all of them, uncopied, where rows is null.</summary>
    public static T[] Gather<T>(this T[] values, int[]? rows)
    {
        if (rows is null)
            return values;
        var gathered = HugePages.Allocate<T>(rows.Length);
        for (int i = 0; i < rows.Length; i++)
            gathered[i] = values[rows[i]];
        return gathered;
    }
}
