using NetSurv.Prediction;
using NetSurv.Reports.Charts;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>Finds the curves in a result's table, and in its fields what they measure.</summary>
internal sealed class ComparedResult
{
    private const int MostRows = 200_000;

    /// <summary>A column of numbers with fewer values is taken for the codes of groups.</summary>
    private const int LeastValuesOfSweep = 6;

    /// <summary>A life table's cumulative estimates. The first that has values is the default.</summary>
    private static readonly OrderedDictionary<string, Measure> LifeTableColumns = new()
    {
        ["cns_pp"] = new("Net survival (Pohar Perme)", Quantity.Survival),
        ["cp"] = new("Observed survival", Quantity.Survival),
        ["cr_e2"] = new("Relative survival (Ederer II)", Quantity.Survival),
        ["cr_e1"] = new("Relative survival (Ederer I)", Quantity.Survival),
        ["cr_hak"] = new("Relative survival (Hakulinen)", Quantity.Survival),
        ["ci_dc"] = new("Crude probability of death from the disease", Quantity.CrudeDisease),
        ["ci_do"] = new("Crude probability of death from other causes", Quantity.CrudeOther),
    };

    private readonly ResultDocument result;
    private readonly object?[][] rows;

    public ComparedResult(NamedResult named, string? chosenColumn)
    {
        (Name, result) = named;
        rows = [.. result.Table.Rows.Take(MostRows + 1).Select(row => (object?[])[.. row])];
        Limits.Check(rows.Length, MostRows, $"The rows of {Name}", "Predict for patterns or averages, and not for each row.");

        bool isLifeTable = Find("start") >= 0 && Find("end") >= 0 && Find("time") < 0;
        int time = isLifeTable ? Find("end") : Math.Max(Find("time"), Find("centile"));
        UsesChosenColumn = Find("estimate") < 0 && chosenColumn is not null;
        string column = UsesChosenColumn ? chosenColumn! : isLifeTable ? DefaultOfLifeTable() : "estimate";
        int estimate = Find(column);
        InputException.RefuseIf(
            time < 0 || estimate < 0,
            Code.UnknownColumn,
            $"{Name} has no column {(time < 0 ? "time" : column)}, so it cannot be drawn. Give predictions, curves or a life table, " +
                $"or name the column of estimates with ⟦Estimate⟧. Its columns are: {Words.List(Columns.Select(other => other.Name))}.");
        int lower = Find(column == "estimate" ? "lower" : $"lo_{column}");
        int upper = Find(column == "estimate" ? "upper" : $"hi_{column}");

        Measure = isLifeTable && LifeTableColumns.TryGetValue(column, out var known) ? known : UsesChosenColumn ? null : ReadMeasure();
        double factor = Measure?.Factor ?? 1;
        int keyCount = isLifeTable ? Find("start") : time;
        Point PointOf(object?[] row) => new(NumberIn(row, time), NumberIn(row, estimate), NumberIn(row, lower), NumberIn(row, upper));
        var keyed = rows.Select(row => ((IReadOnlyList<object?>)row[..keyCount], PointOf(row).Times(factor)));
        var curves = CurveSet.Of([.. Columns.Take(keyCount)], keyed);
        RefuseUnusable(curves);
        Curves = curves.OverSweep(IsContinuous, LeastValuesOfSweep, Measure ?? Unknown);
    }

    /// <summary>Stands in for the measure where no result says what it holds.</summary>
    public static Measure Unknown { get; } = new("Estimate", Quantity.Xb);

    public string Name { get; }

    /// <summary>Null for a bare table, which does not say what it holds.</summary>
    public Measure? Measure { get; }

    /// <summary>In the unit of the measure's axis.</summary>
    public CurveSet Curves { get; }

    public bool UsesChosenColumn { get; }

    /// <summary>The confidence level in percent, if the result states it.</summary>
    public double? Level => Field("level") as double?;

    /// <summary>What a contrast is against; empty for other results.</summary>
    public string Against => Field("versus") is ResultField[] versus && !versus.Any(value => value.Value is ResultField[])
        ? Keys.Against(versus.Select(value => (Columns.ElementAtOrDefault(Find(value.Name)) ?? new(value.Name), value.Value)))
        : "";

    private IReadOnlyList<ResultColumn> Columns => result.Table.Columns;

    private static double NumberIn(object?[] row, int column) => column < 0 ? double.NaN : CurveSet.NumberOf(row[column]);

    private static T? Member<T>(object? name)
        where T : struct, Enum =>
        name is string text && Enum.TryParse(text.Replace("-", ""), ignoreCase: true, out T member) ? member : null;

    private int Find(string name) => Columns.ToList().FindIndex(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private object? Field(string name) => result.Fields.FirstOrDefault(field => field.Name == name)?.Value;

    private string DefaultOfLifeTable() =>
        LifeTableColumns.Keys.FirstOrDefault(name => rows.Any(row => !double.IsNaN(NumberIn(row, Find(name)))), "estimate");

    /// <summary>A prediction names its quantity. A curve is one of survival, unless its method names another quantity.</summary>
    private Measure? ReadMeasure()
    {
        var contrast = Member<Contrast>(Field("contrast"));
        if (Field("label") is string label && Member<Quantity>(Field("quantity")) is { } quantity)
            return new(label, quantity, contrast, Field("per") as double?);
        return Field("quantity") is string title ? new(title, Member<Quantity>(Field("method")) ?? Quantity.Survival, contrast) : null;
    }

    private bool IsContinuous(int column) =>
        Columns[column] is { Labels: null, Name: not "row" } && rows.All(row => row[column] is double or DateOnly);

    private void RefuseUnusable(CurveSet curves)
    {
        InputException.RefuseIf(
            !curves.Curves.SelectMany(curve => curve.Points).Any(point => double.IsFinite(point.Y)),
            Code.NothingToDraw,
            $"There is nothing to draw of {Name}: every estimate is missing, or is not a number.");
        InputException.RefuseIf(
            Measure?.Quantity != Quantity.Cure && curves.Curves.SelectMany(curve => curve.Points).Any(point => double.IsNaN(point.X)),
            Code.InvalidValue,
            $"{Name} has a time that is not a number. Give each estimate its time in years.");
        InputException.RefuseIf(
            curves.Curves.Any(curve => curve.Points.DistinctBy(point => point.X).Count() < curve.Points.Length),
            Code.InvalidValue,
            $"{Name} has several estimates for one group at one time. The columns that tell its curves apart must come before time.");
    }
}
