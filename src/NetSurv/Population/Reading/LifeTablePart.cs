using System.Globalization;
using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>One series of figures, such as the death probabilities of one sex, with the age, year and possible keys of each row.</summary>
internal sealed record LifeTablePart
{
    private const int LatestYear = 3000;

    public LifeTablePart(LifeTableSeries series, ColumnChoice choice, bool hasOwnScale, List<Note> notes)
    {
        var (rows, figures) = series.Extract();
        var ages = Keys(rows, choice).Age;
        Table = (series.Source with { Table = rows }).WithoutSummaries(ages, notes).Table;
        InputException.RefuseIf(Table.RowCount == 0, Code.NoRows, $"The life table {Table.Source.Name} has no rows for single ages.");
        figures = Table[figures.Name];
        Sheet = series.Source.Sheet;
        Kind = series.Meaning.Role;
        Figures = Numeric(figures).Renamed(series.Name);
        if (!hasOwnScale)
            Figures = PerPerson(Figures, series, notes);
        if (choice.Figures.Count == 0)
            RefuseSmallSurvival();

        var keys = Keys(Table, choice);
        IsOwnForm = HasOwnForm(Table) && figures.Name == "rate" && !series.Source.IsSelection;
        Ages = Bands(keys.Age!, "an age", Band.OldestAge);
        Years = keys.Year is null ? null : Periods(keys.Year, keys.LastYear);
        bool IsCandidate(Column column) =>
            column == keys.Sex ? !IsAllBothSexes(column) : !keys.Contains(column) && column != figures && CouldBeKey(column);
        Column AsKey(Column column) => column == keys.Sex ? ByMeaning(column).Renamed(Sex.Key) : column;
        Candidates = [.. Table.Columns.Where(IsCandidate).Select(AsKey)];
    }

    public Table Table { get; }

    /// <summary>Its sheet, in a workbook.</summary>
    public string? Sheet { get; }

    /// <summary>What <see cref="Figures"/> holds.</summary>
    public LifeTableRole Kind { get; init; }

    public Column Figures { get; init; }

    public Band[] Ages { get; }

    public Band[]? Years { get; }

    /// <summary>The columns that may be keys.</summary>
    public IReadOnlyList<Column> Candidates { get; init; }

    /// <summary>Whether the columns are keys, year, age, rate, as a population table lists itself.</summary>
    public bool IsOwnForm { get; }

    public Column? Candidate(string name) =>
        Candidates.FirstOrDefault(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static bool HasOwnForm(Table table) => table.Columns is [.., { Name: "age" }, { Name: "rate" }]
        && table.Columns.Count(column => LifeTableWords.MeaningOf(column.Name).Role == LifeTableRole.Year) <= 1;

    private static KeyColumns Keys(Table table, ColumnChoice choice)
    {
        foreach (string name in new[] { LifeTableRole.Age, LifeTableRole.Year, LifeTableRole.Sex }.Select(choice.NameOf).OfType<string>())
            _ = table[name];
        var keys = KeyColumns.Find(table.Columns, choice);
        return keys.Age is not null ? keys : throw new InputException(
            Code.LifeTableLayout, $"The life table {table.Source.Name} has no age column. {ColumnChoice.Advice}");
    }

    private Column Numeric(Column column)
    {
        if (column.Kind == ColumnKind.Number)
            return column;
        double[] numbers = Array.ConvertAll(
            column.Texts, text => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.NaN);
        int stray = Array.FindIndex(
            column.Values, code => !double.IsNaN(code) && (column.Kind == ColumnKind.Date || double.IsNaN(numbers[(int)code])));
        if (stray >= 0)
        {
            throw new InputException(Code.InvalidValue, $"{Table.Locate(stray)}: column {Mention.Column(column.Name)} holds numbers, " +
                $"but has '{column.Format(column.Values[stray])}'. Correct it.");
        }
        return Column.FromNumbers(column.Name, column.Values.Select(code => double.IsNaN(code) ? code : numbers[(int)code]))
            .WithLabel(column.Label);
    }

    /// <summary>Figures above 1 are divided by the multiple that their heading or title gives, as in "per 1,000".</summary>
    private static Column PerPerson(Column figures, LifeTableSeries series, List<Note> notes)
    {
        if (!series.Meaning.IsRateOrProbability || !Array.Exists(figures.Values, value => value > 1))
            return figures;
        string[] descriptions = [figures.Name, figures.Label ?? "", .. series.Source.Captions];
        int multiple = descriptions.Select(LifeTableWords.MultipleIn).FirstOrDefault(found => found > 1, 1);

        // A rate passes 1 at the oldest ages, and a title's "per 100,000" may be about another column.
        bool fits = figures.Values.Where(value => !double.IsNaN(value)).Average() > 1;
        if (multiple == 1 || !fits)
            return figures;
        notes.Add(Note.Of(Code.LifeTableReading, $"The life table's figures are per {Words.Count(multiple)}, as its headings say."));
        return figures.WithValues(Array.ConvertAll(figures.Values, value => value / multiple));
    }

    private void RefuseSmallSurvival() => InputException.RefuseIf(
        Kind == LifeTableRole.Survival && Figures.Values.Count(value => value < 0.2) > Figures.Length / 2,
        Code.LifeTableLayout,
        $"Column {Mention.Column(Figures.Name)} of {Table.Source.Name} is too small for survival probabilities. " +
        $"If it holds death probabilities, give ⟦PopulationColumn='death:{Figures.Name}'⟧.");

    private bool CouldBeKey(Column column)
    {
        var meaning = LifeTableWords.MeaningOf(column.Name);
        bool hasOtherRole = meaning.Certainty >= Certainty.Symbol && meaning.Role != LifeTableRole.Remark;
        return column.Name.Length > 0 && !hasOtherRole && !column.Values.All(double.IsNaN)
            && (IsOwnForm || column.Values.All(value => double.IsNaN(value) || double.IsInteger(value)));
    }

    private static bool IsAllBothSexes(Column sex) =>
        sex.Distinct(1) is [var only] && (Sex.MeansBoth(sex.Display(only)) || sex.Format(only) == "T");

    /// <summary>Where labels contradict the usual codes (1 for women, or 0 for men), the labels are the values.</summary>
    private static Column ByMeaning(Column sex)
    {
        bool Misleads(double code) => Sex.Meaning(sex.Display(code)) is { } meaning && meaning != Sex.Meaning(sex.Format(code));
        return sex.Labels is not null && sex.Distinct().Any(Misleads)
            ? Column.FromText(sex.Name, sex.Values.Select(code => double.IsNaN(code) ? null : sex.Display(code)))
            : sex;
    }

    private Band[] Periods(Column firstYear, Column? lastYear)
    {
        var periods = Bands(firstYear, "a calendar year", LatestYear);
        if (lastYear is null)
            return periods;
        var ends = Bands(lastYear, "a calendar year", LatestYear);
        return [.. periods.Zip(ends, (start, end) => end.First > start.First ? new Band(start.First, end.First) : start)];
    }

    private Band[] Bands(Column column, string what, int most)
    {
        double[] values = column.Distinct();
        var levels = new Levels(values);
        Band?[] bandOfLevel = Array.ConvertAll(values, value => KeyColumns.BandOf(column, value));
        var bands = new Band[column.Length];
        for (int row = 0; row < bands.Length; row++)
        {
            double value = column.Values[row];
            var band = double.IsNaN(value) ? null : bandOfLevel[levels.IndexOf(value)];
            bands[row] = band is { First: >= 0 } found && found.First <= most ? found : throw new InputException(
                Code.LifeTableLayout,
                $"{Table.Locate(row)}: {column.Name} is {column.Format(value)}, which is not {what} in whole years." +
                (double.IsInteger(value - 0.5) ? " If it is the midpoint of a band, give the start of each band instead." : ""));
        }
        return bands;
    }
}
