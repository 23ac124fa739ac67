using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>One long table, such as the file for one sex, with the role of each column settled.</summary>
internal sealed class LifeTablePart
{
    private const int OldestAge = 150;
    private const int LatestYear = 3000;

    public LifeTablePart(Table table, string? choice)
    {
        Table = table;
        InputException.RefuseIf(table.RowCount == 0, Code.NoRows, $"The life table {table.Source.Name} has no rows.");
        (Kind, Figures) = ChooseFigures(choice);
        IsOwnForm = table.Columns is [.., { Name: "age" }, { Name: "rate" }] && Figures.Name == "rate" && table.Columns.Count(IsYear) <= 1;
        var age = (IsOwnForm ? table.Columns[^2] : Named(LifeTableRole.Age, "AGE")) ?? throw new InputException(
            Code.LifeTableLayout,
            $"The life table {table.Source.Name} has no age column. Name one age. Its columns are: {ColumnNames}.");
        var year = Named(LifeTableRole.Year, "YEAR");
        var sex = Named(LifeTableRole.Sex, "SEX");
        Ages = Bands(age, "an age", OldestAge);
        Years = year is null ? null : Bands(year, "a calendar year", LatestYear);
        Candidates = [.. table.Columns
            .Where(column => column != Figures && column != age && column != year && (column == sex || CouldBeKey(column)))
            .Select(column => column == sex ? ByMeaning(column).Renamed(Sex.Key) : column)];
    }

    public Table Table { get; }

    /// <summary>Whether <see cref="Figures"/> holds rates, survival probabilities or death probabilities.</summary>
    public LifeTableRole Kind { get; }

    public Column Figures { get; }

    public Band[] Ages { get; }

    public Band[]? Years { get; }

    /// <summary>The columns that may be keys.</summary>
    public IReadOnlyList<Column> Candidates { get; }

    /// <summary>Whether the columns are keys, year, age, rate, as a population table lists itself.</summary>
    public bool IsOwnForm { get; }

    private string ColumnNames => Words.List(Table.Columns.Select(column => column.Name), 40);

    private static bool IsYear(Column column) => LifeTableColumns.RoleOf(column.Name) == LifeTableRole.Year;

    /// <summary>The column with the usual name, or else the first that has the role.</summary>
    private Column? Named(LifeTableRole role, string usual) => Table.Columns
        .Where(column => column != Figures && LifeTableColumns.RoleOf(column.Name) == role)
        .OrderBy(column => LifeTableColumns.Plain(column.Name) == usual ? 0 : column.Name.Length == 1 ? 2 : 1).FirstOrDefault();

    private (LifeTableRole, Column) ChooseFigures(string? choice)
    {
        if (choice is not null)
        {
            var (kind, name) = LifeTableColumns.ParseChoice(choice);
            return (kind, Numeric(Table[name]));
        }
        return ChooseByName();
    }

    /// <summary>Rates, else survival, else death probabilities. In actuarial tables M(x) is no rate, which its size shows.</summary>
    private (LifeTableRole, Column) ChooseByName()
    {
        var (kind, best) = Table.Columns.Select(column => (Kind: LifeTableColumns.RoleOf(column.Name), Column: column))
            .Where(pair => pair.Kind is LifeTableRole.Rate or LifeTableRole.Survival or LifeTableRole.Death)
            .OrderBy(pair => Mostly(pair.Column, value => value is > 1 or double.NaN)).ThenBy(pair => pair.Kind).FirstOrDefault();
        if (best is null)
        {
            throw new InputException(
                Code.LifeTableLayout, $"No column of {Table.Source.Name} is named like a death rate or probability (rate, mx, qx, prob). " +
                $"Give ⟦PopulationColumn⟧ rate:NAME, survival:NAME or death:NAME. Its columns are: {ColumnNames}.");
        }
        if (kind == LifeTableRole.Survival && Mostly(Numeric(best), value => value < 0.2))
        {
            throw new InputException(
                Code.LifeTableLayout,
                $"Column {Mention.Column(best.Name)} of {Table.Source.Name} is too small for survival probabilities. " +
                $"If it holds death probabilities, give ⟦PopulationColumn⟧ death:{best.Name}.");
        }
        return (kind, Numeric(best));
    }

    private static bool Mostly(Column column, Func<double, bool> test) => column.Values.Count(test) > column.Length / 2;

    private Column Numeric(Column column) => column.Kind == ColumnKind.Number
        ? column
        : throw new InputException(
            Code.LifeTableLayout, $"Column {Mention.Column(column.Name)} of the life table {Table.Source.Name} should hold numbers.");

    private bool CouldBeKey(Column column) =>
        LifeTableColumns.RoleOf(column.Name) == LifeTableRole.Unknown && !column.Values.All(double.IsNaN)
        && (IsOwnForm || column.Values.All(value => double.IsNaN(value) || double.IsInteger(value)));

    /// <summary>Where labels contradict the usual codes (1 for women, or 0 for men), the labels are the values.</summary>
    private static Column ByMeaning(Column sex) =>
        sex.Labels is not null
            && sex.Distinct().Any(code => Sex.Meaning(sex.Display(code)) is { } meaning && meaning != Sex.Meaning(sex.Format(code)))
            ? Column.FromText(sex.Name, sex.Values.Select(code => double.IsNaN(code) ? null : sex.Display(code)))
            : sex;

    private Band[] Bands(Column column, string what, int most)
    {
        Band?[] labels = [.. column.Texts.Select(Band.Parse)];
        var bands = new Band[column.Length];
        for (int row = 0; row < bands.Length; row++)
        {
            double value = column.Values[row];
            Band? band = double.IsNaN(value) ? null : column.Kind switch
            {
                ColumnKind.Text => labels[(int)value],
                ColumnKind.Date => Dates.IsValid(value) ? new(Dates.FromDays(value).Year) : null,
                _ when column.Labels?.GetValueOrDefault(value) is { } label && Band.Parse(label) is { } labelled => labelled,
                _ => double.IsInteger(value) ? new((int)value) : null,
            };
            bands[row] = band is { First: >= 0 } found && found.First <= most ? found : throw new InputException(
                Code.LifeTableLayout,
                $"{Table.Locate(row)}: {column.Name} is {column.Format(value)}, which is not {what} in whole years.");
        }
        return bands;
    }
}
