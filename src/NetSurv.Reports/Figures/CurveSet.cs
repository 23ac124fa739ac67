using NetSurv.Data;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>One curve of a result, and its cells in the columns that say whom it is for.</summary>
internal sealed record KeyedCurve(IReadOnlyList<object?> Cells, Point[] Points);

/// <summary>A result cut into curves, one for each pattern, group or row of the data.</summary>
/// <param name="Columns">The columns that tell the curves apart.</param>
/// <param name="Curves">The curves.</param>
internal sealed record CurveSet(IReadOnlyList<ResultColumn> Columns, IReadOnlyList<KeyedCurve> Curves)
{
    /// <summary>The horizontal axis, where the curves run over a covariate and not over time.</summary>
    public Axis? Covariate { get; init; }

    /// <summary>The name of that covariate's column.</summary>
    public string? Swept { get; init; }

    public Keys Keys => new(Columns, Curves.Select(curve => curve.Cells));

    /// <summary>Points with the same cells make one curve.</summary>
    public static CurveSet Of(IReadOnlyList<ResultColumn> columns, IEnumerable<(IReadOnlyList<object?> Cells, Point Point)> rows)
    {
        var curves = rows.GroupBy(row => TextOf(row.Cells))
            .Select(same => new KeyedCurve(same.First().Cells, [.. same.Select(row => row.Point).OrderBy(point => point.X)]));
        return new(columns, [.. curves]);
    }

    /// <summary>The same for equal cells, whether a file kept them as numbers or as text.</summary>
    public static string TextOf(IEnumerable<object?> cells) => string.Join('\n', cells.Select(CellText.Exact));

    public static double NumberOf(object? cell) =>
        cell switch { double value => value, int value => value, DateOnly date => Dates.ToDays(date), _ => double.NaN };

    public static Axis AxisOf(ResultColumn column, IReadOnlyCollection<object?> cells) => new(Keys.NameOf(column))
    {
        Kind = cells.Any(cell => cell is DateOnly) ? AxisKind.Date
            : cells.All(cell => double.IsInteger(NumberOf(cell))) ? AxisKind.Whole : AxisKind.Number,
    };

    /// <summary>
    /// The curves over the continuous column that has most values, with a curve for each time, if that has enough values and more
    /// than there are times. Otherwise, the curves as they are.
    /// </summary>
    public CurveSet OverSweep(Func<int, bool> isContinuous, int leastValues, Measure measure)
    {
        int CountOf(int column) => Curves.Select(curve => curve.Cells[column]).Distinct().Count();
        int swept = Enumerable.Range(0, Columns.Count).Where(isContinuous).OrderByDescending(CountOf).FirstOrDefault(-1);
        if (swept < 0 || CountOf(swept) < leastValues || CountOf(swept) <= Curves.Max(curve => curve.Points.Length))
            return this;

        IEnumerable<T> Others<T>(IEnumerable<T> items) => items.Where((_, column) => column != swept);
        (IReadOnlyList<object?>, Point) Turned(KeyedCurve curve, Point point) =>
            ([.. Others(curve.Cells), measure.When(point.X)], point with { X = NumberOf(curve.Cells[swept]) });

        var rows = Curves.SelectMany(curve => curve.Points, Turned);
        ResultColumn when = new(measure.Quantity == Prediction.Quantity.Centile ? "centile" : "time");
        var axis = AxisOf(Columns[swept], [.. Curves.Select(curve => curve.Cells[swept])]);
        return Of([.. Others(Columns), when], rows) with { Covariate = axis, Swept = Columns[swept].Name };
    }
}
