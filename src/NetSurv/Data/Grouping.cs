using NetSurv.Results;

namespace NetSurv.Data;

/// <summary>The combinations of some columns' values that occur, in rising order: the groups of --by.</summary>
internal sealed class Grouping
{
    private const int MostGroups = 100_000;
    private readonly IReadOnlyList<Column> columns;

    /// <summary>The columns must have no missing values. With no columns, all rows are one group.</summary>
    public Grouping(IReadOnlyList<Column> columns, int rowCount, string option)
    {
        this.columns = columns;
        var codes = new int[rowCount];
        int count = 1;
        foreach (var column in columns)
        {
            var levels = new Levels(column.Distinct(MostGroups));
            Limits.Check(
                (long)count * levels.Values.Length, MostGroups, $"The number of groups in {option} with {column.Name}",
                "Group a continuous column with cut().");
            var renumbered = new int[count * levels.Values.Length];
            for (int row = 0; row < rowCount; row++)
                renumbered[codes[row] = codes[row] * levels.Values.Length + levels.IndexOf(column.Values[row])] = 1;
            count = 0;
            for (int code = 0; code < renumbered.Length; code++)
                renumbered[code] = renumbered[code] == 1 ? count++ : -1;
            for (int row = 0; row < rowCount; row++)
                codes[row] = renumbered[codes[row]];
        }
        Groups = new(codes, count);
    }

    public Groups Groups { get; }

    public int Count => Groups.Count;

    public IReadOnlyList<ResultColumn> Columns => [.. columns.Select(column => new ResultColumn(column.Name) { Labels = column.Labels })];

    /// <summary>A group's values, as cells of a result.</summary>
    public object?[] Key(int group) => [.. columns.Select(column => column[Groups[group][0]])];

    /// <summary>A group as people read it: "sex=Male, stage=2".</summary>
    public string Describe(int group) =>
        string.Join(", ", columns.Select(column => $"{column.Name}={column.Display(column.Values[Groups[group][0]])}"));
}
