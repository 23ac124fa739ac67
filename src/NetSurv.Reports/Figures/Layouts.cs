using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>The layouts that figures of several kinds of result share.</summary>
internal static class Layouts
{
    private const int MostBands = 4;

    public static Axis RateAxis(bool excess) =>
        new($"{(excess ? "Excess deaths" : "Deaths")} per 1,000 person-years", AxisScale.Log) { TrimsSpikes = true };

    /// <summary>One series for each key, in one panel. More than a few bands would hide each other, so those are left out.</summary>
    public static Figure Overlaid(
        Panel frame, Keys keys, Func<int, Series> seriesOf, double level, string title, string reading, IEnumerable<Note> notes)
    {
        Series[] series = [.. Enumerable.Range(0, keys.AtMost(Keys.MostCurves, "curves").Count).Select(key =>
        {
            var own = seriesOf(key);
            return own with
            {
                Pen = Pen.Of(key),
                Shape = key,
                Label = keys.Short(key),
                Shift = own.HasMarkers && keys.Count <= MostBands ? 3 * (key - (keys.Count - 1) / 2.0) : 0,
            };
        })];
        if (series.Length > MostBands && series.Any(one => one.HasLimits))
        {
            series = Array.ConvertAll(series, one => one.WithoutLimits());
            notes = notes.Append(new(Code.Figure, $"With more than {MostBands} curves, the figure leaves out their limits."));
        }
        var panel = frame with
        {
            Series = series,
            Title = string.Join("; ", new[] { keys.Shared, frame.Title }.Where(part => part.Length > 0)),
        };
        return new(new Chart([panel]) { LegendTitle = keys.LegendTitle, Level = level }, title, reading, notes);
    }

    public static RiskRow[] AtRisk(Keys keys, Func<int, IReadOnlyList<Point>> counts) =>
        [.. Enumerable.Range(0, keys.Count).Select(key => new RiskRow(keys.Short(key), keys.Count > 1 ? Pen.Of(key) : null, counts(key)))];

    /// <summary>A panel for each key.</summary>
    public static Chart Panels(Keys keys, Func<int, Panel> panelOf, double level, int columns = 3) =>
        new([.. Enumerable.Range(0, keys.AtMost(Keys.MostPanels, "panels").Count)
            .Select(key => panelOf(key) with { Title = keys.Full(key) })])
        {
            Level = level,
            Columns = columns,
        };

    /// <summary>Observed, expected and relative survival, with the numbers at risk.</summary>
    public static Figure Components(
        Keys keys, Func<int, Parts> partsOf, Mark mark, string relativeName, double level, IEnumerable<Note> notes)
    {
        var (x, y) = (Axis.Time(), Axis.Probability("Proportion surviving"));
        Panel PanelOf(Parts parts)
        {
            var observed = new Series(mark == Mark.Steps ? mark : Mark.Line, parts.Observed, Pen.Of(1), "Observed").WithoutLimits();
            Series expected = new(Mark.Line, parts.Expected, new(Pen.Grey, Dashes: "2.5 2.5"), "Expected");
            return new(x, y, [observed, expected, new(mark, parts.Relative, Pen.Of(0), relativeName)])
            {
                AtRisk = [new("", null, parts.AtRisk)],
            };
        }

        return new(
            Panels(keys, key => PanelOf(partsOf(key)), level),
            $"Observed, expected and {char.ToLowerInvariant(relativeName[0])}{relativeName[1..]}",
            "Observed is how many patients are still alive, expected is how many similar people in the population would be, and the blue " +
            "curve, roughly their ratio, is survival from the disease alone.",
            notes);
    }

    /// <summary>A cloud hides its own centre, so the means of twenty equal slices are drawn through it.</summary>
    public static Series[] CloudWithMeans(IEnumerable<(Point Point, double Weight)> cloud)
    {
        (Point Point, double Weight)[] dots =
            [.. cloud.Where(dot => double.IsFinite(dot.Point.X + dot.Point.Y)).OrderBy(dot => dot.Point.X)];
        int size = Math.Max(20, dots.Length / 20);
        List<Point> means = [];
        for (int start = 0, end; start < dots.Length; start = end)
        {
            end = dots.Length - start < 1.5 * size ? dots.Length : start + size;
            while (end < dots.Length && dots[end].Point.X == dots[end - 1].Point.X)
                end++;
            var slice = dots[start..end];
            double total = slice.Sum(dot => dot.Weight);
            means.Add(new(slice.Sum(dot => dot.Weight * dot.Point.X) / total, slice.Sum(dot => dot.Weight * dot.Point.Y) / total));
        }
        return
        [
            new(Mark.Cloud, [.. dots.Select(dot => dot.Point)], Pen.Of(0), "Residual"),
            new(Mark.JoinedDots, means, Pen.Solid(1), "Local mean"),
        ];
    }

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    internal sealed record Parts(Point[] Observed, Point[] Expected, Point[] Relative, Point[] AtRisk);
}
