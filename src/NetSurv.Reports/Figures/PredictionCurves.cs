using NetSurv.Prediction;
using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>A prediction's rows, cut into one curve for each pattern, group or row of the data.</summary>
internal sealed class PredictionCurves
{
    private const int MostRowsOfData = 60;

    public PredictionCurves(PredictionResult result)
    {
        const string Advice = "Draw their mean with ⟦Average⟧, pick a few with ⟦Where⟧, or give patterns with ⟦At⟧.";
        Result = result;
        var request = result.Request;
        InputException.RefuseIf(
            request.UsesOwnTimes, Code.NotApplicable, $"⟦Plot⟧ cannot draw {request.Name} at each row's own time. {Advice}");

        // Each row's predictions are computed as they are read, so no more are read than it takes to refuse.
        var curves = result.Rows.Chunk(request.Points.Length).Take(request.IsPerRow ? MostRowsOfData + 1 : int.MaxValue).ToList();
        InputException.RefuseIf(
            request.IsPerRow && curves.Count > (request.Points.Length == 1 ? MostRowsOfData : Keys.MostCurves),
            Code.NotApplicable,
            $"⟦Plot⟧ cannot draw a prediction for each of so many rows. {Advice}");
        Cells = [.. curves.Select(curve => curve[0].Key)];
        Points = [.. curves.Select(curve => Array.ConvertAll(curve, row => Point.Of(row.Time ?? 0, row.Estimate, row.Lower, row.Upper)))];
        Keys = new(result.KeyColumns, Cells);
    }

    public PredictionResult Result { get; }

    public IReadOnlyList<object?>[] Cells { get; }

    public Point[][] Points { get; }

    public Keys Keys { get; }

    /// <summary>The curves, multiplied by a factor.</summary>
    public CurveSet Times(double factor) => new(
        Result.KeyColumns,
        [.. Cells.Zip(Points, (cells, points) => new KeyedCurve(cells, Array.ConvertAll(points, at => at.Times(factor))))]);
}
