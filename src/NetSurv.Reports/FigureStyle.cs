using System.Collections.ObjectModel;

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

    /// <summary>A title above the figure. There is none if null, since journals set their own.</summary>
    public string? Title { get; init; }

    /// <summary>The title of the horizontal axis, whatever that shows.</summary>
    public string? XLabel { get; init; }

    /// <summary>The title of the vertical axis.</summary>
    public string? YLabel { get; init; }

    /// <summary>The scale of the vertical axis. If null, logarithmic for rates and ratios, and linear for the rest.</summary>
    public AxisScale? YScale { get; init; }

    /// <summary>The two ends of the vertical axis; taken from the estimates if null.</summary>
    public (double From, double To)? YRange { get; init; }

    /// <summary>The heading of the legend.</summary>
    public string? LegendTitle { get; init; }

    /// <summary>New text for names and values wherever the figure shows them, such as "Age group" for <c>agegroup</c>.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    internal void Validate()
    {
        InputException.RefuseIf(Width is < 300 or > 4000, Code.InvalidOption, "⟦Width⟧ must be from 300 to 4,000 pixels.");
        InputException.RefuseIf(
            XLabel is not null && TimeLabel is not null, Code.ConflictingOptions, "Give ⟦XLabel⟧ or ⟦TimeLabel⟧, not both.");
        InputException.RefuseIf(YScale == AxisScale.Sqrt, Code.InvalidOption, "⟦YScale⟧ must be linear or log.");
        InputException.RefuseIf(
            YRange is var (from, to) && !(double.IsFinite(to - from) && to - from > 1e-9 * Math.Max(Math.Abs(from), 1e-9)),
            Code.InvalidOption,
            "⟦YRange⟧ needs two numbers, the lower first.");
        InputException.RefuseIf(Labels.ContainsKey(""), Code.InvalidOption, "⟦FigureStyle.Labels⟧ needs the text that is to be replaced.");
    }

    /// <summary>Refuses a setting that was given, though the figure has no use for it.</summary>
    internal static void RefuseIdle(object? setting, string option, string reason) => InputException.RefuseIf(
        setting is not null, Code.OptionWithoutEffect, $"This figure {reason}, so {option} has no effect. Leave it out.");
}
