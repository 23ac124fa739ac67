using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>A life table's columns for age, year and sex, where it has them.</summary>
internal sealed record KeyColumns(Column? Age, Column? Year, Column? LastYear, Column? Sex)
{
    /// <summary>No table has more ages or periods than this, so a column's first values are enough to go by.</summary>
    private const int MostValues = 600;

    /// <summary>
    /// Each is the column that the user named; or one with a usual name; or one whose name suggests it and whose values fit.
    /// Failing those, values alone tell in a column of labels, such as "1-4 years", and in one without a name.
    /// </summary>
    public static KeyColumns Find(IReadOnlyList<Column> columns, ColumnChoice choice)
    {
        List<Column> free = [.. columns.Where(column => !choice.NamesFigures(column.Name))];
        var roles = free.ToDictionary(column => column, column => LifeTableWords.MeaningOf(column.Name));
        Column? Take(LifeTableRole role, string usualName, Func<Column, bool> fits)
        {
            var vague = free.Where(column => roles[column].Certainty < Certainty.Symbol && fits(column));
            var found = choice.NameOf(role) is { } name
                ? free.Find(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                : free.Where(column => roles[column].Role == role).OrderBy(column => Unusualness(column, usualName)).FirstOrDefault()
                    ?? vague.FirstOrDefault(column => LifeTableWords.Suggests(column.Name, role))
                    ?? vague.FirstOrDefault(column => column.Kind == ColumnKind.Text || column.Name.Length == 0);
            free.RemoveAll(column => column == found);
            return found;
        }

        var sex = Take(LifeTableRole.Sex, "SEX", HoldsSexes);
        var year = Take(LifeTableRole.Year, "YEAR", HoldsYears);
        var age = Take(LifeTableRole.Age, "AGE", HoldsAges);
        return new(age, year, year is null ? null : free.Find(column => roles[column].Role == LifeTableRole.LastYear), sex);
    }

    public bool Contains(Column column) => column == Age || column == Year || column == LastYear || column == Sex;

    /// <summary>The band that a stored value stands for. A date stands for its year, and a label outranks its code.</summary>
    public static Band? BandOf(Column column, double value) => column.Kind switch
    {
        ColumnKind.Text => Band.Parse(column.Texts[(int)value]),
        ColumnKind.Date => Dates.IsValid(value) ? new(Dates.FromDays(value).Year) : null,
        _ when column.Labels?.GetValueOrDefault(value) is { } label && Band.Parse(label) is { } labelled => labelled,
        _ => double.IsInteger(value) ? new((int)value) : null,
    };

    private static int Unusualness(Column column, string usualName) =>
        PlainText.Squeeze(column.Name) == usualName ? 0 : column.Name.Length == 1 ? 2 : 1;

    private static bool HoldsSexes(Column column)
    {
        string[] sexes = [.. column.Texts.Take(MostValues).Where(text => !Population.Sex.MeansBoth(text) && text != "T")];
        bool isTelling = sexes.Length > 1 || sexes is [{ Length: > 1 }];
        return isTelling && sexes.All(text => !char.IsAsciiDigit(text[0]) && Population.Sex.Meaning(text) is not null);
    }

    private static bool HoldsYears(Column column)
    {
        double[] values = column.Distinct(MostValues);
        return values.Length > 0 && values.All(value => BandOf(column, value) is { IsYear: true });
    }

    private static bool HoldsAges(Column column)
    {
        double[] values = column.Distinct(MostValues);
        int ages = values.Count(value => BandOf(column, value) is { IsAge: true });
        return ages >= 2 && ages >= 0.75 * values.Length;
    }
}
