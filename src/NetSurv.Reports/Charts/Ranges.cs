namespace NetSurv.Reports.Charts;

/// <summary>Chooses what an axis has in view.</summary>
internal static class Ranges
{
    private const int MostDecades = 7;

    /// <summary>All the points. Time starts at zero, unless the points start much later.</summary>
    public static Ruler Across(Axis axis, IReadOnlyList<Series> series)
    {
        if (axis.Range is var (from, to))
            return new(axis, axis.Transform(from), axis.Transform(to));

        var values = series.SelectMany(one => one.Points).Where(point => !double.IsNaN(point.Y)).Select(point => point.X)
            .Concat(axis.Includes);
        var (low, high) = Extent(values.Select(axis.Transform));
        if (axis is { Kind: AxisKind.Time, Scale: not AxisScale.Log } && axis.Invert(low) <= axis.Invert(high) / 4)
            low = 0;

        // Follow-up that ends just short of a whole year runs on to it.
        double last = axis.Invert(high), whole = Math.Ceiling(last - 1e-6);
        if (axis.Kind == AxisKind.Time && whole > last && whole < 1.01 * last)
            high = axis.Transform(whole);
        double margin = series.Any(one => one.HasMarkers) ? 0.04 * (high - low) : 0;
        return Widened(axis, low == 0 && axis.Kind == AxisKind.Time ? 0 : low - margin, high + margin);
    }

    /// <summary>The estimates, and their limits except where those flare, as they do where few are at risk.</summary>
    public static Ruler Up(Axis axis, IReadOnlyList<Series> series, IEnumerable<double> references)
    {
        if (axis.Range is var (from, to))
            return new(axis, axis.Transform(from), axis.Transform(to));

        double[] Sorted(Series one, Func<Point, double> pick) =>
            [.. one.Points.Select(pick).Select(axis.Transform).Where(double.IsFinite).Order()];
        IEnumerable<double> Ends(Func<Point, double> pick, double share) => series.Select(one => Sorted(one, pick))
            .Where(sorted => sorted.Length > 0).SelectMany(sorted => Inner(sorted, share));

        double[] needed = [.. axis.Includes.Concat(references).Select(axis.Transform)];
        var (low, high) = Extent([.. Ends(point => point.Y, 0), .. needed]);
        if (axis.TrimsSpikes)
        {
            var (bulkLow, bulkHigh) = Extent([.. Ends(point => point.Y, 0.08), .. needed]);
            double reach = axis.Scale == AxisScale.Log ? 1 : bulkHigh - bulkLow;
            if (bulkLow - low > reach)
                low = bulkLow - reach / 2;
            if (high - bulkHigh > (axis.Scale == AxisScale.Log ? 3 : 1) * reach)
                high = bulkHigh + (axis.Scale == AxisScale.Log ? 2 : 0.5) * reach;
        }

        double[] Limits(double share) => [.. Ends(point => point.Lower, share), .. Ends(point => point.Upper, share)];
        var (wideLow, wideHigh) = Extent([.. Limits(axis.TrimsSpikes ? 0.15 : 0), low, high]);
        if (axis is { TrimsSpikes: true, Scale: AxisScale.Log })
            (wideLow, wideHigh) = (Math.Max(wideLow, low - 0.7), Math.Min(wideHigh, high + 0.7));
        var (fullLow, fullHigh) = Extent([.. Limits(0), low, high]);
        double spare = (axis.Scale == AxisScale.Log && wideHigh - wideLow < 1.5 ? 0.35 : 0.1) * (wideHigh - wideLow);
        (low, high) = (Math.Max(fullLow, wideLow - spare), Math.Min(fullHigh, wideHigh + spare));

        (low, high) = (Math.Max(low, axis.Transform(axis.Bounds.Least)), Math.Min(high, axis.Transform(axis.Bounds.Most)));

        // A cure model's hazard falls without end, which would flatten all that matters.
        if (axis is { TrimsSpikes: true, Scale: AxisScale.Log })
            low = Math.Max(low, needed.Append(high - MostDecades).Min());
        double margin = 0.03 * (high - low);
        bool IsEdge(double value) => axis.Scale == AxisScale.Linear && axis.Includes.Contains(value) && !references.Contains(value);
        return Widened(axis, IsEdge(low) ? low : low - margin, IsEdge(high) ? high : high + margin);
    }

    private static double[] Inner(double[] sorted, double share) =>
        [sorted[(int)(share * sorted.Length)], sorted[^(1 + (int)(share * sorted.Length))]];

    private static (double Low, double High) Extent(IEnumerable<double> values)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values.Where(double.IsFinite))
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        return low <= high ? (low, high) : (0, 1);
    }

    /// <summary>A constant needs some room around it.</summary>
    public static Ruler Widened(Axis axis, double low, double high)
    {
        if (high - low > 1e-7 * Math.Max(Math.Abs(high), axis.Scale == AxisScale.Log ? 1 : 1e-290))
            return new(axis, low, high);
        double room = axis.Scale == AxisScale.Log ? 0.3 : high == 0 ? 1 : 0.1 * Math.Abs(high);
        return new(axis, axis.Scale == AxisScale.Sqrt ? 0 : low - room, high + room);
    }
}
