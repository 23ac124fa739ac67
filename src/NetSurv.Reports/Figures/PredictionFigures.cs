using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Prediction;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>Draws predictions over whatever they have most values of: time, or a covariate that the patterns sweep.</summary>
internal sealed class PredictionFigures(PredictionResult result)
{
    private const int LeastForALine = 9;
    private const int MostRows = 60;

    private readonly Request request = result.Request;

    private PredictionOptions Options => request.Options;

    private bool IsSurvival => Options.Quantity is Quantity.Survival or Quantity.AllCauseSurvival or Quantity.ExpectedSurvival;

    private bool IsRate => Options.Quantity is Quantity.Hazard or Quantity.Density;

    /// <summary>Rates are drawn per 1,000 person-years, unless they have a unit already.</summary>
    private double Factor => IsRate && Options.Per is null && Options.Contrast != Contrast.Ratio ? 1000 : 1;

    private double[] References => Options.Contrast switch { Contrast.Ratio => [1], Contrast.Difference => [0], _ => [] };

    private string Against => request.Versus is not { } versus ? "" : "against " + new Keys(
        [.. versus.Values.Select(value => new ResultColumn(value.Name) { Labels = value.Labels })],
        [[.. versus.Values.Select(value => value[0])]]).Full(0);

    private string Title => result.Label + (Against.Length > 0 ? $", {Against}" : "");

    private string Reading => Options.Contrast is null
        ? "Each line or marker is the model's prediction, and the band or whisker around it shows how uncertain that is."
        : "The reference line is no difference; where a band or whisker leaves it out, the difference is unlikely to be chance.";

    public Figure Draw()
    {
        if (request.Rules.Has(Needs.FollowUp))
            return Residuals();
        var curves = new PredictionCurves(result);
        int swept = Enumerable.Range(0, result.KeyColumns.Count).OrderByDescending(column => Sweep(curves, column)).FirstOrDefault(-1);
        if (swept >= 0 && Sweep(curves, swept) is >= 3 and var count && count > request.Points.Length)
            return OverCovariate(curves, swept);
        return request.Points.Length == 1 ? AsRows(curves) : OverTime(curves);
    }

    private static double NumberOf(object? cell) =>
        cell switch { double value => value, DateOnly date => Dates.ToDays(date), _ => double.NaN };

    private static Axis AxisOf(ResultColumn column, IReadOnlyCollection<object?> cells) => new(column.Name)
    {
        Kind = cells.Any(cell => cell is DateOnly) ? AxisKind.Date
            : cells.All(cell => double.IsInteger(NumberOf(cell))) ? AxisKind.Whole : AxisKind.Number,
    };

    /// <summary>How many values a column takes, if it is a continuous one that the patterns set.</summary>
    private int Sweep(PredictionCurves curves, int column)
    {
        var key = result.KeyColumns[column];
        bool isFactor = request.Model.Form.Terms.Covariates.Variables.Any(variable =>
            variable is FactorVariable && variable.Name == key.Name);
        return isFactor || key.Labels is not null
            || !request.Patterns.All(pattern => pattern.Find(key.Name) is { Kind: not ColumnKind.Text })
            ? 0 : curves.Cells.Select(cells => cells[column]).Distinct().Count();
    }

    private Axis ValueAxis()
    {
        bool inYears = Options.Quantity is Quantity.Rmst or Quantity.Centile && Options.Contrast != Contrast.Ratio;
        string title = result.Label + (Factor > 1 ? " per 1,000 person-years" : inYears ? " (years)" : "");
        return Options switch
        {
            { Contrast: Contrast.Ratio } => Axis.Ratio(title),
            { Contrast: Contrast.Difference } => new(title) { TrimsSpikes = IsRate },
            { Quantity: Quantity.Hazard } => new(title.Replace("azard per ", "azard, deaths per "), AxisScale.Log) { TrimsSpikes = true },
            { Quantity: Quantity.Density } => new(title, AxisScale.Log) { TrimsSpikes = true },
            { Quantity: Quantity.Xb or Quantity.Xbnobaseline or Quantity.Dxb or Quantity.Normal } => new(title),
            _ when IsSurvival || Options.Quantity is Quantity.Cure or Quantity.CauseProbability =>
                new(title) { Includes = [0, Options.Per ?? 1] },
            _ => new(title) { Includes = [0] },
        };
    }

    private Series SeriesOf(IReadOnlyCollection<Point> points) =>
        new(points.Count < LeastForALine ? Mark.JoinedDots : Mark.Line, [.. points.Select(point => point.Times(Factor))], Pen.Frame);

    private Figure OverTime(PredictionCurves curves)
    {
        bool changesEarly = IsRate || Options.Quantity is Quantity.Dxb or Quantity.CauseProbability;
        var x = Options.Quantity == Quantity.Centile ? new Axis("Centile (%)")
            : changesEarly ? TimeGrid.ForRates(request.Points[0], request.Points[^1]) : Axis.Time();
        var frame = new Panel(x, ValueAxis(), [])
        {
            References = References,
            Title = Against,
            Knots = IsRate && Options.Contrast is null ? request.Model.Knots : [],
        };
        curves.Keys.ForOnePanel("Give fewer patterns or groups; or a few ⟦Times⟧, to draw over the covariate that ⟦At⟧ sweeps.");

        // Survival starts from 1, which the default grid comes close to but leaves out.
        bool fromOne = IsSurvival && Options is { Contrast: null, Times: null }
            && (Options.Given ?? 0) >= request.Model.State.Data.FirstEntry;
        Point[] start = fromOne ? [new Point(Options.Given ?? 0, 1, 1, 1).Times(Options.Per ?? 1)] : [];
        return Layouts.Overlaid(frame, curves.Keys, key => SeriesOf([.. start, .. curves.Points[key]]), Options.Level, Title, Reading, []);
    }

    private Figure OverCovariate(PredictionCurves curves, int swept)
    {
        var lines = curves.Cells.Index()
            .SelectMany(curve => curves.Points[curve.Index].Select(point => (
                Key: (object?[])[.. curve.Item.Where((_, column) => column != swept), When(point.X)],
                Point: point with { X = NumberOf(curve.Item[swept]) })))
            .GroupBy(pair => string.Join('\n', pair.Key.Select(CellText.Exact))).ToList();
        var keys = new Keys(
            [.. result.KeyColumns.Where((_, column) => column != swept), new(Options.Quantity == Quantity.Centile ? "centile" : "time")],
            lines.Select(line => line.First().Key));
        var frame = new Panel(AxisOf(result.KeyColumns[swept], [.. curves.Cells.Select(cells => cells[swept])]), ValueAxis(), [])
        {
            References = References,
            Title = Against,
        };
        keys.ForOnePanel("Give fewer ⟦Times⟧ or patterns.");
        Series Line(int key) => SeriesOf([.. lines[key].Select(pair => pair.Point).OrderBy(point => point.X)]);
        return Layouts.Overlaid(frame, keys, Line, Options.Level, Title, Reading, []);
    }

    private string? When(double point) => Options.Quantity switch
    {
        Quantity.Cure => null,
        Quantity.Centile => Words.Number(point),
        _ => $"{Words.Number(point)} year{(point == 1 ? "" : "s")}",
    };

    private Figure AsRows(PredictionCurves curves)
    {
        var keys = curves.Keys.AtMost(MostRows, "rows", "Give fewer patterns or groups.");
        string heading = string.Join("; ", new[] { keys.Shared, Against }.Where(part => part.Length > 0));
        ForestRow[] rows = [.. curves.Points.Select((points, key) => new ForestRow(heading, keys.Varying(key), [points[0].Times(Factor)]))];
        InputException.RefuseIf(
            rows.All(row => double.IsNaN(row.Estimates[0].Y)), Code.NothingToDraw,
            "There is nothing to draw: every prediction is missing.");
        string at = When(request.Points[0]) is { } when ? $" at {(Options.Quantity == Quantity.Centile ? when + "%" : when)}" : "";
        var axis = ValueAxis();
        return new(
            new Forest(axis with { Title = axis.Title + at }, rows, Options.Level) { Reference = References is [var line] ? line : null },
            Title + at,
            Reading);
    }

    /// <summary>Against the first kept column that has numbers or dates; or else against each row's time.</summary>
    private Figure Residuals()
    {
        int column = -1;
        List<Point> points = [];
        object? sample = null;
        foreach (var row in result.Rows)
        {
            if (points.Count == 0 && Options.Keep is [not "all", ..])
            {
                column = Enumerable.Range(0, row.Key.Count).Skip(row.Key.Count - Options.Keep.Count)
                    .FirstOrDefault(c => row.Key[c] is not string, -1);
            }
            if (column >= 0 && (sample is null || !double.IsInteger(NumberOf(row.Key[column] ?? 0.0))))
                sample = row.Key[column];
            points.Add(Point.Of(column < 0 ? row.Time!.Value : NumberOf(row.Key[column]), row.Estimate));
        }
        var x = column < 0 ? Axis.Time() : AxisOf(result.KeyColumns[column], [sample]);

        // These residuals grow with a row's own time by construction, so their mean over it says nothing. The rows carry no weights.
        Series[] cloud = column < 0 || request.CohortRules.Weights is not null
            ? [new(Mark.Cloud, points, Pen.Of(0))]
            : Layouts.CloudWithMeans(points.Select(point => (point, 1.0)));
        return new(
            new Chart([new(x, new(result.Label), cloud) { References = [0] }]),
            $"{result.Label}s",
            "Each dot is a patient: above zero died sooner than the model expects, and below zero lived longer.");
    }
}
