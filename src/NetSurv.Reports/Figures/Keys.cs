using NetSurv.Expressions;
using NetSurv.Nonparametric;
using NetSurv.Results;

namespace NetSurv.Reports.Figures;

/// <summary>Names the groups or patterns of a result, with value labels in place of codes.</summary>
internal sealed class Keys
{
    public const int MostCurves = 12;
    public const int MostOrderedCurves = 150;
    public const int MostPanels = 24;
    private const string FewerGroups = "Use fewer groups, as with ⟦Where⟧ or cut().";

    private readonly IReadOnlyList<ResultColumn> columns;
    private readonly IReadOnlyList<IReadOnlyList<object?>> keys;
    private readonly int[] varying;

    public Keys(IReadOnlyList<ResultColumn> columns, IEnumerable<IReadOnlyList<object?>> keys)
    {
        (this.columns, this.keys) = (columns, [.. keys]);
        varying = [.. Enumerable.Range(0, columns.Count).Where(c => this.keys.Any(key => !Equals(key[c], this.keys[0][c])))];
    }

    public int Count => keys.Count;

    /// <summary>The columns that vary, where their values can be read without their names.</summary>
    public string LegendTitle => ValuesSuffice ? string.Join(", ", varying.Select(c => NameOf(columns[c]))) : "";

    /// <summary>What all have in common: "sex: male, age: 70".</summary>
    public string Shared => Describe(0, Enumerable.Range(0, columns.Count).Except(varying));

    /// <summary>Whether there are too many to name each in a legend, but their order can be shown by a colour ramp.</summary>
    public bool NeedRamp => Count > MostCurves && varying is [int column] && keys.All(key => HasOrder(key[column]));

    /// <summary>The keys from the lowest value to the highest. Bands of values are in order already.</summary>
    public int[] Rising => [.. Enumerable.Range(0, Count).OrderBy(key => keys[key][varying[0]] is string ? key : keys[key][varying[0]])];

    private bool ValuesSuffice => varying.Length == 1
        || keys.All(key => varying.All(c => key[c] is string || (key[c] is double code && columns[c].Labels?.ContainsKey(code) == true)));

    public static Keys Of(GroupedResult result) => new(result.KeyColumns, result.Groups.Select(group => group.Values));

    /// <summary>"against sex: male". A pattern that sets nothing leaves the rows as they are.</summary>
    public static string Against(IEnumerable<(ResultColumn Column, object? Cell)> pattern)
    {
        string[] values = [.. pattern.Select(value => $"{NameOf(value.Column)}: {Show(value.Column, value.Cell)}")];
        return "against " + (values.Length == 0 ? "the rows as observed" : string.Join(", ", values));
    }

    /// <summary>A column's variable label, or else its name.</summary>
    public static string NameOf(ResultColumn column) => column.Label ?? NameOf(column.Name);

    /// <summary>The groups of cut(age, 45, 60) are groups of age.</summary>
    public static string NameOf(string name)
    {
        int open = name.IndexOf('(');
        bool isGrouped = open > 0 && name[..open].ToLowerInvariant() is "cut" or Quantiles.Name && name.EndsWith(')');
        return isGrouped && Syntax.Split(name[(open + 1)..^1], ',') is [var first, _, ..] ? first.Trim('`') : name;
    }

    public static string Show(ResultColumn column, object? cell) => cell is double value
        ? column.Labels?.GetValueOrDefault(value) ?? Words.Number(value, 8)
        : CellText.Exact(cell);

    /// <summary>For a legend under <see cref="LegendTitle"/>.</summary>
    public string Short(int key) => ValuesSuffice ? string.Join(", ", varying.Select(c => Show(columns[c], keys[key][c]))) : Varying(key);

    /// <summary>What tells it from the others.</summary>
    public string Varying(int key) => Describe(key, varying);

    public string Full(int key) => Describe(key, Enumerable.Range(0, columns.Count));

    public Keys AtMost(int most, string what, string advice = FewerGroups)
    {
        InputException.RefuseIf(
            Count > most, Code.TooLarge, $"A figure has room for {most} {what}, but this one would have {Words.Count(Count)}. {advice}");
        return this;
    }

    /// <summary>Refuses more curves than one panel can tell apart.</summary>
    public Keys ForOnePanel(string advice = FewerGroups) => NeedRamp
        ? AtMost(MostOrderedCurves, "curves", advice)
        : AtMost(MostCurves, $"curves, or {MostOrderedCurves} that differ in one ordered value", advice);

    /// <summary>Numbers, dates, and bands such as "&lt;45" and "45-49".</summary>
    private static bool HasOrder(object? cell) =>
        cell is double or int or DateOnly || (cell is string and [(>= '0' and <= '9') or '<' or '-', ..]);

    private string Describe(int key, IEnumerable<int> chosen) => string.Join(
        ", ", chosen.Where(c => keys[key][c] is not null).Select(c => $"{NameOf(columns[c])}: {Show(columns[c], keys[key][c])}"));
}
