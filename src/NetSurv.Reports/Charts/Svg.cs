using System.Globalization;

namespace NetSurv.Reports.Charts;

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>A place on the page, in pixels from the top left.</summary>
internal readonly record struct Pixel(double X, double Y);

/// <summary>
/// Writes plain shapes with presentation attributes. There are no styles, ids or clip paths, so that editors and word processors
/// show a figure as browsers do, and many can stand in one page.
/// </summary>
internal sealed class Svg(double width)
{
    private readonly List<string> shapes = [];

    public double Width => width;

    public void Line(double x1, double y1, double x2, double y2, Pen pen) => Lines([[new(x1, y1), new(x2, y2)]], pen);

    public void Lines(IEnumerable<IReadOnlyList<Pixel>> lines, Pen pen)
    {
        if (string.Concat(lines.Where(line => line.Count > 1).Select(PathOf)) is not { Length: > 0 } path)
            return;
        string dashes = pen.Dashes is null ? "" : $" stroke-dasharray=\"{pen.Dashes}\"";
        shapes.Add($"<path d=\"{path}\" fill=\"none\" stroke=\"{pen.Colour}\" stroke-width=\"{Short(pen.Width)}\"{dashes}/>");
    }

    public void Fill(IReadOnlyList<Pixel> outline, string colour, double opacity = 1)
    {
        string faint = opacity == 1 ? "" : $" fill-opacity=\"{Words.Exact(opacity)}\"";
        shapes.Add($"<path d=\"{PathOf(outline)}Z\" fill=\"{colour}\"{faint}/>");
    }

    /// <summary>Fills closed outlines. One that lies within another is a hole.</summary>
    public void Region(IReadOnlyList<IReadOnlyList<Pixel>> outlines, string colour)
    {
        string path = string.Concat(outlines.Select(outline => PathOf(outline) + "Z"));
        if (path.Length > 0)
            shapes.Add($"<path d=\"{path}\" fill=\"{colour}\" fill-rule=\"evenodd\"/>");
    }

    public void Box(double x, double y, double across, double down, string colour, double opacity = 1) =>
        Fill([new(x, y), new(x + across, y), new(x + across, y + down), new(x, y + down)], colour, opacity);

    /// <summary>A disc, square, diamond or triangle, by the number of the shape.</summary>
    public void Marker(Pixel at, int shape, string colour, double radius = 3.6)
    {
        var (x, y, far) = (at.X, at.Y, 1.3 * radius);
        if (shape % 4 == 0)
            shapes.Add($"<circle cx=\"{Short(x)}\" cy=\"{Short(y)}\" r=\"{Short(radius)}\" fill=\"{colour}\"/>");
        else if (shape % 4 == 1)
            Box(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius, colour);
        else if (shape % 4 == 2)
            Fill([new(x, y - far), new(x + far, y), new(x, y + far), new(x - far, y)], colour);
        else
            Fill([new(x, y - far), new(x + far, y + radius), new(x - far, y + radius)], colour);
    }

    /// <summary>Many small dots as one path. Those that fall on the same pixels are drawn once, so the size is bounded.</summary>
    public void Specks(IEnumerable<Pixel> places, string colour)
    {
        var distinct = places.Select(place => (X: 2 * Math.Round(place.X / 2), Y: Math.Round(place.Y))).Distinct();
        string path = string.Concat(distinct.Select(place => $"M{Short(place.X)} {Short(place.Y)}h.1"));
        shapes.Add($"<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2.6\" stroke-linecap=\"round\" opacity=\"0.5\"/>");
    }

    /// <summary>Text whose middle, in height, is at y. Upright text reads from the bottom, with its middle at x.</summary>
    public void Text(double x, double y, string text, Anchor anchor = Anchor.Start, bool bold = false, bool upright = false)
    {
        const double Drop = 0.35 * Typesetting.Size;
        string place = upright
            ? $"transform=\"translate({Short(x + Drop)} {Short(y)}) rotate(-90)\""
            : $"x=\"{Short(x)}\" y=\"{Short(y + Drop)}\"";
        string aligned = anchor == Anchor.Start ? "" : $" text-anchor=\"{(anchor == Anchor.End ? "end" : "middle")}\"";
        shapes.Add($"<text {place}{aligned}{(bold ? " font-weight=\"bold\"" : "")}>{Markup.Escape(text)}</text>");
    }

    /// <summary>Lines of text from a top edge down. Returns their bottom edge.</summary>
    public double Paragraph(double x, double top, IEnumerable<string> lines, Anchor anchor = Anchor.Start, bool bold = false)
    {
        foreach (string line in lines)
            Text(x, (top += Typesetting.LineHeight) - Typesetting.LineHeight / 2, line, anchor, bold);
        return top;
    }

    /// <summary>The figure's title, in larger type, across the page. Returns its bottom edge.</summary>
    public double Heading(double margin, double top, string text)
    {
        const double Enlargement = 1.2;
        foreach (string line in Typesetting.Wrap(text, (width - 2 * margin) / Enlargement, bold: true))
        {
            string type = $"font-size=\"{Short(Enlargement * Typesetting.Size)}\" font-weight=\"bold\"";
            double baseline = top + Enlargement * Typesetting.Size;
            shapes.Add($"<text x=\"{Short(margin)}\" y=\"{Short(baseline)}\" {type}>{Markup.Escape(line)}</text>");
            top += Enlargement * Typesetting.LineHeight;
        }
        return top;
    }

    public string Finish(double height, string title, string description)
    {
        var (across, down) = (Short(width), Short(Math.Ceiling(height)));
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{across}" height="{down}" viewBox="0 0 {across} {down}" role="img"
             font-family="{Typesetting.Fonts}" font-size="{Short(Typesetting.Size)}" fill="{Pen.Ink}" stroke-linejoin="round">
            <title>{Markup.Escape(title)}</title>
            <desc>{Markup.Escape(description)}</desc>
            <rect width="{across}" height="{down}" fill="#fff"/>
            {string.Join('\n', shapes)}
            </svg>

            """;
    }

    private static string Short(double value) => (Math.Round(value, 1) + 0.0).ToString("0.#", CultureInfo.InvariantCulture);

    private static string PathOf(IReadOnlyList<Pixel> line) =>
        string.Concat(Outline.Simplify(line).Select((at, i) => $"{(i == 0 ? 'M' : 'L')}{Short(at.X)} {Short(at.Y)}"));
}
