using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Draws a prediction for each row as a dot: against the first kept column that has numbers or dates, or else its time.</summary>
internal static class ScatterFigures
{
    public static Figure Residuals(PredictionResult result)
    {
        var (points, covariate) = Read(result);

        // These residuals grow with a row's own time by construction, so their mean over it says nothing.
        var cloud = Cloud(result, points, "Residual", withMeans: covariate is not null);
        return new(
            new Chart([new(covariate ?? Axis.Time(), new(result.Label), cloud) { References = [0] }]),
            $"{result.Label}s",
            "Each dot is a patient: above zero died sooner than the model expects, and below zero lived longer.");
    }

    public static Figure CausesOfDeaths(PredictionResult result)
    {
        var (points, covariate) = Read(result);
        var measure = Measure.Of(result);
        var times = points.Select(point => point.X).DefaultIfEmpty();
        var across = covariate ?? measure.TimeAxis(times.Min(), times.Max());
        return new(
            new Chart([new(across, measure.ToAxis(), Cloud(result, points, "A death", withMeans: true))]),
            "Each death's probability of being due to the disease",
            "Each dot is a death; the line through their local means is the share of deaths that the disease causes.");
    }

    /// <summary>Predictions carry no weights, so weighted rows get no means.</summary>
    private static Series[] Cloud(PredictionResult result, List<Point> points, string name, bool withMeans) =>
        withMeans && result.Request.CohortRules.Weights is null
            ? Layouts.CloudWithMeans(points.Select(point => (point, 1.0)), name)
            : [new(Mark.Cloud, points, Pen.Of(0))];

    /// <summary>The dots, and their horizontal axis if that is not time. The rows are computed as they are read, so once.</summary>
    private static (List<Point> Points, Axis? Covariate) Read(PredictionResult result)
    {
        int kept = result.Request.KeepsAll ? 0 : result.Request.Options.Keep.Count;
        int? column = null;
        object? sample = null;
        List<Point> points = [];
        foreach (var row in result.Rows.Where(row => row.Estimate is not null))
        {
            int across = column ??= Enumerable.Range(row.Key.Count - kept, kept).FirstOrDefault(c => row.Key[c] is not string, -1);
            object? cell = across < 0 ? row.Time : row.Key[across];
            points.Add(Point.Of(CurveSet.NumberOf(cell), row.Estimate));

            // One value with a fraction is enough to show that the axis is not one of whole numbers.
            if (sample is null || (cell is double value && !double.IsInteger(value)))
                sample = cell;
        }
        return (points, column >= 0 ? CurveSet.AxisOf(result.KeyColumns[column.Value], [sample]) : null);
    }
}
