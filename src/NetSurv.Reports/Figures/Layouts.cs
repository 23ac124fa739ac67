using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>The layouts that figures of several kinds of result share.</summary>
internal static class Layouts
{
    public const string ReadingOfContrast =
        "The reference line marks no difference; where a confidence interval excludes it, the difference is statistically significant.";

    private const int MostBands = 4;
    private const int LeastForALine = 9;
    private const double MarkerGap = 4;

    private static readonly Note NoIntervals =
        Note.Of(Code.Figure, $"With more than {MostBands} curves in a panel, the figure leaves out their confidence intervals.");

    public static Axis RateAxis(bool excess) =>
        new($"{(excess ? "Excess deaths" : "Deaths")} per 1,000 person-years", AxisScale.Log) { TrimsSpikes = true };

    /// <summary>The axis of a continuous covariate. Ages and calendar years get whole numbers without separators.</summary>
    public static Axis CovariateAxis(string name, bool isDate, double from, double to) =>
        new(name) { Kind = isDate ? AxisKind.Date : to - from >= 5 && to < 10_000 ? AxisKind.Whole : AxisKind.Number };

    /// <summary>One series for each key, in one panel.</summary>
    public static Figure Overlaid(
        Panel frame, Keys keys, Func<int, Series> seriesOf, double level, string title, string reading, IEnumerable<Note> notes)
    {
        var palette = new Palette(keys);
        List<Note> allNotes = [.. notes];
        var series = Together([.. Enumerable.Range(0, keys.Count).Select(key => palette.Dress(seriesOf(key), key))], allNotes);
        var panel = frame with { Series = series, Title = Joined(keys.Shared, frame.Title) };
        return new(palette.WithLegend(new([panel]) { Level = level }), title, reading, allNotes);
    }

    /// <summary>Series that share a panel. Markers move aside for each other. More than a few bands would be a blur, so they go.</summary>
    public static Series[] Together(Series[] series, List<Note> notes)
    {
        if (series.Length > MostBands)
        {
            if (series.Any(one => one.HasLimits) && !notes.Contains(NoIntervals))
                notes.Add(NoIntervals);
            return Array.ConvertAll(series, one => one.WithoutLimits());
        }
        Series[] marked = Array.FindAll(series, one => one.HasMarkers);
        double ShiftOf(Series one) => MarkerGap * (Array.IndexOf(marked, one) - (marked.Length - 1) / 2.0);
        return Array.ConvertAll(series, one => one.HasMarkers ? one with { Shift = ShiftOf(one) } : one);
    }

    /// <summary>A line through the points, or markers where they are too few to give its shape.</summary>
    public static Series Curve(IReadOnlyList<Point> points) =>
        new(points.Count < LeastForALine ? Mark.JoinedDots : Mark.Line, points, Pen.Frame);

    /// <summary>Curves on a colour ramp are too many for a row each.</summary>
    public static RiskRow[] AtRisk(Keys keys, Func<int, IReadOnlyList<Point>> counts) => keys.NeedRamp
        ? []
        : [.. Enumerable.Range(0, keys.Count).Select(key =>
            new RiskRow(keys.Short(key), keys.Count > 1 ? Pen.Of(key) : null, counts(key)))];

    /// <summary>The parts of a title that are not empty.</summary>
    public static string Joined(params IEnumerable<string> parts) => string.Join("; ", parts.Where(part => part.Length > 0));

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
            "Observed survival is that of the patients, expected survival is that of similar people in the population, and the blue " +
            "curve, roughly their ratio, is survival from the disease alone.",
            notes);
    }

    /// <summary>A cloud hides its own centre, so the means of twenty equal slices are drawn through it.</summary>
    public static Series[] CloudWithMeans(IEnumerable<(Point Point, double Weight)> cloud, string name = "Residual")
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
            new(Mark.Cloud, [.. dots.Select(dot => dot.Point)], Pen.Of(0), name),
            new(Mark.JoinedDots, means, Pen.Solid(1), "Local mean"),
        ];
    }

    internal sealed record Parts(Point[] Observed, Point[] Expected, Point[] Relative, Point[] AtRisk);
}
