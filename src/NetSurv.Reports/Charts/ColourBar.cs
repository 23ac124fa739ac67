namespace NetSurv.Reports.Charts;

/// <summary>The legend of a colour ramp: a row of boxes, with as many labels as have room.</summary>
/// <param name="Title">What the colours stand for.</param>
/// <param name="Colours">The boxes, from left to right.</param>
/// <param name="Labels">Each stands at a distance from the left end, counted in boxes.</param>
internal sealed record ColourBar(string Title, IReadOnlyList<string> Colours, IReadOnlyList<Tick> Labels)
{
    private const double MostWidth = 460;
    private const double MostLabelWidth = 130;
    private const double Height = 11;

    /// <summary>Returns the bottom edge.</summary>
    public double Paint(Svg svg, double left, double top)
    {
        double right = svg.Width - Chart.Edge;
        top = svg.Paragraph(left, top, Typesetting.Wrap(Title, right - left, bold: true), bold: true) + 2;

        Tick[] labels = [.. Labels.Select(tick => tick with { Label = Typesetting.Shorten(tick.Label, MostLabelWidth) })];
        double widest = labels.Select(tick => Typesetting.Width(tick.Label)).DefaultIfEmpty().Max();
        double start = Math.Max(left, Chart.Edge + widest / 2);
        double box = Math.Min(MostWidth, right - widest / 2 - start) / Colours.Count;

        // Each box runs on under the next, so that no seam shows between them.
        foreach (var (index, colour) in Colours.Index())
            svg.Box(start + index * box, top, box * Math.Min(1.5, Colours.Count - index), Height, colour);

        int every = (int)Math.Ceiling((widest + 8) / box);
        foreach (var tick in labels.Where((_, index) => index % every == 0))
        {
            double x = start + tick.Value * box;
            svg.Line(x, top + Height, x, top + Height + 3, Pen.Frame);
            svg.Text(x, top + Height + 12, tick.Label, Anchor.Middle);
        }
        return top + Height + 26;
    }
}
