using NetSurv.Expressions;
using NetSurv.Reports;

namespace NetSurv.Cli.Frame;

/// <summary>The options that give a figure its size, scales, titles and labels.</summary>
internal static class StyleArguments
{
    private enum Vertical
    {
        Linear,
        Log,
    }

    public static Setting<FigureStyle> Declare(OptionGroup group, bool overTime)
    {
        var width = group.Integer("--plot-width", "PIXELS", "The figure's width. Default: 720. About 340 suits one column of a journal.");
        var timeScale = overTime ? group.Choice<AxisScale>("--plot-time", "The scale of the time axis. Default: sqrt for rates, " +
            "else linear.") : null;
        var timeLabel = overTime ? group.Text("--plot-time-label", "TEXT", "The title of the time axis, " +
            "such as 'Years since diagnosis'.") : null;
        var title = group.Text("--plot-title", "TEXT", "A title above the figure. Default: none.");
        var xLabel = group.Text("--plot-x-label", "TEXT", "The title of the horizontal axis, whatever that shows.");
        var yLabel = group.Text("--plot-y-label", "TEXT", "The title of the vertical axis.");
        var yScale = group.Choice<Vertical>("--plot-y", "The scale of the vertical axis. Default: log for rates and ratios, else linear.");
        var yRange = group.List("--plot-y-range", "The range of the vertical axis, as in 0.5,1.");
        var legendTitle = group.Text("--plot-legend-title", "TEXT", "The heading of the legend.");
        var labels = group.Texts("--plot-label", "OLD=NEW", "Show a name or value as other text: 'agegroup=Age group'. May be repeated.");
        return new(call => new()
        {
            Width = width[call] ?? new FigureStyle().Width,
            TimeScale = timeScale?[call],
            TimeLabel = timeLabel?[call],
            Title = title[call],
            XLabel = xLabel[call],
            YLabel = yLabel[call],
            YScale = yScale[call] switch { Vertical.Linear => AxisScale.Linear, Vertical.Log => AxisScale.Log, _ => null },
            YRange = Ends(yRange[call]),
            LegendTitle = legendTitle[call],
            Labels = Replacements(labels[call]),
        });
    }

    private static (double, double)? Ends(IReadOnlyList<double>? numbers) => numbers switch
    {
        null => null,
        [double from, double to] => (from, to),
        _ => throw new InputException(Code.InvalidOption, "--plot-y-range needs two numbers, as in 0.5,1."),
    };

    private static Dictionary<string, string> Replacements(string[] assignments)
    {
        Dictionary<string, string> labels = [];
        foreach (string assignment in assignments)
        {
            var (old, replacement) = Syntax.Assignment(assignment, "--plot-label", "OLD=NEW");
            InputException.RefuseIf(!labels.TryAdd(old, replacement), Code.DuplicateName, $"--plot-label replaces '{old}' twice.");
        }
        return labels;
    }
}
