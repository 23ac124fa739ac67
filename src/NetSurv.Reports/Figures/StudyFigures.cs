using NetSurv.Numerics;
using NetSurv.Reports.Charts;
using NetSurv.Simulation;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a simulation study: a panel for each estimator, over whichever part of the scenarios has most values.</summary>
internal static class StudyFigures
{
    private const double WhiskerLevel = 95;

    private static readonly (string Name, string Title, Func<StudyScenario, double> Of)[] Factors =
    [
        ("age", "Age (years)", scenario => scenario.Age),
        ("prevalence", "Prevalence", scenario => scenario.Prevalence),
        ("odds ratio", "Odds ratio", scenario => scenario.OddsRatio),
    ];

    public static Figure Draw(SimulationStudy study, StudyFigure kind, double? level)
    {
        var across = Factors.MaxBy(factor => study.Rows.Select(row => factor.Of(row.Scenario)).Distinct().Count());
        var others = Array.FindAll(Factors, factor => factor.Name != across.Name);
        (double, double) LineOf(StudyRow row) => (others[0].Of(row.Scenario), others[1].Of(row.Scenario));
        (double First, double Second)[] lines = [.. study.Rows.Select(LineOf).Distinct()];
        var keys = new Keys([new(others[0].Name), new(others[1].Name)], lines.Select(line => (object?[])[line.First, line.Second]))
            .AtMost(Keys.MostCurves, "curves", "Run fewer scenarios.");

        string name = kind switch { StudyFigure.Bias => "Bias", StudyFigure.Coverage => "Coverage", _ => "Mean squared error" };
        double z = Normal.CriticalValue(WhiskerLevel);
        Point PointOf(StudyRow row)
        {
            var mean = kind switch { StudyFigure.Bias => row.Bias, StudyFigure.Coverage => row.Coverage, _ => row.MeanSquaredError };
            double? spread = z * mean?.MonteCarloError;
            var point = Point.Of(across.Of(row.Scenario), mean?.Value, mean?.Value - spread, mean?.Value + spread);
            return kind == StudyFigure.Coverage ? point with { Lower = Math.Max(point.Lower, 0), Upper = Math.Min(point.Upper, 1) } : point;
        }

        IEnumerable<Series> Lines(IEnumerable<StudyRow> rows, string table) => lines.Select((line, i) =>
        {
            var points = rows.Where(row => row.Estimator.Table == table && LineOf(row) == line).Select(PointOf).OrderBy(point => point.X);
            Series series = new(Mark.JoinedDots, [.. points], new("#a6a6a6"), "Adjusted table")
            {
                Shift = 3 * (i - (lines.Length - 1) / 2.0),
            };
            string label = lines.Length > 1 ? $"Published, {keys.Varying(i)}" : "Published table";
            return table == "adjusted" ? series : series with { Pen = Pen.Of(i), Shape = i, Label = label };
        });

        double[] values = [.. study.Rows.Select(row => across.Of(row.Scenario)).Distinct()];
        var x = new Axis(across.Title) { Ticks = [.. values.Order().Select(value => new Tick(value, Typesetting.Number(value)))] };
        Panel[] panels = [.. study.Rows.GroupBy(row => row.Estimator.Quantity).SelectMany(quantity =>
        {
            var y = new Axis(name) { Includes = kind == StudyFigure.Coverage ? [0.9, 1] : [0] };
            return quantity.GroupBy(row => row.Estimator.Method)
                .Select(rows => new Panel(x, y, [.. Lines(rows, "adjusted"), .. Lines(rows, "published")])
            {
                Title =
                    $"{(quantity.Key == "ratio" ? "Ratio" : "Survival")}: {(rows.Key == "lifetable" ? "life table" : rows.Key + " model")}",
                References = kind == StudyFigure.Bias ? [0] : kind == StudyFigure.Coverage && level is { } nominal ? [nominal / 100] : [],
            });
        })];
        return new(
            new Chart(panels) { Level = WhiskerLevel },
            $"{name} of relative survival and of the excess hazard ratio",
            "Coloured lines use the published life table and grey ones the table without the disease; the bars are the Monte Carlo " +
            "uncertainty.");
    }
}
