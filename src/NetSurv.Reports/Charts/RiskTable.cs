namespace NetSurv.Reports.Charts;

/// <summary>The numbers at risk under a panel.</summary>
internal sealed class RiskTable(IReadOnlyList<RiskRow> rows, double panelWidth)
{
    /// <summary>Half of the first number lies left of the axis.</summary>
    private double Overhang => Widest / 2 + 13;

    private double LabelWidth => rows.Select(row => Typesetting.Width(row.Label)).DefaultIfEmpty().Max();

    /// <summary>Long labels are left to the legend; their keys remain.</summary>
    private bool HasLabels => LabelWidth > 0 && LabelWidth < 0.22 * panelWidth;

    private double KeyWidth => rows.Any(row => row.Pen is not null) ? Legend.KeyWidth + 4 : 0;

    public double Widest { get; } =
        rows.SelectMany(row => row.Counts).Select(count => count.Y).DefaultIfEmpty().Max() is > 0 and var most
            ? Typesetting.Width(Count(most))
            : 0;

    /// <summary>The room that it needs left of the axis.</summary>
    public double Margin => rows.Count == 0 ? 0 : KeyWidth + (HasLabels ? LabelWidth : 0) + Overhang;

    public double Paint(Svg svg, Ruler x, List<Tick> ticks, double left, double top)
    {
        if (rows.Count == 0)
            return top;
        var columns = Columns(x, ticks);
        top = svg.Paragraph(left, top + 2, ["Number at risk"], bold: true);
        foreach (var row in rows)
        {
            double middle = top + Typesetting.LineHeight / 2;
            if (row.Pen is { } pen)
                Legend.Stroke(pen)(svg, new(left + Legend.KeyWidth / 2, middle));
            if (HasLabels)
                svg.Text(left + KeyWidth, middle, row.Label);
            foreach (double time in columns)
                svg.Text(x[time], middle, Count(row.Counts.FirstOrDefault(count => Same(count.X, time)).Y), Anchor.Middle);
            top += Typesetting.LineHeight;
        }
        return top;
    }

    private static string Count(double count) => Typesetting.Number(Math.Round(count));

    private static bool Same(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Max(1, a);

    /// <summary>Under the ticks, if the counts are known at most of them; or else at those of their own times that have room.</summary>
    private List<double> Columns(Ruler x, List<Tick> ticks)
    {
        double[] known = [.. rows.SelectMany(row => row.Counts).Select(count => count.X).Distinct().Order()];
        var shared = ticks.FindAll(tick => known.Any(time => Same(time, tick.Value)));
        var columns = 2 * shared.Count > ticks.Count ? shared : new Ticks(x, true, Widest).Thin(known.Select(time => new Tick(time, "")));
        return columns.ConvertAll(tick => tick.Value);
    }
}
