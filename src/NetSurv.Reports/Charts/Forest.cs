namespace NetSurv.Reports.Charts;

/// <summary>One row of a forest plot, with an estimate for each series. The rows of one heading stand together.</summary>
internal sealed record ForestRow(string Heading, string Label, IReadOnlyList<Point> Estimates)
{
    /// <summary>Whether it is what the others are compared with, and so has no estimate.</summary>
    public bool IsReference { get; init; }
}

/// <summary>Estimates with their limits, one below the other, and their numbers beside them.</summary>
internal sealed record Forest(Axis Axis, IReadOnlyList<ForestRow> Rows, double? Level) : IDrawing
{
    private const double Edge = Chart.Edge;
    private const double Indent = 12;

    /// <summary>The names of the series, where there are several.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    public double? Reference { get; init; }

    public string LegendTitle { get; init; } = "";

    public IDrawing Styled(FigureStyle style, Relabelling labels)
    {
        const string Reason = "is a forest plot, without a vertical axis";
        FigureStyle.RefuseIdle(style.YLabel, "⟦YLabel⟧", Reason);
        FigureStyle.RefuseIdle(style.YScale, "⟦YScale⟧", Reason);
        FigureStyle.RefuseIdle(style.YRange, "⟦YRange⟧", Reason);
        return this with
        {
            Axis = Axis with { Title = style.XLabel ?? labels.Of(Axis.Title) },
            Rows = [.. Rows.Select(row => row with { Heading = labels.Of(row.Heading), Label = labels.Of(row.Label) })],
            Names = [.. Names.Select(labels.Of)],
            LegendTitle = style.LegendTitle ?? LegendTitle,
        };
    }

    public double Paint(Svg svg, double top)
    {
        string heading = Rows.Any(row => row.Estimates.Any(point => point.Lower < point.Upper))
            ? $"Estimate ({(Level is { } level ? $"{Words.Exact(level)}% " : "")}CI)"
            : "Estimate";
        double numbers = Rows.SelectMany(Texts).Select(text => Typesetting.Width(text)).Append(Typesetting.Width(heading, bold: true))
            .Max();
        double longest = Rows.Max(row => Typesetting.Width(row.Label)) + Indent;

        // On a narrow page the labels get lines of their own.
        bool beside = svg.Width - numbers - Math.Min(longest, 0.3 * svg.Width) > 240;
        double labels = beside ? Math.Min(longest, 0.3 * svg.Width) : svg.Width - 2 * Edge;
        Series[] all = [new(Mark.Dots, [.. Rows.SelectMany(row => row.Estimates)], Pen.Frame)];
        var x = Ranges.Up(Axis, all, Reference is { } line ? [line] : []) with
        {
            Start = Edge + (beside ? labels + 14 : Indent),
            End = svg.Width - Edge - numbers - 16,
        };

        var entries = Names.Select((name, i) => Legend.Of(new(Mark.Dots, [], Pen.Of(i), name) { Shape = i }));
        top = Legend.Paint(svg, [.. LegendTitle.Length > 0 ? entries.Prepend(new(LegendTitle)) : entries], Edge, top);
        top = svg.Paragraph(svg.Width - Edge, top, [heading], Anchor.End, bold: true);
        foreach (var (index, row) in Rows.Index())
        {
            if (row.Heading.Length > 0 && (index == 0 || Rows[index - 1].Heading != row.Heading))
                top = Through(svg, x, top, Typesetting.Wrap(row.Heading, svg.Width - 2 * Edge, bold: true), Edge, bold: true);
            var lines = Typesetting.Wrap(row.Label, labels - Indent);
            double indent = Edge + (row.Heading.Length > 0 ? Indent : 0);
            top = beside ? top : Through(svg, x, top, lines, indent, bold: false);
            double bottom = beside ? svg.Paragraph(indent, top, lines) : top;
            bottom = Math.Max(bottom, svg.Paragraph(svg.Width - Edge, top, Texts(row), Anchor.End)) + 6;
            Rule(svg, x, top, bottom);
            PaintEstimates(svg, x, row, top + Typesetting.LineHeight / 2);
            top = bottom;
        }

        var ticks = new Ticks(x, horizontal: true).Choose();
        var marks = ticks.Select(tick => (Pixel[])[new(x[tick.Value], top), new(x[tick.Value], top + 4)]);
        svg.Lines([[new(x.Start, top), new(x.End, top)], .. marks], Pen.Frame);
        ticks.ForEach(tick => svg.Text(x[tick.Value], top + 14, tick.Label, Anchor.Middle));
        double middle = (x.Start + x.End) / 2;
        return svg.Paragraph(
            middle, top + 24, Typesetting.Wrap(Axis.FullTitle, 2 * (Math.Min(middle, svg.Width - middle) - Edge)), Anchor.Middle);
    }

    private static IEnumerable<string> Texts(ForestRow row) => row.IsReference ? ["reference"]
        : row.Estimates.Select(point => double.IsFinite(point.Y) ? Typesetting.Interval(point.Y, point.Lower, point.Upper) : "no estimate");

    /// <summary>Text on lines of its own. The reference line runs on past it, unless the text is in its way.</summary>
    private double Through(Svg svg, Ruler x, double top, List<string> lines, double left, bool bold)
    {
        double bottom = svg.Paragraph(left, top, lines, bold: bold) + (bold ? 2 : 0);
        if (Reference is { } line && lines.TrueForAll(text => left + Typesetting.Width(text, bold) + 4 < x[line]))
            Rule(svg, x, top, bottom);
        return bottom;
    }

    private void Rule(Svg svg, Ruler x, double top, double bottom)
    {
        if (Reference is { } line && bottom > top)
            svg.Line(x[line], top, x[line], bottom, Pen.Reference with { Dashes = null });
    }

    private void PaintEstimates(Svg svg, Ruler x, ForestRow row, double y)
    {
        if (row.IsReference)
        {
            svg.Marker(new(x[Reference!.Value], y), 0, Pen.Grey, 2.6);
            return;
        }
        foreach (var (series, point) in row.Estimates.Index())
        {
            var (pen, height) = (Pen.Solid(series) with { Width = 1.5 }, y + series * Typesetting.LineHeight);
            double At(double value) => Math.Clamp(x[value], x.Start, x.End);
            if (point.Lower < point.Upper)
                svg.Line(At(point.Lower), height, At(point.Upper), height, pen);

            // An arrow stands for a limit that is out of view.
            foreach (var (limit, back) in ((double, int)[])[(point.Lower, 5), (point.Upper, -5)])
            {
                if (!double.IsNaN(limit) && !x.Shows(limit))
                    svg.Lines([[new(At(limit) + back, height - 4), new(At(limit), height), new(At(limit) + back, height + 4)]], pen);
            }
            if (x.Shows(point.Y))
                svg.Marker(new(x[point.Y], height), series, pen.Colour);
        }
    }
}
