namespace NetSurv.Reports.Charts;

/// <summary>Panels in a grid, under one legend.</summary>
internal sealed record Chart(IReadOnlyList<Panel> Panels) : IDrawing
{
    private const double Edge = 6;
    private const double LeastPanelWidth = 225;

    public string LegendTitle { get; init; } = "";

    /// <summary>The confidence level of its bands and whiskers, in percent.</summary>
    public double Level { get; init; } = 95;

    /// <summary>What the dashed lines mean, where that is not plain.</summary>
    public string? ReferenceLabel { get; init; }

    /// <summary>The most panels side by side.</summary>
    public int Columns { get; init; } = 3;

    /// <summary>Whether a single panel stays as low as one of several.</summary>
    public bool IsLow { get; init; }

    public double Paint(Svg svg, double top, FigureStyle style)
    {
        int columns = Math.Clamp((int)(svg.Width / LeastPanelWidth), 1, Math.Min(Columns, Panels.Count == 4 ? 2 : Panels.Count));
        double width = (svg.Width - Edge) / columns, height = Math.Round(Math.Clamp(0.5 * width, 180, 0.5 * Math.Max(svg.Width, 360)));
        if (IsLow || Panels.Count > 1)
            height = Math.Min(height, Math.Max(200, 0.28 * svg.Width));

        var placed = Place(style, width, height, columns);
        top = Legend.Paint(svg, [.. Entries()], columns == 1 && svg.Width > 500 ? placed[0].Margin + Edge : Edge, top);

        // The first panel's axis title serves the row, so the others give up their share of its room.
        double plotWidth = width - placed.Chunk(columns).Where(row => row.Length == columns)
            .Max(row => row.Average(one => one.Margin + one.RightMargin));
        foreach (var row in placed.Chunk(columns))
            top = PaintRow(svg, row, top, plotWidth, height) + 12;
        return top - 12;
    }

    private static double PaintRow(Svg svg, Placed[] row, double top, double plotWidth, double height)
    {
        List<string>[] titles = [.. row.Select(one => Typesetting.Wrap(one.Panel.Title, plotWidth + one.RightMargin - 2, bold: true))];
        double plotTop = top + titles.Max(lines => lines.Count) * Typesetting.LineHeight + 9, bottom = 0, left = Edge;
        foreach (var (one, title) in row.Zip(titles))
        {
            var x = one.X with { Start = left + one.Margin, End = left + one.Margin + plotWidth };
            var y = one.Y with { Start = plotTop + height, End = plotTop };
            var ticks = new Ticks(x, horizontal: true, one.AtRisk.Widest).Choose();
            svg.Paragraph(x.Start, plotTop - 9 - title.Count * Typesetting.LineHeight, title, bold: true);
            new PlotArea(svg, x, y).Paint(one.Panel, ticks, one.Ticks);
            foreach (var (line, text) in one.Title.Index())
            {
                double beside = x.Start - one.TickWidth - (one.Title.Count - line - 0.5) * Typesetting.LineHeight;
                svg.Text(beside, plotTop + height / 2, text, Anchor.Middle, upright: true);
            }
            var caption = Typesetting.Wrap(x.Axis.FullTitle, plotWidth + 2 * Math.Min(one.Margin, one.RightMargin));
            double below = svg.Paragraph((x.Start + x.End) / 2, y.Start + 24, caption, Anchor.Middle);
            bottom = Math.Max(bottom, one.AtRisk.Paint(svg, x, ticks, Math.Max(left, x.Start - Math.Max(one.AtRisk.Margin, 34)), below));
            left = x.End + one.RightMargin;
        }
        return bottom;
    }

    private Placed[] Place(FigureStyle style, double width, double height, int columns)
    {
        Series[] Sharing(Axis axis, Func<Panel, Axis> pick) =>
            [.. Panels.Where(panel => ReferenceEquals(pick(panel), axis)).SelectMany(panel => panel.Series)];
        Dictionary<Axis, Ruler> rulers = new(ReferenceEqualityComparer.Instance);
        foreach (var panel in Panels.Where(panel => !rulers.ContainsKey(panel.X)))
            rulers[panel.X] = Ranges.Across(panel.X.Styled(style), Sharing(panel.X, other => other.X));
        foreach (var panel in Panels.Where(panel => !rulers.ContainsKey(panel.Y)))
            rulers[panel.Y] = Ranges.Up(panel.Y, Sharing(panel.Y, other => other.Y), panel.References) with { Start = height, End = 0 };

        Placed[] placed = [.. Panels.Select((panel, i) => new Placed(
            panel,
            rulers[panel.X],
            rulers[panel.Y],
            new Ticks(rulers[panel.Y], horizontal: false).Choose(),
            i % columns > 0 && Panels[i - 1].Y.FullTitle == panel.Y.FullTitle ? [] : Typesetting.Wrap(panel.Y.FullTitle, height + 14),
            new(panel.AtRisk, width)))];

        // Panels above one another line up.
        return [.. placed.Select((one, i) => one with
        {
            Margin = placed.Where((_, k) => k % columns == i % columns).Max(other => other.LeastMargin),
        })];
    }

    private IEnumerable<LegendEntry> Entries()
    {
        Series[] all = [.. Panels.SelectMany(panel => panel.Series)];
        if (LegendTitle.Length > 0)
            yield return new(LegendTitle);
        foreach (var series in all.Where(series => series.Label is { Length: > 0 }).DistinctBy(series => series.Label))
            yield return Legend.Of(series);
        string limits = $"{Words.Exact(Level)}% confidence";
        if (all.Any(series => series.HasLimits && !series.HasMarkers))
            yield return new($"{limits} band", (svg, at) => svg.Box(at.X - 10, at.Y - 6, 20, 12, Pen.Ink, PlotArea.BandOpacity));
        if (all.Any(series => series.HasLimits && series.HasMarkers))
            yield return new($"{limits} interval", (svg, at) => svg.Line(at.X + 8, at.Y - 7, at.X + 8, at.Y + 7, new(Pen.Grey, 1.2)));
        if (ReferenceLabel is not null)
            yield return new(ReferenceLabel, Legend.Stroke(Pen.Reference));
        if (Panels.Any(panel => panel.Knots.Count > 0))
            yield return new("Knots", (svg, at) => PlotArea.Knot(svg, new(at.X + 8, at.Y + 4)));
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
