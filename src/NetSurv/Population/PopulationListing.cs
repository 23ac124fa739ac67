using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Results;

namespace NetSurv.Population;

/// <summary>Rows of a population table, to check what was understood of it.</summary>
public sealed class PopulationListing
{
    private const int MostOwnNotes = 5;

    private readonly PopulationTable population;
    private readonly List<Note> notes;

    /// <summary>Lists the table, or a part of it.</summary>
    /// <param name="population">The table.</param>
    /// <param name="at">Patterns such as <c>sex=female,year=2000,age=72</c>. An age or year picks the row that holds for it.</param>
    /// <param name="where">A condition on the keys, year, age and rate.</param>
    public PopulationListing(PopulationTable population, IReadOnlyList<string>? at = null, string? where = null)
    {
        this.population = population;
        notes = [.. population.Notes];
        var rows = population.ToTable();
        if (at is { Count: > 0 })
            rows = rows.Take([.. at.SelectMany(RowsAt)]);
        if (where is not null)
        {
            var filter = new RowFilter(rows);
            filter.KeepWhere(Expression.Parse(where, "⟦Where⟧"));
            rows = filter.Kept() is { } kept ? rows.Take(kept) : rows;
        }
        InputException.RefuseIf(
            rows.RowCount == 0, Code.NoRows, $"No row of the life table {population.Name} is selected. It has {Coverage}.");
        Rows = rows;
    }

    /// <summary>The chosen rows, with columns for the keys, year, age and rate.</summary>
    public Table Rows { get; }

    private string Coverage => PopulationTable.Coverage(population.Keys, population.Strata);

    /// <summary>The table's coverage and the rows, ready for a writer.</summary>
    public ResultDocument ToDocument()
    {
        var table = new ResultTable(
            [.. Rows.Columns.Select(column => new ResultColumn(column.Name) { Format = column.Name == "rate" ? "0.00000000" : null })],
            Enumerable.Range(0, Rows.RowCount).Select(row => Rows.Columns.Select(column => column[row]).ToArray()));
        var strata = population.Strata;
        ResultField[] coverage =
        [
            new("keys", population.Keys.Select((key, k) => new ResultField(key, new KeyMatch(population, k).Values)).ToArray()),
            new("firstAge", strata.Min(stratum => stratum.Ages[0])),
            new("lastAge", strata.Max(stratum => stratum.Ages[^1])),
            new("firstYear", population.HasYears ? strata.Min(stratum => stratum.FirstYear) : null),
            new("lastYear", population.HasYears ? strata.Max(stratum => stratum.LastYear) : null),
        ];
        return new(table) { Fields = [new("coverage", coverage)], Text = [$"Deaths per person-year by {Coverage}", table], Notes = notes };
    }

    /// <summary>Positions in the long form.</summary>
    private List<int> RowsAt(string pattern)
    {
        var given = Assignments(pattern);
        string?[] keys = [.. population.Keys.Select((key, k) => given.TryGetValue(key, out string? value) ? KeyValue(k, value) : null)];
        double[]? years = Numbers(given.GetValueOrDefault("year"));
        double[]? ages = Numbers(given.GetValueOrDefault("age"));

        List<int> rows = [];
        int first = 0;
        foreach (var stratum in population.Strata)
        {
            if (keys.Zip(stratum.Values, (wanted, own) => wanted is null || wanted == own).All(matches => matches))
            {
                int[] ageBands = Holding(stratum.Ages, ages, "age");
                foreach (int y in population.HasYears ? Holding(stratum.Years, years, "year") : [0])
                    rows.AddRange(ageBands.Select(a => first + y * stratum.Ages.Length + a));
            }
            first += stratum.Rates.Length;
        }
        return rows;
    }

    /// <summary>The pattern's values, under the table's own names for its keys, year and age.</summary>
    private Dictionary<string, string> Assignments(string pattern)
    {
        string[] names = population.HasYears ? [.. population.Keys, "year", "age"] : [.. population.Keys, "age"];
        Dictionary<string, string> given = [];
        foreach (string part in Syntax.Split(pattern, ','))
        {
            var (name, value) = Syntax.Assignment(part, "⟦At⟧", "sex=female,year=2000,age=70");
            string key = Array.Find(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase) || "_" + known == name)
                ?? throw new InputException(Code.UnknownColumn,
                    $"⟦At⟧: the life table has no key {name}.{Words.Suggestion(name, names)} Its keys are: {Words.List(names)}.");
            InputException.RefuseIf(!given.TryAdd(key, Syntax.Unquote(value)), Code.DuplicateName,
                $"⟦At⟧ '{pattern}' gives {name} twice. Repeat ⟦At⟧ for another pattern.");
        }
        return given;
    }

    private static double[]? Numbers(string? text) =>
        text is null ? null : Dates.TryParseIso(text, out double days) ? [Dates.DecimalYear(days)] : [.. NumberList.Parse(text, "⟦At⟧")];

    private string KeyValue(int key, string value)
    {
        var match = new KeyMatch(population, key);
        var column = Column.FromText(population.Keys[key], [value]);
        int found = match.Find(column, column.Values[0]);
        found = found >= 0 ? found : Array.IndexOf(match.Values, value);
        if (found < 0)
        {
            throw new InputException(
                Code.UnknownLevel, $"⟦At⟧: the life table has no {column.Name} {value}. It has: {Words.List(match.Values, 60)}.");
        }
        if (match.AssumesCoding(column, column.Values[0], found))
            notes.Add(new(Code.SexCoding, $"To match {column.Name} to the life table, 1 is read as male and 2 as female."));
        return match.Values[found];
    }

    /// <summary>The bands that hold for the values; all if there are none.</summary>
    private int[] Holding(int[] starts, double[]? values, string name)
    {
        int BandOf(double value)
        {
            int band = Array.FindLastIndex(starts, start => start <= value + LifeLine.Slack);
            int nearest = Math.Max(band, 0);
            var note = new Note(
                Code.LifeTableReading,
                $"The life table has no row for {name} {Words.Exact(value)}; the nearest, {starts[nearest]}, holds there.");
            bool isOutside = band < 0 || value >= starts[^1] + 1;
            if (isOutside && notes.Count < population.Notes.Count + MostOwnNotes && !notes.Contains(note))
                notes.Add(note);
            return nearest;
        }

        return [.. values?.Select(BandOf).Distinct() ?? Enumerable.Range(0, starts.Length)];
    }
}
