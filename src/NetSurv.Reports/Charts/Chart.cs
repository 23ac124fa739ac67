namespace NetSurv.Reports.Charts;

/// <summary>Panels in a grid, under one legend.</summary>
internal sealed record Chart(IReadOnlyList<Panel> Panels) : IDrawing
{
    /// <summary>The white space at each side of a figure.</summary>
    public const double Edge = 6;

    public string LegendTitle { get; init; } = "";

    /// <summary>The legend of series that are coloured by a ramp, and have no labels of their own.</summary>
    public ColourBar? ColourBar { get; init; }

    /// <summary>What the colours of its heat maps show.</summary>
    public Axis? ColourAxis { get; init; }

    /// <summary>Entries of the legend that belong to no single series.</summary>
    public IReadOnlyList<LegendEntry> FurtherEntries { get; init; } = [];

    /// <summary>The confidence level of its bands and whiskers, in percent; null if that is not known.</summary>
    public double? Level { get; init; } = 95;

    /// <summary>What the dashed lines mean, where that is not plain.</summary>
    public string? ReferenceLabel { get; init; }

    /// <summary>The most panels side by side.</summary>
    public int Columns { get; init; } = 3;

    /// <summary>Whether a single panel stays as low as one of several.</summary>
    public bool IsLow { get; init; }

    public double Paint(Svg svg, double top)
    {
        var grid = new PanelGrid(this, svg);
        var shading = ColourAxis is null ? null : new Shading(ColourAxis, Panels.Select(panel => panel.Surface).OfType<Surface>());
        top = Legend.Paint(svg, [.. Entries()], grid.LegendLeft, top);
        if ((shading?.Bar ?? ColourBar) is { } bar)
            top = bar.Paint(svg, grid.LegendLeft, top);
        return grid.Paint(top, shading);
    }

    public IDrawing Styled(FigureStyle style, Relabelling labels)
    {
        if (ColourAxis is not null)
        {
            FigureStyle.RefuseIdle(style.YScale, "⟦YScale⟧", "has a heat map");
            FigureStyle.RefuseIdle(style.YRange, "⟦YRange⟧", "has a heat map");
        }

        // Panels that shared an axis still do.
        Dictionary<Axis, Axis> axes = new(ReferenceEqualityComparer.Instance);
        Axis Relabelled(Axis axis) => axis with { Title = labels.Of(axis.Title) };
        foreach (var panel in Panels)
        {
            axes.TryAdd(panel.X, Relabelled(panel.X).Across(style));
            axes.TryAdd(panel.Y, Relabelled(panel.Y).Up(style));
        }

        Panel Restyled(Panel panel) => panel with
        {
            X = axes[panel.X],
            Y = axes[panel.Y],
            Title = labels.Of(panel.Title),
            Series = [.. panel.Series.Select(series => series with { Label = labels.Of(series.Label ?? "") })],
            AtRisk = [.. panel.AtRisk.Select(row => row with { Label = labels.Of(row.Label) })],
        };
        return this with
        {
            Panels = [.. Panels.Select(Restyled)],
            LegendTitle = (ColourBar is null ? style.LegendTitle : null) ?? labels.Of(LegendTitle),
            FurtherEntries = [.. FurtherEntries.Select(entry => entry with { Label = labels.Of(entry.Label) })],
            ColourAxis = ColourAxis is null ? null : Relabelled(ColourAxis),
            ColourBar = ColourBar is null ? null : ColourBar with
            {
                Title = style.LegendTitle ?? labels.Of(ColourBar.Title),
                Labels = [.. ColourBar.Labels.Select(tick => tick with { Label = labels.Of(tick.Label) })],
            },
        };
    }

    private IEnumerable<LegendEntry> Entries()
    {
        Series[] all = [.. Panels.SelectMany(panel => panel.Series)];
        if (LegendTitle.Length > 0)
            yield return new(LegendTitle);
        foreach (var series in all.Where(series => series.Label is { Length: > 0 }).DistinctBy(series => (series.Label, series.Pen.Colour)))
            yield return Legend.Of(series);
        foreach (var entry in FurtherEntries)
            yield return entry;
        string confidence = Level is { } level ? $"{Words.Exact(level)}% confidence" : "Confidence";
        if (all.Any(series => series.HasLimits && !series.HasMarkers))
            yield return new($"{confidence} band", (svg, at) => svg.Box(at.X - 10, at.Y - 6, 20, 12, Pen.Ink, PlotArea.BandOpacity));
        if (all.Any(series => series.HasLimits && series.HasMarkers))
            yield return new($"{confidence} interval", (svg, at) => svg.Line(at.X + 8, at.Y - 7, at.X + 8, at.Y + 7, new(Pen.Grey, 1.2)));
        if (ReferenceLabel is not null)
            yield return new(ReferenceLabel, Legend.Stroke(Pen.Reference));
        if (Panels.Any(panel => panel.Knots.Count > 0))
            yield return new("Knots", (svg, at) => PlotArea.Knot(svg, new(at.X + 8, at.Y + 4)));
    }
}
