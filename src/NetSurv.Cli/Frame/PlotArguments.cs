using NetSurv.IO;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Frame;

/// <summary>--plot, and the options that go with it.</summary>
internal sealed class PlotArguments
{
    private readonly Verb verb;
    private readonly Setting<string?> path;
    private readonly Setting<FigureStyle> style;

    public PlotArguments(Verb verb, string description, bool overTime = true)
    {
        (this.verb, Group) = (verb, verb.Group("The figure"));
        path = Group.OutputFile("--plot", "FILE.svg", description);
        style = StyleArguments.Declare(Group, overTime);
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

    public static void RequireSvg(string option, string file) => InputException.RefuseIf(
        !file.EndsWith(".svg", StringComparison.OrdinalIgnoreCase),
        Code.InvalidOption,
        $"{option} writes SVG, so its file must end in .svg, but is '{file}'. Inkscape or rsvg-convert turns SVG into PDF, EPS or PNG.");

    public bool IsWanted(Invocation call) => path[call] is not null;

    /// <summary>
    /// Draws and writes the figure, if one is wanted, and adds its notes to the result's. If it cannot be drawn, the command
    /// still writes everything else, and fails afterwards.
    /// </summary>
    public ResultDocument Write(Invocation call, ResultDocument result, Func<Figure> draw)
    {
        if (path[call] is not { } file)
            return result;
        try
        {
            var figure = draw();
            AtomicFile.WriteText(file, figure.ToSvg(style[call]));
            var added = figure.NotesIn(style[call]).Where(note => !result.Notes.Any(told => IsSameFinding(told, note)));
            return result with { Notes = [.. result.Notes, .. added] };
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            var (exitCode, problem) = Failure.Explain(error);
            call.LateFailures.Add((exitCode, problem.After("The results are complete, but the figure was not written. ")));
            return result;
        }
    }

    /// <summary>A figure has times of its own, so it may make the same finding as the table with other numbers.</summary>
    private static bool IsSameFinding(Note told, Note note) =>
        told.Code == note.Code && told.IsWarning == note.IsWarning && (note.IsWarning || told.Text == note.Text);

    private void Check(Invocation call)
    {
        if (path[call] is { } file)
        {
            RequireSvg("--plot", file);
            style[call].Validate();
        }
        else if (Group.Options.Find(option => call.Parsed.GetResult(option) is { Implicit: false }) is { } idle)
        {
            throw new InputException(Code.MissingOption, $"{idle.Name} needs --plot FILE.svg.");
        }
    }
}
