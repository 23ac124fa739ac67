using NetSurv.Numerics;

namespace NetSurv.Prediction;

/// <summary>
/// Computes a request's quantity for some subjects: from each part of a source, contrasted between two sides if there are two,
/// and then combined over the parts.
/// </summary>
internal sealed class Calculation
{
    /// <summary>Fewer rows than this are computed sooner one by one than as a tile.</summary>
    private const int LeastTile = 16;

    private static readonly DenseCovariance UnitVariance = new(new(1, [1]));

    private readonly Request request;
    private readonly CurveSource source;
    private readonly BoundPart[] parts;

    /// <summary>The columns that the subjects' curves depend on.</summary>
    private readonly double[][] inputs;

    public Calculation(Request request, CurveSource source, SubjectRows[] sides, bool withErrors)
    {
        this.request = request;
        this.source = source;
        inputs = [.. sides.SelectMany(side => side.ValuesBehind(request.Inputs)).Distinct()];
        parts = [.. source.Parts.Select(part =>
            new BoundPart(part, Array.ConvertAll(sides, side => part.Bind(side, withErrors)), withErrors ? part.Covariance : null))];
    }

    /// <summary>For the weighted mean of some rows, at each point.</summary>
    public Estimate[] ForMean(WeightedRows subjects, RunContext run)
    {
        var distinct = AlikeRows.Merge(subjects, inputs);
        return Combined(part =>
        {
            RowCurves[] sides = [.. part.Sides.Select(createCurves => new MeanCurves(part.Source, createCurves, distinct, run))];
            var estimates = new Estimate[request.Points.Length];
            Store(Compute(sides, request.Points), part.Covariance, estimates, step: 1);
            return estimates;
        });
    }

    /// <summary>For each of some rows in turn: at each point, or at its own point if those are given, one for each row.</summary>
    public Estimate[] ForEach(int[] rows, double[]? ownPoints, RunContext run) => Combined(part =>
    {
        bool suitsTiles = ownPoints is null && rows.Length >= LeastTile && request.Rules.OfCumulative is not null
            && request.Options is { Given: null or 0, Uncured: false };
        int perRow = ownPoints is null ? request.Points.Length : 1;
        var estimates = new Estimate[rows.Length * perRow];
        SubjectCurves[] CreateSides() => Array.ConvertAll(part.Sides, createCurves => createCurves());

        run.For((rows.Length + Tile.Rows - 1) / Tile.Rows, CreateSides, (task, sides) =>
        {
            int start = task * Tile.Rows;
            int end = Math.Min(rows.Length, start + Tile.Rows);
            if (suitsTiles && sides[0].Tiles is not null)
            {
                ForTile(sides, rows.AsSpan(start..end), part.Covariance, estimates.AsSpan(start * perRow));
                return;
            }
            for (int position = start; position < end; position++)
            {
                foreach (var side in sides)
                    side.MoveTo(rows, position);
                double[] points = ownPoints is null ? request.Points : [ownPoints[rows[position]]];
                Store(Compute(sides, points), part.Covariance, estimates.AsSpan(position * perRow), step: 1);
            }
        });
        return estimates;
    });

    /// <summary>Puts a curve's entries at every step-th place.</summary>
    private static void Store(Curve curve, IParameterCovariance? covariance, Span<Estimate> estimates, int step)
    {
        var errors = covariance is null ? [] : curve.StandardErrors(covariance);
        for (int i = 0; i < curve.Count; i++)
            estimates[i * step] = new(curve[i], covariance is null ? double.NaN : errors[i]);
    }

    private Estimate[] Combined(Func<BoundPart, Estimate[]> ofPart) => source.Combine([.. parts.Select(ofPart)], request.Scale);

    /// <summary>Here a curve's entries are the subjects, at one point after another.</summary>
    private void ForTile(SubjectCurves[] sides, ReadOnlySpan<int> rows, IParameterCovariance? covariance, Span<Estimate> estimates)
    {
        var tiles = Array.ConvertAll(sides, side => side.Tiles!);
        foreach (var tile in tiles)
        {
            tile.SetTimes(request.Points);
            tile.MoveTo(rows);
        }
        for (int point = 0; point < request.Points.Length; point++)
        {
            var cumulative = Array.ConvertAll(tiles, tile => tile.CumulativeHazards(point));
            var ofParameters = covariance;
            if (cumulative is [var only] && covariance is not null)
            {
                // A function of H alone needs only the standard error of H, which can stand for its whole gradient.
                cumulative = [only.WithErrorsAsGradient(covariance)];
                ofParameters = UnitVariance;
            }
            var curve = Contrasted([.. cumulative.Select(request.Rules.OfCumulative!)]);
            Store(curve, ofParameters, estimates[point..], step: request.Points.Length);
        }
    }

    private Curve Compute(RowCurves[] sides, double[] points) => Contrasted(
        Array.ConvertAll(sides, side => request.Rules.Compute(new(side, points, request.Options.Given ?? 0, request.Options.Uncured))));

    private Curve Contrasted(Curve[] sides) => request.Options.Contrast switch
    {
        Contrast.Ratio => Ratio(sides[0], sides[1]),
        Contrast.Fraction => Curve.Constant(1) - Ratio(sides[0], sides[1]),
        Contrast.Difference => sides[0] - sides[1],
        _ => sides[0],
    };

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
