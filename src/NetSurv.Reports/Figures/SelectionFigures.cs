using NetSurv.Cohorts;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Overlays the fits of a selection's candidates, so that it can be seen whether the choice matters.</summary>
internal sealed class SelectionFigures
{
    private const int MostNamed = 7;
    private const int MostDrawn = 30;
    private const string Reading =
        "Each line is one candidate model; where the lines lie on top of each other, the choice does not matter.";

    private readonly Model best;
    private readonly Cohort rows;
    private readonly RunContext run;
    private readonly (Model Model, Pen Pen, string Label)[] fits;
    private readonly List<Note> notes = [];

    public SelectionFigures(ModelSelection selection, Cohort cohort, RunContext run)
    {
        (best, this.run) = (selection.Best, run);
        cohort = cohort.WithValuesFor(selection.Options.Model.Formulas().SelectMany(formula => formula.Expressions));
        rows = ModelFigures.RowsOf(best, cohort, run);
        Candidate[] others = [.. selection.Candidates.Skip(1).Where(candidate => candidate.Model is not null)];
        if (others.Length >= MostDrawn)
        {
            notes.Add(new(
                Code.Figure,
                $"The figure shows the best {MostDrawn} of the {Words.Count(others.Length + 1)} candidates that were fitted."));
        }
        fits =
        [
            .. others.Length < MostNamed
                ? others.OrderBy(other => other.Model!.ParameterCount)
                .Select((other, i) => (other.Model!, Pen.Of(i) with { Width = 1.6 }, other.Label))
                : others.Take(MostDrawn - 1).Select(other => (other.Model!, new Pen("#7fb8d8", 1), "Other candidates")),
            (best, new(Pen.Ink, 1.6), $"{selection.Candidates[0].Label} (best)"),
        ];
    }

    public Figure Draw(SelectionFigure kind) => kind == SelectionFigure.Curves ? Curves() : Ratios();

    private Series[] Overlay(Func<Model, IReadOnlyList<Point>> pointsOf) =>
        [.. fits.Select(fit => new Series(Mark.Line, pointsOf(fit.Model), fit.Pen, fit.Label).WithoutLimits())];

    private Figure Curves()
    {
        var means = new CohortMeans([.. fits.Select(fit => fit.Model)], rows, []);
        Series[] Of(Quantity quantity)
        {
            double[] times = ModelFigures.Times(best, rows, quantity);
            return Overlay(model => ModelFigures.Mean(means, model, quantity, times, 95, run).Points[0]);
        }

        List<Panel> panels = [new(Axis.Time(), new(best.IsExcess ? "Net survival" : "Survival") { Includes = [1] }, Of(Quantity.Survival))];
        if (best.Form.Traits.HasHazard)
            panels.Add(new(ModelFigures.RateTimes(best), Layouts.RateAxis(best.IsExcess), Of(Quantity.Hazard)));
        return new(
            new Chart(panels) { Columns = 1 }, "The cohort's mean curves under each candidate model", Reading, [.. notes, .. means.Notes]);
    }

    private Figure Ratios()
    {
        var effects = fits.ToDictionary(fit => fit.Model, fit => new CovariateEffects(fit.Model, rows));
        var (times, x, when) = (ModelFigures.Times(best, rows), ModelFigures.RateTimes(best), RatioFigures.EarlyTime(rows));
        List<Panel> panels = [];
        var all = effects.SelectMany(pair => pair.Value.All.Select(effect => (Model: pair.Key, Effect: effect)));
        foreach (var same in all.GroupBy(pair => pair.Effect.Column.Name))
        {
            var ((model, effect), y) = (same.Last(), Axis.Ratio(RatioFigures.RatioName(best)));
            if (same.Any(pair => effects[pair.Model].ChangesWithTime(pair.Effect)))
            {
                panels.AddRange(effect.Others.Select(other => RatioFigures.TimePanel(
                    effect, other, x, y,
                    Overlay(fit => RatioFigures.Points(times, effects[fit].Ratios(effect, [other.Code], times, 95)[0])))));
            }
            else if (RatioFigures.HasShape(model, effect) && RatioFigures.IsProportional(model))
            {
                panels.Add(RatioFigures.ShapePanel(effect, y, Overlay(fit => RatioFigures.Shape(effects[fit], effect, when, 95))));
            }
        }
        InputException.RefuseIf(
            panels.Count == 0, Code.NotApplicable,
            "⟦Kind=ratios⟧ draws time-dependent effects and continuous covariates, but the candidates have none.");
        Limits.Check(panels.Count, Keys.MostPanels, "The panels of ratios", "Merge some levels.");
        return new(new Chart(panels) { Columns = 2 }, "The ratios under each candidate model", Reading, notes);
    }
}
