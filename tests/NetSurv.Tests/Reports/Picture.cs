using System.Globalization;
using System.Xml.Linq;

namespace NetSurv.Tests.Reports;

/// <summary>Reads an SVG figure back as a reader would: by its labels. Parsing also proves that it is well-formed XML.</summary>
internal sealed class Picture(string svg)
{
    public const string Blue = "#0072b2", Orange = "#d55e00", Black = "#1a1a1a";

    public XElement Root { get; } = XElement.Parse(svg);

    public string Source => svg;

    public string[] Texts => [.. Named("text").Select(text => text.Value)];

    /// <summary>All its text, with the breaks between lines as spaces.</summary>
    public string Prose => string.Join(' ', Texts);

    public IEnumerable<XElement> Named(string name) => Root.Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>The points of the longest line, or of the longest filled shape, in a colour.</summary>
    public (double X, double Y)[] Longest(string colour, string attribute = "stroke") => Named("path")
        .Where(path => path.Attribute(attribute)?.Value == colour)
        .Select(PointsOf)
        .MaxBy(points => points.Max(point => point.X) - points.Min(point => point.X));

    public static (double X, double Y)[] PointsOf(XElement path) =>
    [
        .. path.Attribute("d").Value.Split(["M", "L", "Z", "h.1"], StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split(' ')).Select(pair => (Parse(pair[0]), Parse(pair[1]))),
    ];

    /// <summary>The height of a line at a value of x, in a figure of one panel. The axes are calibrated from their tick labels.</summary>
    public double Read((double X, double Y)[] line, double x, Func<double, double> across = null, bool logarithmic = false)
    {
        across ??= value => value;
        var numbers = Named("text")
            .Where(text => text.Attribute("x") is not null && double.TryParse(Plain(text), CultureInfo.InvariantCulture, out _))
            .Select(text => (Anchor: text.Attribute("text-anchor")?.Value, X: Parse(text.Attribute("x").Value),
            Y: Parse(text.Attribute("y").Value) - 4.55, Value: Parse(Plain(text))))
            .ToList();
        var up = numbers.FindAll(tick => tick.Anchor == "end");
        var along = numbers.Where(tick => tick.Anchor == "middle").GroupBy(tick => tick.Y).First(row => row.Key > up[0].Y).ToList();
        double pixel = Between(across(x), across(along[0].Value), across(along[^1].Value), along[0].X, along[^1].X);
        int next = Array.FindIndex(line, point => point.X > pixel);
        double height = Between(pixel, line[next - 1].X, line[next].X, line[next - 1].Y, line[next].Y);
        return logarithmic
            ? Math.Exp(Between(height, up[0].Y, up[^1].Y, Math.Log(up[0].Value), Math.Log(up[^1].Value)))
            : Between(height, up[0].Y, up[^1].Y, up[0].Value, up[^1].Value);
    }

    private static string Plain(XElement text) => text.Value.Replace(",", "").Replace('−', '-');

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double Between(double value, double from, double to, double low, double high) =>
        low + (high - low) * (value - from) / (to - from);
}
