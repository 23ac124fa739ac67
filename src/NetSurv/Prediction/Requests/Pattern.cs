using NetSurv.Data;

namespace NetSurv.Prediction;

/// <summary>One value for each of some raw columns, checked against the model. Each is held as a column of one row.</summary>
internal sealed record Pattern(Column[] Values)
{
    public static Pattern Empty { get; } = new([]);

    /// <summary>The names of the columns that it sets, as one text.</summary>
    public string ColumnList => string.Join(',', Values.Select(value => value.Name));

    public Column? Find(string name) => Array.Find(Values, value => value.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool Sets(string name) => Find(name) is not null;

    /// <summary>The table with these values in every row.</summary>
    public Table ApplyTo(Table table)
    {
        foreach (var value in Values)
            table = table.With(value.WithValues([.. Enumerable.Repeat(value.Values[0], table.RowCount)]));
        return table;
    }

    public override string ToString() => string.Join(',', Values.Select(value => $"{value.Name}={value.Format(value.Values[0])}"));
}
