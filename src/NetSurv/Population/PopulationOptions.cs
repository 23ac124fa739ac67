namespace NetSurv.Population;

/// <summary>Which part of a life-table file to use, and what cannot be told from the file itself.</summary>
public sealed record PopulationOptions
{
    /// <summary>
    /// Which column to use, where its name does not tell: <c>rate:NAME</c>, <c>survival:NAME</c>, <c>death:NAME</c> (a probability),
    /// <c>survivors:NAME</c>, or <c>death-count:NAME,person-years:NAME</c>. The NAME <c>*</c> is the columns headed only by a sex, year
    /// or age. Add <c>age:NAME</c>, <c>year:NAME</c> or <c>sex:NAME</c>, with commas between, if those are not recognised either.
    /// </summary>
    public string? PopulationColumn { get; init; }

    /// <summary>A condition on the file's columns that picks the rows to use, such as one country.</summary>
    public string? PopulationWhere { get; init; }

    /// <summary>The sheets of a workbook, or objects of an R workspace, by name or number. If none: all sheets with a table.</summary>
    public IReadOnlyList<string> PopulationSheets { get; init; } = [];
}
