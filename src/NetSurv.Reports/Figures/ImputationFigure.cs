using NetSurv.Inference;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws how the imputed values moved through the cycles: the start that the copies share, and then each copy.</summary>
internal static class ImputationFigure
{
    private const int MostPanels = 12;
    private const int MostCopies = 30;

    public static Figure Draw(ImputedData result)
    {
        // Each column gets its first panels before any gets more.
        var shown = result.Traces.GroupBy(trace => trace.Column).SelectMany(traces => traces.Index()).OrderBy(trace => trace.Index)
            .Take(MostPanels).Select(trace => trace.Item).ToHashSet();
        var cycles = new Axis("Cycle") { Kind = AxisKind.Whole };
        List<Note> notes = [];
        if (shown.Count < result.Traces.Count)
        {
            notes.Add(
                Note.Of(Code.Figure, $"The figure shows {shown.Count} of the {result.Traces.Count} statistics of the imputed values."));
        }
        if (result.Options.Imputations > MostCopies)
            notes.Add(Note.Of(Code.Figure, $"The figure shows the first {MostCopies} copies."));
        return new(
            new Chart([.. result.Traces.Where(shown.Contains).Select(trace => PanelOf(trace, cycles))]) { Level = null },
            "The imputed values in each cycle",
            "The imputation has converged if the shared burn-in has levelled off, " +
                "and the copies have no common trend in their last cycles.",
            notes);
    }

    private static Panel PanelOf(CycleTrace trace, Axis cycles)
    {
        static Point[] Points(IEnumerable<double> values, int firstCycle) =>
            [.. values.Select((value, i) => new Point(firstCycle + i, value))];

        var copies = trace.Copies.Take(MostCopies).Select(copy =>
            new Series(
                Mark.Line, Points(copy.Prepend(trace.Shared[^1]), trace.Shared.Count), Pen.Solid(0) with { Width = 0.7 }, "Each copy"));
        var shared = new Series(Mark.Line, Points(trace.Shared, 1), new(Pen.Ink), "Shared burn-in");
        return new(cycles, new(trace.IsPercentage ? "Percent of the imputed values" : "Imputed values"), [shared, .. copies])
        {
            Title = trace.IsPercentage ? $"{trace.Column}={trace.Statistic}" : $"{trace.Column}: {trace.Statistic}",
        };
    }
}
