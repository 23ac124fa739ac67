using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>One function of age in a long table: a column, or the rows of one indicator where several are stacked.</summary>
/// <param name="Source">The table.</param>
/// <param name="Name">The column's name, or the indicator's.</param>
/// <param name="Meaning">What the figures are.</param>
/// <param name="Figures">Their column.</param>
/// <param name="Indicator">The column that names the indicators, if they are stacked.</param>
internal sealed record LifeTableSeries(LongTable Source, string Name, ColumnMeaning Meaning, Column Figures, Column? Indicator = null)
{
    /// <summary>More distinct texts than this are not names of life-table functions.</summary>
    private const int MostIndicators = 60;

    /// <summary>What to use of a table: one series, or deaths and person-years, or none if it has nothing that gives rates.</summary>
    public static List<LifeTableSeries> Choose(LongTable table, KeyColumns keys, ColumnChoice choice)
    {
        var all = All(table, [.. table.Table.Columns.Where(column => !keys.Contains(column))], choice);
        if (choice.Figures.Count > 0)
            return [.. choice.Figures.SelectMany(chosen => Named(all, chosen.Kind, chosen.Name))];

        if (Best(all.FindAll(series => series.Meaning.IsRateOrProbability)) is { } direct)
            return [direct];
        LifeTableSeries? BestOf(LifeTableRole role) => Best(all.FindAll(series => series.Meaning.Role == role && series.HoldsNumbers));
        LifeTableSeries?[] pair = [BestOf(LifeTableRole.DeathCount), BestOf(LifeTableRole.PersonYears)];
        List<LifeTableSeries> counts = [.. pair.OfType<LifeTableSeries>()];
        return counts.Count < 2 && BestOf(LifeTableRole.Survivors) is { } survivors ? [survivors] : counts;
    }

    /// <summary>The series' own rows, and its figures in them under its own name.</summary>
    public (Table Rows, Column Figures) Extract()
    {
        if (Indicator is null)
            return (Source.Table, Figures);
        double code = Array.IndexOf(Indicator.Texts, Name);
        var rows = LongTable.Rows(Source.Table, row => Indicator.Values[row] == code);
        return (rows, rows[Figures.Name]);
    }

    /// <summary>Also true of text that is numbers but for a slip, which is then pointed out.</summary>
    private bool HoldsNumbers => Figures.Kind == ColumnKind.Number || 2 * Figures.Texts.Count(StartsWithDigit) > Figures.Texts.Length;

    /// <summary>In actuarial tables M(x) is no rate, which its size shows.</summary>
    private bool IsOutOfRange =>
        Indicator is null && Meaning.IsRateOrProbability && LifeTableWords.MultipleIn($"{Name} {Figures.Label}") == 1
        && (!HoldsNumbers || Figures.Kind == ColumnKind.Number && Figures.Values.Count(value => !(value <= 1)) > Figures.Length / 2);

    /// <summary>A column with a usual name goes before one that is only described. Indicators are all equally sure.</summary>
    private int Doubt => Certainty.Exact - (Indicator is null ? Meaning.Certainty : Certainty.Phrase);

    private static bool StartsWithDigit(string text) => char.IsAsciiDigit(text[0]);

    private static List<LifeTableSeries> All(LongTable table, List<Column> columns, ColumnChoice choice)
    {
        List<LifeTableSeries> named = [.. columns.Select(column => new LifeTableSeries(table, column.Name, MeaningOf(column), column))];
        var values = columns.Find(column => column.Name == table.BareColumn)
            ?? named.Where(series => series.Meaning.Role == LifeTableRole.Value).MinBy(series => series.Figures.Kind)?.Figures
            ?? columns.Find(column => choice.NamesFigures(column.Name));
        if (values is null)
            return named;

        var others = named.FindAll(series => series.Figures != values);
        bool hasOwnFigures = others.Exists(series => series.Meaning.IsRateOrProbability && series.HoldsNumbers);
        if (!hasOwnFigures && IndicatorAmong(columns) is { } indicator)
        {
            LifeTableSeries Stacked(string name) => new(table, name, LifeTableWords.MeaningOf(name), values, indicator);
            return [.. indicator.Distinct().Select(indicator.Format).Select(Stacked), .. others];
        }
        return [.. others, new(table, values.Name, new(CaptionedRole(table, values), Certainty.None), values)];
    }

    /// <summary>Titles often speak of a population or of deaths in passing. Figures that all stay below 1 are not counts.</summary>
    private static LifeTableRole CaptionedRole(LongTable table, Column values)
    {
        var meanings = table.Captions.Select(LifeTableWords.MeaningOf).Where(meaning => meaning.IsFunction);
        var best = meanings.OrderBy(meaning => !meaning.IsRateOrProbability).FirstOrDefault();
        return best.IsRateOrProbability || values.Scan.Present.Max > 1 ? best.Role : LifeTableRole.Unknown;
    }

    /// <summary>By its name, or else by its variable label.</summary>
    private static ColumnMeaning MeaningOf(Column column)
    {
        var meaning = LifeTableWords.MeaningOf(column.Name);
        if (meaning.Role != LifeTableRole.Unknown || column.Label is null)
            return meaning;
        var labelled = LifeTableWords.MeaningOf(column.Label);
        return labelled.IsFunction ? labelled with { Certainty = Certainty.Phrase } : meaning;
    }

    /// <summary>The column of text that names the most life-table functions, if at least half of its values do.</summary>
    private static Column? IndicatorAmong(List<Column> columns)
    {
        static int Functions(Column column) =>
            column.Texts.Count(text => !LifeTableWords.IsUnit(text) && LifeTableWords.MeaningOf(text).IsFunction);

        return columns.Where(column => column.Texts.Length is > 0 and <= MostIndicators && 2 * Functions(column) >= column.Texts.Length)
            .MaxBy(Functions);
    }

    private static IEnumerable<LifeTableSeries> Named(List<LifeTableSeries> all, LifeTableRole kind, string name)
    {
        bool IsNamed(string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);
        bool IsItsColumn(LifeTableSeries series)
        {
            string column = series.Source.NameOfHeading.GetValueOrDefault(name, name);
            string? wanted = column == ColumnChoice.Bare ? series.Source.BareColumn : column;
            return series.Figures.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase);
        }

        // An indicator may be named by its first word, such as nqx. If its column is named instead, its own kind must fit.
        var found = all.FindAll(series => series.Name == name);
        if (found.Count == 0)
            found = all.FindAll(series => IsNamed(series.Name) || IsNamed(series.Name.Split(' ', ':')[0]));
        if (found.Count == 0)
            found = all.FindAll(IsItsColumn);
        return found.Where(series => found.Count == 1 || series.Meaning.Role == kind).Take(1)
            .Select(series => series with { Meaning = new(kind, Certainty.Exact) });
    }

    /// <summary>Of two with usual names the first is taken. Of two that are only described alike, the user must choose.</summary>
    private static LifeTableSeries? Best(List<LifeTableSeries> candidates)
    {
        var ranked = candidates.GroupBy(series => (series.IsOutOfRange, series.Doubt, series.Meaning.Role)).OrderBy(rank => rank.Key);
        LifeTableSeries[] best = [.. ranked.FirstOrDefault() ?? Enumerable.Empty<LifeTableSeries>()];
        if (best is [var first, var second, ..] && (first.Indicator is not null || first.Meaning.Certainty < Certainty.Exact))
        {
            throw new InputException(Code.LifeTableLayout,
                $"{first.Source.Table.Source.Name} has both '{first.Name}' and '{second.Name}'. {ColumnChoice.Advice}");
        }
        return best.FirstOrDefault();
    }
}
