using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>
/// Brings one sheet of a life table into long form, by two rules. A heading that names a sex, a year or an age, or stands under
/// one that does, gives its column that key. A sex or year that no column gives comes from the sheet's name, title or file name.
/// </summary>
/// <param name="sheet">The sheet.</param>
/// <param name="choice">The user's KIND:NAME, if any.</param>
/// <param name="isOneOfSeveral">Whether other sheets or files belong to the same table.</param>
internal sealed class LifeTableLayout(Sheet sheet, string? choice, bool isOneOfSeveral)
{
    private readonly string title = string.Join(' ', sheet.Titles.SelectMany(row => row));
    private readonly string fileName = Path.GetFileNameWithoutExtension(sheet.Job.File.Name);
    private readonly Column[] columns = [.. sheet.Columns.Where(column => column.Name.Length > 0)];
    private readonly (LifeTableRole Kind, string Name)? chosen = choice is null ? null : LifeTableColumns.ParseChoice(choice);

    /// <summary>Whether it has rows and ages, unlike a workbook's sheets of notes.</summary>
    public bool HasAges => sheet.RowCount > 0 && columns.Length > 1
        && (Has(columns, LifeTableRole.Age) || columns.Count(column => Heading.Parse(column.Name).Age is not null) > 2);

    /// <summary>Whether a column of this name must hold numbers.</summary>
    public static bool HoldsFigures(string name, string? choice) =>
        IsFigure(name) || (Heading.Parse(name) is { IsPlain: false } heading && (heading.Stem is "" || IsFigure(heading.Stem)))
        || (choice is not null && LifeTableColumns.ParseChoice(choice).Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public IEnumerable<LifeTablePart> Parts()
    {
        string plain = LifeTableColumns.Plain(title + fileName);
        if (title.Contains("(cohort", StringComparison.OrdinalIgnoreCase) || plain.Contains("COHLIFETABLE", StringComparison.Ordinal)
            || plain.Contains("COHORTLIFETABLE", StringComparison.Ordinal))
        {
            throw new InputException(
                Code.LifeTableLayout, $"{sheet.Source.Name} is a cohort life table, whose years are years of birth. Use the period table.");
        }

        var headed = Headings().Zip(sheet.Columns, (heading, column) => (Heading: heading, Column: column))
            .Where(pair => pair.Column.Name.Length > 0).ToList();
        if (headed.Exists(pair => pair.Heading.IsPlain && IsWanted(pair.Column.Name)) || !headed.Exists(pair => IsWideFigure(pair.Heading)))
            return [Part(columns, new("", null, null, null), choice)];

        Column[] shared = [.. headed.Where(pair => pair.Heading.IsPlain).Select(pair => pair.Column)];
        var ages = columns.Where(column => LifeTableColumns.RoleOf(column.Name) == LifeTableRole.Age).Take(1);
        var groups = headed.Where(pair => !pair.Heading.IsPlain).GroupBy(pair => pair.Heading with { Stem = "" })
            .Where(group => group.Any(pair => IsWideFigure(pair.Heading))).ToList();
        if (groups.Exists(group => group.Key.Sex != Heading.Total))
            groups.RemoveAll(group => group.Key.Sex == Heading.Total);
        return groups.Select(group =>
        {
            Column[] own = [.. group.Select(pair => pair.Heading.Stem is "" ? pair.Column : pair.Column.Renamed(pair.Heading.Stem))];
            var (heading, figure) = group.First(pair => IsWideFigure(pair.Heading));
            string? groupChoice = heading.Stem is ""
                ? $"{KindOfBareFigures()}:{figure.Name}"
                : chosen is null ? null : $"{chosen.Value.Kind}:{heading.Stem}";
            return Part([.. own, .. shared, .. Has([.. own, .. shared], LifeTableRole.Age) ? [] : ages], group.Key, groupChoice);
        });
    }

    private static bool IsFigure(string name) =>
        LifeTableColumns.RoleOf(name) is LifeTableRole.Rate or LifeTableRole.Survival or LifeTableRole.Death;

    private static bool Has(IEnumerable<Column> columns, LifeTableRole role) =>
        columns.Any(column => LifeTableColumns.RoleOf(column.Name) == role);

    private bool IsWanted(string name) =>
        chosen is null ? IsFigure(name) : name.Equals(chosen.Value.Name, StringComparison.OrdinalIgnoreCase);

    private bool IsWideFigure(Heading heading) => !heading.IsPlain && (chosen is null
        ? heading.Stem is "" || IsFigure(heading.Stem)
        : heading.Stem.Equals(chosen.Value.Name is "*" ? "" : Heading.Parse(chosen.Value.Name).Stem, StringComparison.OrdinalIgnoreCase));

    /// <summary>Each column's heading. In a row above with several sexes or years, each holds until the next.</summary>
    private Heading[] Headings()
    {
        // Beside a column for a key, a heading does not give that key: dep1 is not age 1.
        Heading Parse(string name) => Heading.Parse(name) is var heading
            && (heading.Age is not null && Has(columns, LifeTableRole.Age) || heading.Sex is not null && Has(columns, LifeTableRole.Sex)
                || heading.Year is not null && Has(columns, LifeTableRole.Year))
            ? new(name, null, null, null)
            : heading;

        Heading[] headings = [.. sheet.Columns.Select(column => Parse(column.Name))];
        foreach (string[] row in sheet.Titles.Reverse())
        {
            Heading[] above = [.. row.Select(Parse)];
            if (above.Where(heading => heading is { IsPlain: false, Stem: "" }).Distinct().Count() < 2)
                continue;
            Heading? current = null;
            for (int c = 0; c < headings.Length; c++)
            {
                current = c < row.Length && row[c].Length > 0 ? above[c] : current;
                headings[c] = current is null ? headings[c] : headings[c].Under(current);
            }
        }
        return headings;
    }

    private LifeTableRole KindOfBareFigures() => chosen?.Kind ?? new[] { title, sheet.Tab ?? "", fileName }.Select(Heading.KindIn)
        .Cast<LifeTableRole?>().FirstOrDefault(kind => kind != LifeTableRole.Unknown) ?? throw new InputException(
            Code.LifeTableLayout,
            $"{sheet.Source.Name} does not say whether its figures are death rates or probabilities. " +
            "Give ⟦PopulationColumn⟧ 'rate:*', 'survival:*' or 'death:*'.");

    private LifeTablePart Part(Column[] own, Heading keys, string? partChoice)
    {
        string[] labels = [sheet.Tab ?? "", title, fileName];
        string? sex = keys.Sex is Heading.Total || Has(own, LifeTableRole.Sex) ? null
            : keys.Sex ?? labels.Select(label => Heading.SexIn(label, lettersCount: isOneOfSeveral && label != title))
                .FirstOrDefault(found => found is not null);
        string? year = keys.Year ?? (!isOneOfSeveral || Has(own, LifeTableRole.Year)
            ? null
            : labels.Select(Heading.YearIn).FirstOrDefault(found => found is not null));
        Column[] Constant(string name, string? value) =>
            value is null ? [] : [new(name, ColumnKind.Text, new double[sheet.RowCount], [value])];

        if (own.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1 && IsWanted(name.Key)).Key is { } twice)
            throw new InputException(
                Code.LifeTableLayout,
                $"{sheet.Source.Name} has two columns {twice}. Add the sex or year to each name, as in {twice}_male.");
        Column[] all = [.. Constant("age", keys.Age), .. own, .. Constant("year", year), .. Constant(Sex.Key, sex)];
        var source = sheet.Source with { ColumnNames = [], Notes = [.. sheet.Job.Notes()] };
        return new(new([.. all.DistinctBy(column => column.Name)], sheet.RowCount, source), partChoice);
    }
}
