using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Frame;

/// <summary>--plot, and the options that go with it.</summary>
internal sealed class PlotArguments
{
    /// <summary>Notes that agree this far are the same finding, on the table's times and on the figure's.</summary>
    private const int SameStart = 30;

    private readonly Verb verb;
    private readonly Setting<string?> path;
    private readonly Setting<FigureStyle> style;

    public PlotArguments(Verb verb, string description, bool overTime = true)
    {
        (this.verb, Group) = (verb, verb.Group("The figure"));
        path = Group.OutputFile("--plot", "FILE.svg", description);
        var width = Group.Integer("--plot-width", "PIXELS", "Default: 720. About 340 suits one column of a journal.");
        var scale = overTime ? Group.Choice<AxisScale>("--plot-time", "The time axis. Default: sqrt for rates, else linear.") : null;
        var label = overTime ? Group.Text("--plot-time-label", "TEXT", "Its title, such as 'Years since diagnosis'.") : null;
        style = new(call => new() { Width = width[call] ?? new FigureStyle().Width, TimeScale = scale?[call], TimeLabel = label?[call] });
        verb.CheckFirst(Check);
    }

    public OptionGroup Group { get; }

    /// <summary>Declares --figure, for a command that can draw several.</summary>
    public Setting<T?> Kinds<T>(string description)
        where T : struct, Enum
    {
        var kind = Group.Choice<T>("--figure", description);
        verb.CheckFirst(call => _ = kind[call]);
        return kind;
    }

    /// <summary>
    /// Draws and writes the figure, if one is wanted, and adds its notes to the result's. Call it before writing any other file.
    /// </summary>
    public ResultDocument Write(Invocation call, ResultDocument result, Func<Figure> draw)
    {
        if (path[call] is not { } file)
            return result;
        var figure = draw();
        AtomicFile.WriteText(file, figure.ToSvg(style[call]));
        var added = figure.Notes.Where(note =>
            !result.Notes.Any(told => string.CompareOrdinal(told.Text, 0, note.Text, 0, SameStart) == 0));
        return result with { Notes = [.. result.Notes, .. added] };
    }

    private void Check(Invocation call)
    {
        if (path[call] is { } file)
        {
            InputException.RefuseIf(
                !file.EndsWith(".svg", StringComparison.OrdinalIgnoreCase),
                Code.InvalidOption,
                $"--plot writes SVG, so its file must end in .svg, but is '{file}'. Inkscape or rsvg-convert turns SVG into PDF, EPS " +
                "or PNG.");
            style[call].Validate();
        }
        else if (Group.Options.Find(option => call.Parsed.GetResult(option) is { Implicit: false }) is { } idle)
        {
            throw new InputException(Code.MissingOption, $"{idle.Name} needs --plot FILE.svg.");
        }
    }
}
