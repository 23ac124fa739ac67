using NetSurv.Data;

namespace NetSurv.Results;

/// <summary>One column of a result.</summary>
/// <param name="Name">Its name in CSV, JSON, Stata and Parquet output.</param>
public sealed record ResultColumn(string Name)
{
    /// <summary>Its heading in text and HTML; the name if null.</summary>
    public string? Heading { get; init; }

    /// <summary>The .NET format of its numbers in text and HTML; about six significant digits if null.</summary>
    public string? Format { get; init; }

    /// <summary>The variable label of the data's column that it repeats. Figures show it in place of the name.</summary>
    public string? Label { get; init; }

    /// <summary>Value labels, shown in text and HTML in place of the codes.</summary>
    public IReadOnlyDictionary<double, string>? Labels { get; init; }

    /// <summary>Whether text and HTML show it. The other formats always have it.</summary>
    public bool InText { get; init; } = true;

    /// <summary>A column that repeats one of the data, with its labels.</summary>
    internal static ResultColumn Of(Column column) => new(column.Name) { Label = column.Label, Labels = column.Labels };
}

/// <summary>
/// Rows of results. A cell is null (missing), a double, an int, a long, a bool, a string, a <see cref="DateOnly"/> or an array
/// of doubles. The rows may be computed as they are read, and may be read more than once.
/// </summary>
/// <param name="Columns">The columns, in order.</param>
/// <param name="Rows">One cell for each column.</param>
public sealed record ResultTable(IReadOnlyList<ResultColumn> Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>A line above the table in text and HTML.</summary>
    public string? Caption { get; init; }

    /// <summary>A table with one row for each item.</summary>
    internal static ResultTable Of<T>(IEnumerable<T> items, params IReadOnlyList<(ResultColumn Column, Func<T, object?> Cell)> columns) =>
        new([.. columns.Select(pair => pair.Column)], items.Select(item => columns.Select(pair => pair.Cell(item)).ToArray()));
}
