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
    private readonly Note[] ownNotes;

    internal Figure(IDrawing drawing, string title, string reading, IEnumerable<Note>? notes = null)
    {
        (this.drawing, Title, Reading) = (drawing, title, reading);
        Panel[] panels = [.. (drawing as Chart)?.Panels ?? []];
        InputException.RefuseIf(
            drawing is Chart && !panels.SelectMany(panel => panel.Values).Any(double.IsFinite),
            Code.NothingToDraw,
            "There is nothing to draw: every estimate of the figure is missing.");
        ownNotes = [.. notes ?? []];
        Notes = [.. ownNotes, .. LogAxisNotes(null)];
        HasTimeAxis = panels.Any(panel => panel.X.Kind == AxisKind.Time);
    }

    /// <summary>What it shows, for a caption. The figure itself has a title only if its style gives one.</summary>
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

    /// <summary>Draws how imputed values moved through the cycles, to show whether they have settled.</summary>
    public static Figure Of(ImputedData imputed) => ImputationFigure.Draw(imputed);

    /// <summary>
    /// Draws one penalised term of a model: a smooth as a curve or a heat map, or the clusters of a random effect in rising order.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="term">The term's name, as in <see cref="Model.Smooths"/>; the model's only one if null.</param>
    /// <param name="grids">The values of each variable of a smooth. A null list spans the fitted data.</param>
    /// <param name="level">The confidence level, in percent.</param>
    /// <exception cref="InputException">The model has no such term, or the values cannot be used.</exception>
    public static Figure OfTerm(Model model, string? term = null, IReadOnlyList<IReadOnlyList<double>?>? grids = null, double level = 95)
    {
        var chosen = ModelEffects.Find(model, term);
        InputException.RefuseIf(
            grids is not null && grids.Count != chosen.Variables.Count,
            Code.InvalidOption,
            $"{chosen.Term} has {Words.Count(chosen.Variables.Count, "variable")}, and needs as many lists of values.");
        return chosen.IsRandomEffect ? new ClusterFigures(model, level).Draw(chosen) : new SmoothFigures(model, level).Draw(chosen, grids);
    }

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

    /// <summary>
    /// Draws several results together: predictions of any models, curves and life tables, as their <c>ToDocument</c> gives them.
    /// Groups and patterns are matched by their columns' names and values.
    /// </summary>
    /// <exception cref="InputException">A result has no curves, the results cannot share axes, or there are too many.</exception>
    public static Figure Comparing(IReadOnlyList<NamedResult> results, ComparisonOptions? options = null) =>
        new ComparisonFigure(results, options ?? new()).Draw();

    /// <summary>
    /// Predicts both crude probabilities of death, or the incidence of each competing cause, and stacks them under the share alive.
    /// </summary>
    /// <exception cref="InputException">The options ask for another quantity or for a contrast, or for too many panels.</exception>
    public static Figure Stacked(Model model, PredictionOptions options, Table? data = null, RunContext? run = null) =>
        StackedFigure.Predict(model, options, data, run);

    /// <summary>The figure as an SVG document that needs no other file.</summary>
    /// <exception cref="InputException">The style cannot be used.</exception>
    public string ToSvg(FigureStyle? style = null)
    {
        style ??= new();
        style.Validate();
        if (!HasTimeAxis)
        {
            FigureStyle.RefuseIdle(style.TimeScale, "⟦FigureStyle.TimeScale⟧", "has no time axis");
            FigureStyle.RefuseIdle(style.TimeLabel, "⟦TimeLabel⟧", "has no time axis");
        }
        var labels = new Relabelling(style.Labels);
        var styled = drawing.Styled(style, labels);
        InputException.RefuseIf(
            labels.Unused.Any(),
            Code.OptionWithoutEffect,
            $"⟦FigureStyle.Labels⟧ replaces '{labels.Unused.FirstOrDefault()}', but the figure has no such name or value. " +
                "Write it exactly as the figure shows it.");

        var svg = new Svg(style.Width);
        double top = 8;
        if (style.Title is { Length: > 0 } title)
            top = svg.Heading(Chart.Edge, top, title) + 8;
        return svg.Finish(styled.Paint(svg, top) + 6, style.Title ?? Title, Reading);
    }

    /// <summary>Its notes, where the vertical axis is on a scale that the user chose.</summary>
    internal IEnumerable<Note> NotesIn(FigureStyle style) => ownNotes.Concat(LogAxisNotes(style.YScale));

    private Note[] LogAxisNotes(AxisScale? chosen)
    {
        var logarithmic = (drawing as Chart)?.Panels.Where(panel => (chosen ?? panel.Y.Scale) == AxisScale.Log) ?? [];
        return logarithmic.SelectMany(panel => panel.Values).Any(value => value <= 0)
            ? [Note.Of(Code.Figure, "Some estimates are zero or negative. The figure's log axis cannot show them.")]
            : [];
    }
}
