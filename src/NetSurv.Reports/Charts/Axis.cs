namespace NetSurv.Reports.Charts;

internal enum AxisKind
{
    Number,

    /// <summary>Years of follow-up. The figure's style may change its scale and title.</summary>
    Time,

    /// <summary>Years and the like: whole numbers without thousands separators.</summary>
    Whole,

    /// <summary>Days since 1970.</summary>
    Date,
}

/// <summary>What an axis shows. Its range comes from the data.</summary>
internal sealed record Axis(string Title, AxisScale Scale = AxisScale.Linear)
{
    public AxisKind Kind { get; init; }

    /// <summary>Values that must be in view.</summary>
    public IReadOnlyList<double> Includes { get; init; } = [];

    /// <summary>Nothing outside these is in view.</summary>
    public (double Least, double Most) Bounds { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Exactly what is in view, where the data do not decide that.</summary>
    public (double From, double To)? Range { get; init; }

    /// <summary>Lets a brief spike or dip run off the panel, where showing it would flatten all the rest.</summary>
    public bool TrimsSpikes { get; init; }

    /// <summary>The only ticks, where round numbers would not do.</summary>
    public IReadOnlyList<Tick>? Ticks { get; init; }

    public string FullTitle => Scale switch
    {
        AxisScale.Linear => Title,
        _ => (Title.EndsWith(')') ? Title[..^1] + "; " : Title + " (") + (Scale == AxisScale.Log ? "log scale)" : "square-root scale)"),
    };

    public static Axis Time(AxisScale scale = AxisScale.Linear) => new("Time (years)", scale) { Kind = AxisKind.Time };

    /// <summary>From 0 to 1. An unstable net survival may go far above 1; a little of that is shown.</summary>
    public static Axis Probability(string title) => new(title) { Includes = [0, 1], Bounds = (-0.2, 1.2) };

    /// <summary>It always has some room on both sides of 1, so that a trivial effect looks trivial.</summary>
    public static Axis Ratio(string title) => new(title, AxisScale.Log) { Includes = [2 / 3.0, 1.5], TrimsSpikes = true };

    /// <summary>As the horizontal axis, in the user's style.</summary>
    public Axis Across(FigureStyle style) => Kind == AxisKind.Time
        ? this with { Scale = style.TimeScale ?? Scale, Title = style.XLabel ?? style.TimeLabel ?? Title }
        : this with { Title = style.XLabel ?? Title };

    /// <summary>As the vertical axis, in the user's style.</summary>
    public Axis Up(FigureStyle style)
    {
        var styled = this with { Scale = style.YScale ?? Scale, Title = style.YLabel ?? Title, Range = style.YRange ?? Range };
        InputException.RefuseIf(
            styled is { Scale: AxisScale.Log, Range.From: <= 0 },
            Code.InvalidOption,
            "⟦YRange⟧ must start above 0 on a log axis. Raise it, or give ⟦YScale=linear⟧.");
        return styled;
    }

    /// <summary>Not finite for a value that the scale cannot show.</summary>
    public double Transform(double value) => Scale switch
    {
        AxisScale.Log => value <= 0 ? double.NegativeInfinity : Math.Log10(value),
        AxisScale.Sqrt => Math.Sqrt(value),
        _ => value,
    };

    public double Invert(double position) => Scale switch
    {
        AxisScale.Log => Math.Pow(10, position),
        AxisScale.Sqrt => position * position,
        _ => position,
    };
}

internal readonly record struct Tick(double Value, string Label);

/// <summary>An axis with its range, in transformed units, and the pixels of its two ends.</summary>
internal sealed record Ruler(Axis Axis, double Low, double High, double Start = 0, double End = 1)
{
    public double Length => Math.Abs(End - Start);

    /// <summary>A value far outside the range lands just far enough away that lines towards it keep their direction.</summary>
    public double this[double value] => Start + (End - Start) * Math.Clamp((Axis.Transform(value) - Low) / (High - Low), -100, 100);

    public bool Shows(double value) => (Axis.Transform(value) - Low) / (High - Low) is >= -1e-9 and <= 1 + 1e-9;
}
