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

    /// <summary>
    /// Multiplies the table's rates into deaths per person-year: 365.25 for rates per day, 1e-5 for rates per 100,000. It takes the place
    /// of any multiple that the headings give. A scale of 1 keeps a table whose life expectancy is not plausible.
    /// </summary>
    public double? PopulationScale { get; init; }

    /// <summary>A condition on the file's columns that picks the rows to use, such as one country.</summary>
    public string? PopulationWhere { get; init; }

    /// <summary>The sheets of a workbook, or objects of an R workspace, by name or number. If none: all sheets with a table.</summary>
    public IReadOnlyList<string> PopulationSheets { get; init; } = [];
}
