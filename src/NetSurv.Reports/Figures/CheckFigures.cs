using NetSurv.Inference;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a test of fit, with a panel for each term.</summary>
internal static class CheckFigures
{
    public static Figure Draw(FitCheck check, CheckFigure kind)
    {
        var design = check.Model.Form.Terms.Covariates;
        var labels = Enumerable.Range(0, design.Width).ToLookup(design.NameOf, design.LabelOf);
        string Name(TermCheck row) => labels[row.Term].FirstOrDefault(row.Term);

        TermCheck[] tested = [.. check.Rows.Where(row => row.P is not null)];
        Limits.Check(
            tested.Length, Keys.MostPanels, "The panels of the figure", "Write ⟦Bridges⟧ or ⟦Residuals⟧, and draw those that matter.");
        var x = TimeGrid.ForRates(check.Times[0], check.Times[^1]);
        if (kind == CheckFigure.Residuals)
        {
            Series[] Cloud(TermCheck row) =>
                Layouts.CloudWithMeans(check.Deaths.Zip(row.Residuals, (death, value) => (new Point(death.Time, value), death.Weight)));
            Panel[] panels =
                [.. tested.Select(row => new Panel(x, new("Partial residual"), Cloud(row)) { Title = Name(row), References = [0] })];
            return new(
                new Chart(panels) { Columns = 2 },
                "Partial residuals",
                "Each dot is a death; under proportional hazards, their local mean stays near zero at all times.");
        }

        // Only the test of the maximum has a boundary that can be drawn.
        bool bounded = check.Options.Test == BridgeTest.Max;
        var (limit, height) = (FitCheck.BridgeLimit(), new Axis("Cumulative residuals") { Includes = [-1.5, 1.5] });
        Panel Bridge(TermCheck row) => new(
            x,
            height,
            [new(Mark.Steps, [.. check.Times.Zip(row.Bridge, (time, value) => new Point(time, value))], new(Pen.Of(0).Colour, 1.3))])
        {
            Title = $"{Name(row)} (p {(row.P < 0.001 ? "< 0.001" : "= " + Typesetting.Number(row.P!.Value, 3))})",
            References = bounded ? [-limit, limit] : [0],
        };
        return new(
            new Chart([.. tested.Select(Bridge)]) { Columns = 2, ReferenceLabel = bounded ? "Critical values of a 5% test" : null },
            "Brownian bridges of the partial residuals",
            "Under proportional hazards a path stays near zero; a large departure shows that the effect changes with time.");
    }
}
