using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Computes a request's quantity for some subjects: from each part of a source, contrasted between two sides if there are two,
/// and then combined over the parts.
/// </summary>
internal sealed class Calculation
{
    /// <summary>Each task of a prediction for single rows computes about this many values.</summary>
    private const int ValuesPerTask = 4 * Tile.Rows;

    private readonly Request request;
    private readonly CurveSource source;
    private readonly BoundPart[] parts;

    public Calculation(Request request, CurveSource source, SubjectRows[] sides, bool withErrors)
    {
        this.request = request;
        this.source = source;
        parts = [.. source.Parts.Select(part =>
            new BoundPart(part, Array.ConvertAll(sides, side => part.Bind(side, withErrors)), withErrors ? part.Covariance : null))];
    }

    /// <summary>For the weighted mean of some rows, at each point.</summary>
    public Estimate[] ForMean(WeightedRows subjects, RunContext run) => Combined(part =>
    {
        RowCurves[] sides = [.. part.Sides.Select(createCurves => new MeanCurves(part.Source, createCurves, subjects, run))];
        var estimates = new Estimate[request.Points.Length];
        Compute(sides, request.Points, part.Covariance, estimates);
        return estimates;
    });

    /// <summary>For each of some rows in turn: at each point, or at its own point if those are given, one for each row.</summary>
    public Estimate[] ForEach(int[] rows, double[]? ownPoints, RunContext run) => Combined(part =>
    {
        int perRow = ownPoints is null ? request.Points.Length : 1;
        int rowsPerTask = Math.Max(1, ValuesPerTask / perRow);
        var estimates = new Estimate[rows.Length * perRow];
        SubjectCurves[] CreateSides() => Array.ConvertAll(part.Sides, createCurves => createCurves());

        run.For((rows.Length + rowsPerTask - 1) / rowsPerTask, CreateSides, (task, sides) =>
        {
            int end = Math.Min(rows.Length, (task + 1) * rowsPerTask);
            for (int position = task * rowsPerTask; position < end; position++)
            {
                foreach (var side in sides)
                    side.MoveTo(rows, position);
                double[] points = ownPoints is null ? request.Points : [ownPoints[rows[position]]];
                Compute(sides, points, part.Covariance, estimates.AsSpan(position * perRow, perRow));
            }
        });
        return estimates;
    });

    private Estimate[] Combined(Func<BoundPart, Estimate[]> ofPart) => source.Combine([.. parts.Select(ofPart)], request.Scale);

    private void Compute(RowCurves[] sides, double[] points, IParameterCovariance? covariance, Span<Estimate> estimates)
    {
        Curve Of(RowCurves side) => request.Rules.Compute(new(side, points, request.Options.Given ?? 0, request.Options.Uncured));

        var curve = request.Options.Contrast switch
        {
            Contrast.Ratio => Ratio(Of(sides[0]), Of(sides[1])),
            Contrast.Fraction => Curve.Constant(1) - Ratio(Of(sides[0]), Of(sides[1])),
            Contrast.Difference => Of(sides[0]) - Of(sides[1]),
            _ => Of(sides[0]),
        };
        for (int i = 0; i < estimates.Length; i++)
            estimates[i] = new(curve[i], covariance is null ? double.NaN : curve.StandardError(i, covariance));
    }

    /// <summary>A hazard or a probability is negative only where the fit is at fault, and a ratio with such a term means nothing.</summary>
    private Curve Ratio(Curve numerator, Curve divisor)
    {
        var ratio = numerator / divisor;
        for (int i = 0; i < ratio.Count && !request.Rules.MayBeNegative; i++)
        {
            if (numerator[i] < 0 || divisor[i] < 0)
                ratio.Set(i, double.NaN);
        }
        return ratio;
    }

    /// <summary>One part of the source, with a maker of curves for each side. The covariance is null if no errors are wanted.</summary>
    private sealed record BoundPart(HazardSource Source, Func<SubjectCurves>[] Sides, IParameterCovariance? Covariance);
}
