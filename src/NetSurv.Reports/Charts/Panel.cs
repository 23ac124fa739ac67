namespace NetSurv.Reports.Charts;

/// <summary>A value with its limits. NaN is missing, and breaks a line.</summary>
internal readonly record struct Point(double X, double Y, double Lower = double.NaN, double Upper = double.NaN)
{
    public static Point Of(double x, double? y, double? lower = null, double? upper = null) =>
        new(x, y ?? double.NaN, lower ?? double.NaN, upper ?? double.NaN);

    public Point Times(double factor) => new(X, factor * Y, factor * Lower, factor * Upper);
}

internal enum Mark
{
    /// <summary>A line, in a band if it has limits.</summary>
    Line,

    /// <summary>The same, with each value held until the next.</summary>
    Steps,

    /// <summary>Markers with whiskers, joined by a thin line.</summary>
    JoinedDots,

    /// <summary>Markers with whiskers.</summary>
    Dots,

    /// <summary>The area between the limits.</summary>
    Area,

    /// <summary>A cloud of small points.</summary>
    Cloud,
}

/// <summary>Points in rising order of x. Series with the same label share one entry of the legend.</summary>
internal sealed record Series(Mark Mark, IReadOnlyList<Point> Points, Pen Pen, string? Label = null)
{
    public const double UsualMarkerRadius = 3.1;

    public int Shape { get; init; }

    /// <summary>In pixels. Whiskers are thinner for smaller markers.</summary>
    public double MarkerRadius { get; init; } = UsualMarkerRadius;

    /// <summary>Pixels by which its markers move sideways, so that those of several series do not hide each other.</summary>
    public double Shift { get; init; }

    public bool HasLimits => Mark != Mark.Area && Points.Any(point => point.Lower < point.Upper);

    public bool HasMarkers => Mark is Mark.Dots or Mark.JoinedDots;

    public Series WithoutLimits() => this with { Points = [.. Points.Select(point => new Point(point.X, point.Y))] };
}

/// <summary>One row of the numbers at risk under a panel: a count at each time. Where it has a pen, that is its key.</summary>
internal sealed record RiskRow(string Label, Pen? Pen, IReadOnlyList<Point> Counts);

/// <summary>One pair of axes. Panels that share an <see cref="Axis"/> object share its range.</summary>
internal sealed record Panel(Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    public string Title { get; init; } = "";

    /// <summary>Heights at which a dashed line runs across: no effect, or a critical value.</summary>
    public IReadOnlyList<double> References { get; init; } = [];

    public IReadOnlyList<double> Knots { get; init; } = [];

    public IReadOnlyList<RiskRow> AtRisk { get; init; } = [];

    /// <summary>A heat map under its series.</summary>
    public Surface? Surface { get; init; }

    /// <summary>Every value that it draws.</summary>
    public IEnumerable<double> Values =>
        Series.SelectMany(series => series.Points).Select(point => point.Y).Concat(Surface?.Values.SelectMany(row => row) ?? []);
}

/// <summary>Something that can lay itself out at any width.</summary>
internal interface IDrawing
{
    /// <summary>Paints from a top edge down, and returns the bottom edge.</summary>
    double Paint(Svg svg, double top);

    /// <summary>The same with the user's scales, titles and labels.</summary>
    /// <exception cref="InputException">A part of the style would have no effect on it.</exception>
    IDrawing Styled(FigureStyle style, Relabelling labels);
}
