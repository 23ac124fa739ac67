namespace NetSurv.Reports;

/// <summary>How values are spaced along an axis.</summary>
public enum AxisScale
{
    /// <summary>Evenly.</summary>
    Linear,

    /// <summary>By their square roots, which stretches the first weeks of follow-up.</summary>
    Sqrt,

    /// <summary>By their logarithms.</summary>
    Log,
}

/// <summary>How a figure is laid out.</summary>
public sealed record FigureStyle
{
    /// <summary>
    /// The width in pixels, at 96 to the inch: about 720 for two columns of a journal and 340 for one. Text keeps its size.
    /// </summary>
    public int Width { get; init; } = 720;

    /// <summary>The scale of the time axis. If null, square-root for hazards and their contrasts, and linear for the rest.</summary>
    public AxisScale? TimeScale { get; init; }

    /// <summary>The title of the time axis, such as "Years since diagnosis"; "Time (years)" if null.</summary>
    public string? TimeLabel { get; init; }

    internal void Validate() => InputException.RefuseIf(
        Width is < 300 or > 4000, Code.InvalidOption, "⟦Width⟧ must be from 300 to 4,000 pixels.");
}
