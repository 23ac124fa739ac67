namespace NetSurv.Reports.Charts;

/// <summary>The geometry of lines on the page.</summary>
internal static class Outline
{
    private const double Invisible = 0.08;

    /// <summary>The corners of steps are often equally far from a chord. The first of them counts, whatever the rounding.</summary>
    private const double Tied = 1e-7;

    /// <summary>Douglas and Peucker's method: leaves out the points that move the line by less than can be seen.</summary>
    public static IEnumerable<Pixel> Simplify(IReadOnlyList<Pixel> line)
    {
        var kept = new bool[line.Count];
        kept[0] = kept[^1] = true;
        Stack<(int, int)> stretches = new([(0, line.Count - 1)]);
        while (stretches.TryPop(out var stretch))
        {
            var (first, last) = stretch;
            var (farthest, distance) = (-1, Invisible);
            for (int i = first + 1; i < last; i++)
            {
                double own = Distance(line[i], line[first], line[last]);
                if (own > distance + Tied)
                    (farthest, distance) = (i, own);
            }
            if (farthest < 0)
                continue;
            kept[farthest] = true;
            stretches.Push((first, farthest));
            stretches.Push((farthest, last));
        }
        return line.Where((_, i) => kept[i]);
    }

    /// <summary>The line with a point wherever it crosses the top or the bottom.</summary>
    public static IEnumerable<Pixel> WithCrossings(IReadOnlyList<Pixel> line, double top, double bottom)
    {
        for (int i = 0; i < line.Count; i++)
        {
            var (from, to) = (line[Math.Max(0, i - 1)], line[i]);
            foreach (double edge in from.Y < to.Y ? (double[])[top, bottom] : [bottom, top])
            {
                if ((from.Y - edge) * (to.Y - edge) < 0)
                    yield return new(from.X + (to.X - from.X) * (edge - from.Y) / (to.Y - from.Y), edge);
            }
            yield return to;
        }
    }

    /// <summary>The unbroken runs of items that pass a test.</summary>
    public static List<List<T>> Runs<T>(IEnumerable<T> items, Func<T, bool> test)
    {
        List<List<T>> runs = [[]];
        foreach (var item in items)
        {
            if (test(item))
                runs[^1].Add(item);
            else if (runs[^1].Count > 0)
                runs.Add([]);
        }
        runs.RemoveAll(run => run.Count == 0);
        return runs;
    }

    private static double Distance(Pixel point, Pixel from, Pixel to)
    {
        var (across, down, x, y) = (to.X - from.X, to.Y - from.Y, point.X - from.X, point.Y - from.Y);
        double along = across == 0 && down == 0 ? 0 : Math.Clamp((x * across + y * down) / (across * across + down * down), 0, 1);
        return double.Hypot(x - along * across, y - along * down);
    }
}
