using System.Globalization;
using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>
/// Brings one table into long form, by two rules. A heading that names a sex, a year or an age, or stands under one that does,
/// gives its column that key. A sex or year that no column gives comes from subtitles, titles, or the name of the sheet or file.
/// </summary>
internal sealed class LifeTableLayout
{
    private readonly HeadedTable table;
    private readonly ColumnChoice choice;
    private readonly List<(Heading Heading, Column Column)> headed;
    private readonly KeyColumns keys;

    public LifeTableLayout(HeadedTable table, ColumnChoice choice)
    {
        this.table = table;
        this.choice = choice;
        var rows = new HeadingRows(table.Headings, table.Columns.Count);
        Column[] columns = [.. table.Columns.Select((column, c) => Named(column, rows, c))];
        FillDownStubs(columns);
        var used = columns.Where(IsUsed).ToHashSet();
        keys = KeyColumns.Find([.. columns.Where(used.Contains)], choice);
        bool IsKept(Column column) => keys.Contains(column) || (used.Contains(column) && IsNamed(column));
        headed = [.. rows.Parse(keys).Zip(columns).Where(pair => IsKept(pair.Second))];
    }

    /// <summary>Whether it has rows and ages, unlike a workbook's sheets of notes.</summary>
    public bool HasAges =>
        table.RowCount > 0 && headed.Count > 1 && (keys.Age is not null || headed.Count(pair => pair.Heading.Age is not null) > 2);

    public List<LongTable> LongTables(bool isOneOfSeveral)
    {
        var captions = new Captions(table, isOneOfSeveral);
        if (HasAges)
            captions.RefuseCohortTable();
        var wide = headed.FindAll(pair => !pair.Heading.IsPlain && !keys.Contains(pair.Column));
        if (wide.Count == 0 || headed.Exists(IsWantedAsItStands))
            return [Long([.. headed.Select(pair => pair.Column)], new(""), captions)];

        Column[] shared = [.. headed.Except(wide).Select(pair => pair.Column)];
        var nameOfHeading = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (heading, column) in wide)
            nameOfHeading[column.Name] = heading.IsBare ? ColumnChoice.Bare : heading.Stem;
        List<LongTable> tables = [];
        foreach (var group in wide.GroupBy(pair => pair.Heading with { Stem = "" }))
        {
            Column[] own = [.. group.Select(pair => pair.Heading.IsBare ? pair.Column : pair.Column.Renamed(pair.Heading.Stem))];
            string[] bare = [.. group.Where(pair => pair.Heading.IsBare).Select(pair => pair.Column.Name)];
            InputException.RefuseIf(bare.Length > 1 && HasAges, Code.LifeTableLayout,
                $"{table.Source.Name} has two columns {bare.FirstOrDefault()}. Add what tells them apart to each, as in qx_male_2010.");

            // Tables that stand side by side may each have their own ages.
            var others = shared.Where(column => !keys.Contains(column) || !own.Any(mine => HaveSameKey(mine, column)));
            var longTable = Long([.. others, .. own], group.Key, captions);
            tables.Add(longTable with { BareColumn = bare.FirstOrDefault(), NameOfHeading = nameOfHeading });
        }
        return tables;
    }

    private static Column Named(Column column, HeadingRows rows, int position)
    {
        string fullText = rows.FullText(position);
        return column.Renamed(rows.Names[position]).WithLabel(fullText == rows.Names[position] ? column.Label : fullText);
    }

    /// <summary>Flags such as "e" have a column beside each figure, with no heading but the figure's unit.</summary>
    private bool IsUsed(Column column)
    {
        bool isEmpty = table.RowCount > 0 && column.Scan.Present.Count == 0;
        bool isFlags = column.Kind == ColumnKind.Text && LifeTableWords.IsUnit(column.Name) && column.Texts.All(text => text.Length <= 3)
            && !column.Texts.Any(text => char.IsAsciiDigit(text[0]) || Sex.Meaning(text) is not null);
        return !isEmpty && !isFlags;
    }

    /// <summary>Text without a heading is kept, since it may name a region or an indicator. Numbers without one are row numbers.</summary>
    private static bool IsNamed(Column column) => column.Name.Length > 0 || column.Kind == ColumnKind.Text;

    /// <summary>Left of the ages, a sex or a year may be written only in the first of its rows.</summary>
    private void FillDownStubs(Column[] columns)
    {
        if (!columns.Any(IsStub))
            return;
        int age = Array.IndexOf(columns, KeyColumns.Find(columns, choice).Age);
        for (int c = 0; c < age; c++)
        {
            if (!IsStub(columns[c]))
                continue;
            double[] values = [.. columns[c].Values];
            for (int row = 1; row < values.Length; row++)
                values[row] = double.IsNaN(values[row]) ? values[row - 1] : values[row];
            columns[c] = columns[c].WithValues(values);
        }
    }

    private static bool IsStub(Column column) => column.Values is [not double.NaN, ..] && 2 * column.Scan.Present.Count < column.Length;

    /// <summary>A column of rates without a sex or year in its heading shows that the table is long already.</summary>
    private bool IsWantedAsItStands((Heading Heading, Column Column) pair) => choice.Figures.Count > 0
        ? choice.NamesFigures(pair.Column.Name) && (pair.Heading.IsPlain || pair.Heading == new Heading("", Sex.Both))
        : pair.Heading.IsPlain && LifeTableWords.MeaningOf(pair.Column.Name) is { IsRateOrProbability: true, Certainty: Certainty.Exact };

    private static bool HaveSameKey(Column own, Column key) => own.Name == key.Name
        || (LifeTableWords.MeaningOf(own.Name).Role, LifeTableWords.MeaningOf(key.Name).Role) is (LifeTableRole.Age, LifeTableRole.Age);

    private LongTable Long(List<Column> columns, Heading group, Captions captions)
    {
        string? twice = columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1 && IsFigures(name.Key)).Key;
        InputException.RefuseIf(twice is not null && HasAges, Code.LifeTableLayout,
            $"{table.Source.Name} has two columns {twice}. Add the sex or year to each name, as in {twice}_male.");

        string? sex = keys.Sex is null ? group.Sex ?? captions.Sex() : null;
        var sexes = keys.Sex is null && group.Sex is null ? Subtitled(Sex.Key, text => Captions.SexIn(text, false), sex) : null;
        string? year = keys.Year is null ? group.Year ?? captions.Year() : null;
        var years = keys.Year is null && group.Year is null ? Subtitled("year", Captions.YearIn, year) : null;
        Column?[] all =
        [
            Constant("age", group.Age),
            .. columns,
            years ?? Constant("year", year),
            sexes ?? Constant(Sex.Key, sex == Sex.Both ? null : sex),
            Subtitled("subtitle", text => (Captions.SexIn(text, false) ?? Captions.YearIn(text)) is null ? text : null, null),
        ];
        var named = all.OfType<Column>().Select((column, c) => column.Name.Length > 0 ? column : column.Renamed(NameFor(column, c)));
        var source = table.Source with { ColumnNames = [], Notes = [.. table.Job.Notes()] };
        return new(new([.. named.DistinctBy(column => column.Name)], table.RowCount, source))
        {
            File = table.Job.File.Name,
            Sheet = table.Sheet,
            Captions = captions.All,
            IsBothSexes = sex == Sex.Both && sexes is null,
        };
    }

    private bool IsFigures(string name) =>
        choice.Figures.Count > 0 ? choice.NamesFigures(name) : LifeTableWords.MeaningOf(name).IsRateOrProbability;

    private string NameFor(Column unnamed, int position) =>
        unnamed == keys.Age ? "age" : unnamed == keys.Year ? "year" : unnamed == keys.Sex ? Sex.Key : $"column{position + 1}";

    private Column? Constant(string name, string? text) => text is null ? null : TextOrNumbers(name, [text], new double[table.RowCount]);

    /// <summary>A column in which each subtitle holds until the next of its kind. Null if there is none for the first row.</summary>
    private Column? Subtitled(string name, Func<string, string?> read, string? atFirst)
    {
        var changes = table.Subtitles.Select(line => (line.Row, Text: read(line.Text))).Where(line => line.Text is not null).ToList();
        if (changes.Count == 0 || (changes[0].Row > 0 && atFirst is null))
            return null;
        if (changes[0].Row > 0)
            changes.Insert(0, (0, atFirst));
        var texts = new Numbering<string>();
        var codes = new double[table.RowCount];
        for (int i = 0; i < changes.Count; i++)
        {
            int end = i + 1 < changes.Count ? changes[i + 1].Row : codes.Length;
            codes.AsSpan(changes[i].Row..end).Fill(texts.NumberOf(changes[i].Text!));
        }
        return TextOrNumbers(name, texts.Values, codes);
    }

    /// <summary>Single years and ages are numbers, so that a condition can compare them.</summary>
    private static Column TextOrNumbers(string name, IReadOnlyList<string> texts, double[] codes)
    {
        static double Whole(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : double.NaN;
        double[] numbers = [.. texts.Select(Whole)];
        return numbers.Any(double.IsNaN)
            ? Column.FromCodes(name, codes, texts)
            : new(name, ColumnKind.Number, Array.ConvertAll(codes, code => numbers[(int)code]));
    }
}
