using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>
/// The groups of several results, matched by their columns' names and values. A result that lacks a column belongs to the groups of
/// all its values, so one overall curve can stand beside each group's.
/// </summary>
internal sealed class SharedGroups
{
    private const int MostCurves = 1000;

    private readonly ResultColumn[] columns;
    private readonly object?[][] groups;

    public SharedGroups(IReadOnlyList<CurveSet> sets)
    {
        Limits.Check(sets.Sum(set => set.Curves.Count), MostCurves, "The curves of the figure", "Give fewer patterns or groups.");

        // A column whose one value differs from result to result is a part of what the results' names say.
        string[] ValuesOf(CurveSet set, ResultColumn column) =>
            [.. set.Curves.Select(curve => CellText.Exact(CellOf(set, curve, column))).Distinct()];
        bool Matters(ResultColumn column) => sets.Any(set => ValuesOf(set, column).Length > 1)
            || sets.SelectMany(set => ValuesOf(set, column)).Distinct().Count() == 1;
        var byName = sets.SelectMany(set => set.Columns).GroupBy(column => column.Name, StringComparer.OrdinalIgnoreCase);
        columns = [.. byName.Select(same => same.Aggregate(WithLabelsOf)).Where(Matters)];

        object?[][] all = [.. sets.SelectMany(set => set.Curves, CellsOf).DistinctBy(CurveSet.TextOf)];
        groups = Array.FindAll(all, cells => !all.Any(other => other != cells && Covers(cells, other)));
        Keys = new(columns, groups);
    }

    public Keys Keys { get; }

    /// <summary>The result's curve for a group; null if it has none.</summary>
    public KeyedCurve? CurveOf(CurveSet set, int group) => set.Curves.FirstOrDefault(curve => Covers(CellsOf(set, curve), groups[group]));

    /// <summary>Whether the result has one curve, which stands for all of several groups.</summary>
    public bool IsOverall(CurveSet set) =>
        groups.Length > 1 && set.Curves is [var only] && groups.All(group => Covers(CellsOf(set, only), group));

    private static ResultColumn WithLabelsOf(ResultColumn column, ResultColumn other) =>
        column with { Label = column.Label ?? other.Label, Labels = column.Labels ?? other.Labels };

    private static bool Covers(object?[] general, object?[] particular) =>
        general.Zip(particular).All(pair => pair.First is null || CellText.Exact(pair.First) == CellText.Exact(pair.Second));

    private static object? CellOf(CurveSet set, KeyedCurve curve, ResultColumn column) =>
        set.Columns.Zip(curve.Cells).FirstOrDefault(pair => pair.First.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase)).Second;

    private object?[] CellsOf(CurveSet set, KeyedCurve curve) => Array.ConvertAll(columns, column => CellOf(set, curve, column));
}
