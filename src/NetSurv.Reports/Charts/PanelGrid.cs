namespace NetSurv.Reports.Charts;

/// <summary>Lays out a chart's panels in rows at the width of the page, and paints them.</summary>
internal sealed class PanelGrid
{
    private const double LeastPanelWidth = 225;
    private const double RowGap = 12;
    private const double TitleGap = 9;

    private readonly Svg svg;
    private readonly int columns;
    private readonly double height;
    private readonly double plotWidth;
    private readonly Placed[] placed;

    public PanelGrid(Chart chart, Svg svg)
    {
        this.svg = svg;
        int count = chart.Panels.Count;
        columns = Math.Clamp((int)(svg.Width / LeastPanelWidth), 1, Math.Min(chart.Columns, count == 4 ? 2 : count));
        double width = (svg.Width - Chart.Edge) / columns;
        height = Math.Round(Math.Clamp(0.5 * width, 180, 0.5 * Math.Max(svg.Width, 360)));
        if (chart.IsLow || count > 1)
            height = Math.Min(height, Math.Max(200, 0.28 * svg.Width));
        placed = Place(chart.Panels, width);

        // The first panel's axis title serves the row, so the others give up their share of its room.
        var fullRows = placed.Chunk(columns).Where(row => row.Length == columns);
        plotWidth = width - fullRows.Max(row => row.Average(one => one.Margin + one.RightMargin));
    }

    /// <summary>The legend starts above the axis of a wide panel, and else at the edge.</summary>
    public double LegendLeft => Chart.Edge + (columns == 1 && svg.Width > 500 ? placed[0].Margin : 0);

    /// <summary>Returns the bottom edge.</summary>
    public double Paint(double top, Shading? shading)
    {
        foreach (var row in placed.Chunk(columns))
            top = PaintRow(row, top, shading) + RowGap;
        return top - RowGap;
    }

    private double PaintRow(Placed[] row, double top, Shading? shading)
    {
        List<string>[] titles = [.. row.Select(one => Typesetting.Wrap(one.Panel.Title, plotWidth + one.RightMargin - 2, bold: true))];
        double plotTop = top + titles.Max(lines => lines.Count) * Typesetting.LineHeight + TitleGap;
        double bottom = 0, left = Chart.Edge;
        foreach (var (one, title) in row.Zip(titles))
        {
            var x = one.X with { Start = left + one.Margin, End = left + one.Margin + plotWidth };
            var y = one.Y with { Start = plotTop + height, End = plotTop };
            var ticks = new Ticks(x, horizontal: true, one.AtRisk.Widest).Choose();
            svg.Paragraph(x.Start, plotTop - TitleGap - title.Count * Typesetting.LineHeight, title, bold: true);
            new PlotArea(svg, x, y).Paint(one.Panel, ticks, one.Ticks, shading);
            foreach (var (line, text) in one.Title.Index())
            {
                double beside = x.Start - one.TickWidth - (one.Title.Count - line - 0.5) * Typesetting.LineHeight;
                svg.Text(beside, plotTop + height / 2, text, Anchor.Middle, upright: true);
            }

            var caption = Typesetting.Wrap(x.Axis.FullTitle, plotWidth + 2 * Math.Min(one.Margin, one.RightMargin) - 4);
            double below = svg.Paragraph((x.Start + x.End) / 2, y.Start + 24, caption, Anchor.Middle);
            double tableLeft = Math.Max(left, x.Start - Math.Max(one.AtRisk.Margin, 34));
            bottom = Math.Max(bottom, one.AtRisk.Paint(svg, x, ticks, tableLeft, below));
            left = x.End + one.RightMargin;
        }
        return bottom;
    }

    private Placed[] Place(IReadOnlyList<Panel> panels, double width)
    {
        Series[] Sharing(Axis axis) =>
            [.. panels.Where(panel => ReferenceEquals(panel.X, axis) || ReferenceEquals(panel.Y, axis)).SelectMany(panel => panel.Series)];

        Dictionary<Axis, Ruler> rulers = new(ReferenceEqualityComparer.Instance);
        foreach (var panel in panels.Where(panel => !rulers.ContainsKey(panel.X)))
            rulers[panel.X] = Ranges.Across(panel.X, Sharing(panel.X));
        foreach (var panel in panels.Where(panel => !rulers.ContainsKey(panel.Y)))
            rulers[panel.Y] = Ranges.Up(panel.Y, Sharing(panel.Y), panel.References) with { Start = height, End = 0 };

        Placed PlaceOne(Panel panel, int index)
        {
            bool sharesTitle = index % columns > 0 && panels[index - 1].Y.FullTitle == panel.Y.FullTitle;
            var title = sharesTitle ? [] : Typesetting.Wrap(panel.Y.FullTitle, height + 14);
            var ticks = new Ticks(rulers[panel.Y], horizontal: false).Choose();
            return new(panel, rulers[panel.X], rulers[panel.Y], ticks, title, new(panel.AtRisk, width));
        }

        // Panels above one another line up.
        Placed[] all = [.. panels.Select(PlaceOne)];
        double MarginOf(int column) => all.Where((_, index) => index % columns == column).Max(one => one.LeastMargin);
        return [.. all.Select((one, index) => one with { Margin = MarginOf(index % columns) })];
    }

    /// <summary>A panel with its ranges, and with the ticks and title of its vertical axis.</summary>
    private sealed record Placed(Panel Panel, Ruler X, Ruler Y, List<Tick> Ticks, List<string> Title, RiskTable AtRisk)
    {
        public double Margin { get; init; }

        public double TickWidth => Ticks.Select(tick => Typesetting.Width(tick.Label)).DefaultIfEmpty().Max() + 11;

        public double LeastMargin => Math.Max(Title.Count * Typesetting.LineHeight + TickWidth, AtRisk.Margin);

        /// <summary>Room for half of the last label.</summary>
        public double RightMargin => Math.Max(X.Axis.Kind == AxisKind.Time ? 16 : 26, AtRisk.Widest / 2 + 2);
    }
}
