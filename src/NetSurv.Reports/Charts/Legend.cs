namespace NetSurv.Reports.Charts;

/// <summary>One entry of a legend. Its key is painted around a middle point; a heading has none.</summary>
internal sealed record LegendEntry(string Label, Action<Svg, Pixel>? Key = null);

/// <summary>A legend above the panels, so that it never hides data.</summary>
internal static class Legend
{
    public const double KeyWidth = 26;
    private const double Gap = 16;

    public static LegendEntry Of(Series series) => new(series.Label!, (svg, at) =>
    {
        if (series.Mark == Mark.Area)
        {
            svg.Box(at.X - 10, at.Y - 6, 20, 12, Pen.Grey);
            svg.Box(at.X - 9.5, at.Y - 5.5, 19, 11, series.Pen.Colour);
        }
        if (series.Mark is Mark.Line or Mark.Steps or Mark.JoinedDots)
            Stroke(series.Mark == Mark.JoinedDots ? series.Pen with { Width = 1.2 } : series.Pen)(svg, at);
        if (series.HasMarkers || series.Mark == Mark.Cloud)
            svg.Marker(at, series.Shape, series.Pen.Colour, series.HasMarkers ? 3.6 : 1.8);
    });

    public static Action<Svg, Pixel> Stroke(Pen pen) => (svg, at) => svg.Line(at.X - KeyWidth / 2, at.Y, at.X + KeyWidth / 2, at.Y, pen);

    /// <summary>Flows the entries into lines, and returns the bottom edge.</summary>
    public static double Paint(Svg svg, IReadOnlyList<LegendEntry> entries, double left, double top)
    {
        double x = left, right = svg.Width - Chart.Edge, bottom = top;
        foreach (var (label, key) in entries)
        {
            double indent = key is null ? 0 : KeyWidth + 6;
            var lines = Typesetting.Wrap(label, right - left - indent, bold: key is null);
            double width = indent + lines.Select(line => Typesetting.Width(line, key is null)).DefaultIfEmpty().Max();
            if (x > left && x + width > right)
                (x, top) = (left, bottom + 2);
            key?.Invoke(svg, new(x + KeyWidth / 2, top + Typesetting.LineHeight / 2));
            bottom = Math.Max(bottom, svg.Paragraph(x + indent, top, lines, bold: key is null));
            x += width + (key is null ? Gap / 2 : Gap);
        }
        return entries.Count == 0 ? top : bottom + 8;
    }
}
