namespace NetSurv.Reports.Charts;

/// <summary>Paints inside one pair of axes. Whatever leaves them at the top or the bottom is cut off.</summary>
internal sealed class PlotArea(Svg svg, Ruler x, Ruler y)
{
    public const double BandOpacity = 0.18;

    private double Top => y.End - 1e-6;

    private double Bottom => y.Start + 1e-6;

    public static void Knot(Svg svg, Pixel foot) => svg.Marker(foot with { Y = foot.Y - 3.4 }, 3, Pen.Ink, 3.4);

    public void Paint(Panel panel, List<Tick> across, List<Tick> up, Shading? shading = null)
    {
        svg.Lines(up.Select(tick => Horizontal(tick.Value, x.Start, x.End)), Pen.Grid);
        if (panel.Surface is { } surface)
            shading?.Paint(svg, surface, x, y);
        foreach (var series in panel.Series.Where(series => series.Mark is Mark.Line or Mark.Steps or Mark.Area))
            Band(series);
        svg.Lines(panel.References.Where(y.Shows).Select(value => Horizontal(value, x.Start, x.End)), Pen.Reference);
        foreach (var series in panel.Series.Where(series => series.Mark != Mark.Area))
            Estimates(series);
        foreach (double knot in panel.Knots.Where(x.Shows))
            Knot(svg, new(x[knot], y.Start));

        svg.Lines(
            [
                [new(x.Start, y.End), new(x.Start, y.Start), new(x.End, y.Start)],
                .. up.Select(tick => Horizontal(tick.Value, x.Start - 4, x.Start)),
                .. across.Select(tick => (Pixel[])[new(x[tick.Value], y.Start), new(x[tick.Value], y.Start + 4)]),
            ],
            Pen.Frame);
        up.ForEach(tick => svg.Text(x.Start - 7, y[tick.Value], tick.Label, Anchor.End));
        across.ForEach(tick => svg.Text(x[tick.Value], y.Start + 14, tick.Label, Anchor.Middle));
    }

    private Pixel[] Horizontal(double value, double from, double to) => [new(from, y[value]), new(to, y[value])];

    private bool Inside(Pixel at) => at.Y >= Top && at.Y <= Bottom;

    /// <summary>Time zero, where nothing is estimated. A log axis has it at its left end.</summary>
    private bool IsOrigin(Point point) => point.X == 0 && x.Axis.Kind == AxisKind.Time;

    private bool Shows(Point point) => x.Shows(point.X) || IsOrigin(point);

    private double Across(Series series, Point point) => IsOrigin(point) ? x.Start : x[point.X] + series.Shift;

    private List<Pixel> Trace(Series series, List<Point> points, Func<Point, double> pick)
    {
        List<Pixel> line = [];
        foreach (var point in points)
        {
            if (series.Mark == Mark.Steps && line.Count > 0)
                line.Add(new(Across(series, point), line[^1].Y));
            line.Add(new(Across(series, point), y[pick(point)]));
        }
        return [.. Outline.WithCrossings(line, Top, Bottom)];
    }

    private void Band(Series series)
    {
        bool HasBand(Point point) => Shows(point) && point.Lower <= point.Upper;

        foreach (var run in Outline.Runs(series.Points, HasBand).Where(run => run.Count > 1))
        {
            var outline = Trace(series, run, point => point.Upper)
                .Concat(Trace(series, run, point => point.Lower).AsEnumerable().Reverse());
            svg.Fill(
                [.. outline.Select(at => at with { Y = Math.Clamp(at.Y, Top, Bottom) })],
                series.Pen.Colour,
                series.Mark == Mark.Area ? 1 : BandOpacity);
        }
    }

    private void Estimates(Series series)
    {
        var runs = Outline.Runs(series.Points, point => Shows(point) && !double.IsNaN(point.Y));
        var points = runs.SelectMany(run => run);
        if (series.Mark == Mark.Cloud)
        {
            svg.Specks(points.Select(point => new Pixel(Across(series, point), y[point.Y])).Where(Inside), series.Pen.Colour);
            return;
        }
        if (!series.HasMarkers)
        {
            svg.Lines(runs.SelectMany(run => Outline.Runs(Trace(series, run, point => point.Y), Inside)), series.Pen);
            return;
        }

        Pixel At(Point point, double value) => new(Across(series, point), Math.Clamp(y[value], Top, Bottom));
        if (series.Mark == Mark.JoinedDots)
            svg.Lines(runs.SelectMany(run => Outline.Runs(Trace(series, run, point => point.Y), Inside)), series.Pen with { Width = 1.2 });
        svg.Lines(
            points.Where(point => point.Lower < point.Upper).Select(point => (Pixel[])[At(point, point.Lower), At(point, point.Upper)]),
            new(series.Pen.Colour, 0.39 * series.MarkerRadius));
        foreach (var point in points.Where(point => y.Shows(point.Y) && !IsOrigin(point)))
            svg.Marker(At(point, point.Y), series.Shape, series.Pen.Colour, series.MarkerRadius);
    }
}
