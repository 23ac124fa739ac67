using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;
using NetSurv.Reports.Figures;
using NetSurv.Simulation;

namespace NetSurv.Reports;

/// <summary>A figure of a result, which can be written as SVG at any width.</summary>
public sealed class Figure
{
    private readonly IDrawing drawing;

    internal Figure(IDrawing drawing, string title, string reading, IEnumerable<Note>? notes = null)
    {
        (this.drawing, Title, Reading) = (drawing, title, reading);
        Panel[] panels = [.. (drawing as Chart)?.Panels ?? []];
        static IEnumerable<double> Values(Panel panel) => panel.Series.SelectMany(series => series.Points).Select(point => point.Y);

        InputException.RefuseIf(
            drawing is Chart && !panels.SelectMany(Values).Any(double.IsFinite),
            Code.NothingToDraw,
            "There is nothing to draw: every estimate of the figure is missing.");
        Notes = [.. notes ?? []];
        if (panels.Where(panel => panel.Y.Scale == AxisScale.Log).SelectMany(Values).Any(value => value <= 0))
            Notes = [.. Notes, new(Code.Figure, "Some estimates are zero or negative. The figure's log axis cannot show them.")];
        HasTimeAxis = panels.Any(panel => panel.X.Kind == AxisKind.Time);
    }

    /// <summary>What it shows, for a caption. The figure itself has no title, as journals want it.</summary>
    public string Title { get; }

    /// <summary>One plain sentence on how to read it.</summary>
    public string Reading { get; }

    /// <summary>What it leaves out, and any warning about the estimates that were made for it.</summary>
    public IReadOnlyList<Note> Notes { get; }

    internal bool HasTimeAxis { get; }

    /// <summary>Draws a life table.</summary>
    /// <exception cref="InputException">The table lacks what this figure needs, or has too many groups.</exception>
    public static Figure Of(LifeTable table, LifeTableFigure? kind = null) => new LifeTableFigures(table).Draw(kind);

    /// <summary>
    /// Estimates continuous curves on a dense grid, up to the last of the options' times, and draws them with the numbers at risk.
    /// </summary>
    /// <exception cref="InputException">An option cannot be used, or there are too many groups.</exception>
    public static Figure Of(Cohort cohort, CurveOptions options, CurveFigure kind = CurveFigure.Groups, RunContext? run = null) =>
        new CurveFigures(cohort, options, run ?? RunContext.Default).Draw(kind);

    /// <summary>Draws a model. The cohort must be the one that it was fitted to.</summary>
    /// <exception cref="InputException">The model cannot give this figure, or the cohort is another.</exception>
    public static Figure Of(Model model, Cohort cohort, ModelFigureOptions? options = null, RunContext? run = null) =>
        ModelFigures.Draw(model, cohort, options ?? new(), run ?? RunContext.Default);

    /// <summary>Overlays the fits of a selection's candidates. The cohort must be the one that they were fitted to.</summary>
    /// <exception cref="InputException">The candidates cannot give this figure, or the cohort is another.</exception>
    public static Figure Of(
        ModelSelection selection, Cohort cohort, SelectionFigure kind = SelectionFigure.Curves, RunContext? run = null) =>
        new SelectionFigures(selection, cohort, run ?? RunContext.Default).Draw(kind);

    /// <summary>Draws a test of fit.</summary>
    /// <exception cref="InputException">No term could be tested, or there are too many.</exception>
    public static Figure Of(FitCheck check, CheckFigure kind = CheckFigure.Bridges) => CheckFigures.Draw(check, kind);

    /// <summary>Draws a simulation study. Given the level of its limits in percent, the figure of coverage has a line there.</summary>
    /// <exception cref="InputException">There are too many scenarios.</exception>
    public static Figure Of(SimulationStudy study, StudyFigure kind = StudyFigure.Bias, double? level = null) =>
        StudyFigures.Draw(study, kind, level);

    /// <summary>Draws predictions: over time, over a covariate that the patterns sweep, or as one row for each pattern.</summary>
    /// <exception cref="InputException">There are too many curves to draw.</exception>
    public static Figure Of(PredictionResult predictions) => new PredictionFigures(predictions).Draw();

    /// <summary>Predicts both crude probabilities of death, and stacks them under the probability of being alive.</summary>
    /// <exception cref="InputException">The options ask for another quantity or for a contrast, or for too many panels.</exception>
    public static Figure Stacked(Model model, PredictionOptions options, Table? data = null, RunContext? run = null) =>
        StackedFigure.Predict(model, options, data, run);

    /// <summary>The figure as an SVG document that needs no other file.</summary>
    /// <exception cref="InputException">The style cannot be used.</exception>
    public string ToSvg(FigureStyle? style = null)
    {
        style ??= new();
        style.Validate();
        InputException.RefuseIf(
            !HasTimeAxis && (style.TimeScale is not null || style.TimeLabel is not null),
            Code.OptionWithoutEffect,
            $"This figure has no time axis, so {(style.TimeScale is null ? "⟦TimeLabel⟧" : "⟦FigureStyle.TimeScale⟧")} has no effect. " +
                "Leave " +
            "it out.");
        var svg = new Svg(style.Width);
        return svg.Finish(drawing.Paint(svg, 8, style) + 6, Title, Reading);
    }
}
