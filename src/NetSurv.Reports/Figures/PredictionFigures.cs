using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>Draws predictions over whatever they have most values of: time, or a covariate that the patterns sweep.</summary>
internal sealed class PredictionFigures(PredictionResult result)
{
    private const int LeastValuesOfSweep = 3;
    private const int MostRows = 60;

    private readonly Request request = result.Request;
    private readonly Measure measure = Measure.Of(result);

    private PredictionOptions Options => request.Options;

    private string Against =>
        request.Versus is { } versus ? Keys.Against(versus.Values.Select(value => (ResultColumn.Of(value), value[0]))) : "";

    private string Title => result.Label + (Against.Length > 0 ? $", {Against}" : "");

    private string Reading => Options.Contrast is null
        ? "Each line or marker is the model's prediction, and the band or bar around it is its confidence interval."
        : Layouts.ReadingOfContrast;

    public Figure Draw()
    {
        if (request.Rules.Has(Needs.FollowUp))
            return ScatterFigures.Residuals(result);
        if (request.IsOfOwnDeaths)
            return ScatterFigures.CausesOfDeaths(result);
        var curves = new PredictionCurves(result).Times(measure.Factor).OverSweep(IsContinuous, LeastValuesOfSweep, measure);
        if (curves.Covariate is { } covariate)
            return OverCovariate(curves, covariate);
        return request.Points.Length == 1 ? AsRows(curves) : OverTime(curves);
    }

    /// <summary>Whether a key column is one of numbers or dates that the patterns set, and is not a factor.</summary>
    private bool IsContinuous(int column)
    {
        var key = result.KeyColumns[column];
        var variables = request.Source.Fits.SelectMany(fit => fit.Form.Terms.Covariates.Variables);
        return key.Labels is null
            && !variables.Any(variable => variable is FactorVariable && variable.Name == key.Name)
            && request.Patterns.All(pattern => pattern.Find(key.Name) is { Kind: not ColumnKind.Text });
    }

    private Panel Frame(Axis across) => new(across, measure.ToAxis(), []) { References = measure.References, Title = Against };

    private Figure OverTime(CurveSet curves)
    {
        var frame = Frame(measure.TimeAxis(request.Points[0], request.Points[^1])) with
        {
            Knots = measure.IsRate && Options.Contrast is null ? request.Model.Knots : [],
        };
        var keys = curves.Keys.ForOnePanel("Give fewer patterns or groups; or a few ⟦Times⟧, to draw over the range of values in ⟦At⟧.");
        return Layouts.Overlaid(frame, keys, key => SeriesOverTime(curves.Curves[key].Points), Options.Level, Title, Reading, []);
    }

    private Series SeriesOverTime(Point[] points)
    {
        if (Options.Times is not null)
            return Layouts.Curve(points);

        // A smooth baseline on split time is drawn as a curve, through the prediction that is nearest to each interval's midpoint.
        if (Options.Quantity == Quantity.Hazard && request.Traits.Midpoints is { } midpoints)
            return new(Mark.Line, [.. midpoints.Select(time => points.MinBy(point => Math.Abs(point.X - time))).Distinct()], Pen.Frame);

        // Survival starts from 1, which the default grid comes close to but leaves out.
        double start = Options.Given ?? 0;
        bool fromOne = measure.IsSurvival && Options.Contrast is null && start >= request.Model.State.Data.FirstEntry;
        return Layouts.Curve(fromOne ? [new Point(start, 1, 1, 1).Times(Options.Per ?? 1), .. points] : points);
    }

    private Figure OverCovariate(CurveSet curves, Axis covariate)
    {
        var keys = curves.Keys.ForOnePanel("Give fewer ⟦Times⟧ or patterns.");
        return Layouts.Overlaid(Frame(covariate), keys, key => Layouts.Curve(curves.Curves[key].Points), Options.Level, Title, Reading, []);
    }

    private Figure AsRows(CurveSet curves)
    {
        var keys = curves.Keys.AtMost(MostRows, "rows", "Give fewer patterns or groups.");
        string heading = Layouts.Joined(keys.Shared, Against);
        ForestRow[] rows = [.. curves.Curves.Select((curve, key) => new ForestRow(heading, keys.Varying(key), curve.Points))];
        InputException.RefuseIf(
            rows.All(row => double.IsNaN(row.Estimates[0].Y)),
            Code.NothingToDraw,
            "There is nothing to draw: every prediction is missing.");

        string at = measure.When(request.Points[0]) is { } when ? $" at {when}" : "";
        var axis = measure.ToAxis();
        var forest = new Forest(axis with { Title = axis.Title + at }, rows, Options.Level)
        {
            Reference = measure.References is [double line] ? line : null,
        };
        return new(forest, Title + at, Reading);
    }
}
