using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a model's smooths: a curve in its band for one variable, and a heat map for more.</summary>
/// <param name="model">The model.</param>
/// <param name="level">The confidence level in percent.</param>
/// <param name="data">Gives variable labels, if it is at hand.</param>
internal sealed class SmoothFigures(Model model, double level, Table? data = null)
{
    private const int CurvePoints = 100;
    private const int SurfacePoints = 48;
    private const int Slices = 3;

    private readonly string? ratioName = model.Description.RatioName;
    private readonly List<Note> notes = [];

    /// <summary>A smooth adds to the linear predictor. Where that is a logarithm, the ratio that it stands for is drawn.</summary>
    private Axis ValueAxis => ratioName is null ? new("Contribution to the linear predictor") : Axis.Ratio(Words.Capitalised(ratioName));

    public Figure DrawAll()
    {
        SmoothSummary[] smooths = [.. model.Smooths.Where(smooth => !smooth.IsRandomEffect)];
        InputException.RefuseIf(
            smooths.Length == 0, Code.NothingToDraw, "The model has no s(), te() or ti() term. Draw ⟦Kind=shape⟧ for other curves.");
        return Draw([.. smooths.SelectMany(smooth => Panels(smooth, null))]);
    }

    /// <summary>One smooth, over the given values of each variable; a null list spans the fitted data.</summary>
    public Figure Draw(SmoothSummary smooth, IReadOnlyList<IReadOnlyList<double>?>? grids) => Draw(Panels(smooth, grids));

    /// <summary>Times crowd towards the start, as the square-root axis spreads them.</summary>
    private static double[] Span(SmoothVariable variable, int count)
    {
        double power = variable.IsTime ? 2 : 1;
        double At(int i) => variable.Least + (variable.Greatest - variable.Least) * Math.Pow(i / (count - 1.0), power);
        return [.. Enumerable.Range(0, count).Select(At)];
    }

    /// <summary>Values at even steps within the variable's range, for panels.</summary>
    private static double[] Within(SmoothVariable variable, int count) => Span(variable, count + 2)[1..^1];

    private Figure Draw(Panel[] panels)
    {
        Limits.Check(panels.Length, Keys.MostPanels, "The panels of smooths", "Draw the terms one at a time, with effects.");
        bool hasSurface = panels.Any(panel => panel.Surface is not null);
        string against = ratioName is null ? "" : " as a ratio, against the average over the patients";
        return new(
            new Chart(panels) { Level = level, Columns = 2, ColourAxis = hasSurface ? ValueAxis : null },
            "The model's smooth terms",
            $"Each panel is one term of the model{against}{(hasSurface ? "; in a heat map, lighter colours mean a higher hazard" : "")}.",
            notes);
    }

    private Panel[] Panels(SmoothSummary smooth, IReadOnlyList<IReadOnlyList<double>?>? given)
    {
        string title = $"{smooth.Term}, {Typesetting.Number(smooth.Edf, 1)} effective df";
        var variables = smooth.Variables;

        // Time runs across, and the next variable up. A third gets a few panels, and a fourth stays at one value.
        int[] order = [.. Enumerable.Range(0, variables.Count).OrderByDescending(v => variables[v].IsTime)];
        double[] GridOf(int v) => given?[v]?.Distinct().Order().ToArray() ?? Array.IndexOf(order, v) switch
        {
            0 or 1 => Span(variables[v], order.Length == 1 ? CurvePoints : SurfacePoints),
            2 => Within(variables[v], Slices),
            _ => Within(variables[v], 1),
        };
        double[][] grids = [.. Enumerable.Range(0, variables.Count).Select(GridOf)];
        var rows = ModelEffects.Smooth(model, smooth.Term, grids, level).Rows;

        // A variable with a single value cannot be an axis, and is named in the title.
        int[] axes = [.. order.Where(v => grids[v].Length > 1).Take(2)];
        InputException.RefuseIf(axes.Length == 0, Code.NothingToDraw, "A figure of a smooth needs several values of a variable in ⟦At⟧.");
        string Held(SmoothValue row) =>
            string.Join(", ", order.Except(axes).Select(v => $"{NameOf(variables[v])}: {Show(variables[v], row.Values[v])}"));
        Panel PanelOf(IGrouping<string, SmoothValue> slice) => axes is [int only]
            ? Curve(variables[only], [.. slice.Select(row => PointOf(row, only))]) with { Title = Layouts.Joined(title, slice.Key) }
            : HeatMap(variables, axes, grids, slice) with { Title = Layouts.Joined(title, slice.Key) };

        return [.. rows.GroupBy(Held).Select(PanelOf)];
    }

    private Panel Curve(SmoothVariable variable, Point[] points) =>
        new(AxisOf(variable), ValueAxis, [Layouts.Curve(points) with { Pen = Pen.Of(0) }]) { References = [Shown(0)] };

    private Panel HeatMap(IReadOnlyList<SmoothVariable> variables, int[] axes, double[][] grids, IEnumerable<SmoothValue> slice)
    {
        var (across, up) = (axes[0], axes[1]);
        double[] Row(IEnumerable<SmoothValue> rows) => [.. rows.OrderBy(row => row.Values[across]).Select(row => Shown(row.Estimate))];
        Axis Edged(int v) => AxisOf(variables[v]) with { Range = (grids[v][0], grids[v][^1]) };

        if (notes.Count == 0)
            notes.Add(Note.Of(Code.Figure, "A heat map has no confidence band, and may cover corners where there are few patients."));
        double[][] values = [.. slice.GroupBy(row => row.Values[up]).OrderBy(rows => rows.Key).Select(Row)];
        return new(Edged(across), Edged(up), []) { Surface = new(grids[across], grids[up], values) };
    }

    private Point PointOf(SmoothValue row, int variable) =>
        new(row.Values[variable], Shown(row.Estimate), Shown(row.Lower), Shown(row.Upper));

    private double Shown(double contribution) => ratioName is null ? contribution : Math.Exp(contribution);

    private Axis AxisOf(SmoothVariable variable) => variable.IsTime
        ? TimeGrid.ForRates(variable.Least, variable.Greatest)
        : Layouts.CovariateAxis(NameOf(variable), IsDate(variable), variable.Least, variable.Greatest);

    private string NameOf(SmoothVariable variable) => variable.IsTime ? "time" : data?.Find(variable.Name)?.Label ?? variable.Name;

    private string Show(SmoothVariable variable, double value) =>
        IsDate(variable) ? Dates.Format(Math.Round(value)) : Words.Number(value, 5);

    private bool IsDate(SmoothVariable variable) =>
        model.State.Inputs.Any(input => input.Name == variable.Name && input.Kind == ColumnKind.Date);
}
