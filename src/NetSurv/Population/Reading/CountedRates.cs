using NetSurv.Data;

namespace NetSurv.Population;

/// <summary>Rates as deaths over person-years. The two may be columns of one table, stacked indicators, sheets or files.</summary>
internal static class CountedRates
{
    /// <summary>The parts, with those of deaths turned into rates and those of person-years used up.</summary>
    public static List<LifeTablePart> Combine(List<LifeTablePart> parts)
    {
        var deaths = parts.FindAll(part => part.Kind == LifeTableRole.DeathCount);
        var populations = parts.FindAll(part => part.Kind == LifeTableRole.PersonYears);
        if (deaths.Count + populations.Count == 0)
            return parts;
        RefuseDifferentAges(deaths, populations);

        string[] keys = [.. LifeTableKeys.Choose(new LifeTableRows(deaths, []), out _).Select(key => key.Name)];
        Dictionary<string, double> personYears = [];
        foreach (var part in populations)
        {
            foreach (var (row, cell) in Cells(part, keys).Index())
            {
                InputException.RefuseIf(!personYears.TryAdd(cell, Count(part, row)), Code.LifeTableFigures,
                    $"{part.Table.Locate(row)} repeats the population of an earlier row. Pick the rows to use with ⟦PopulationWhere⟧.");
            }
        }

        LifeTablePart AsRates(LifeTablePart part)
        {
            var rates = Cells(part, keys).Select((cell, row) => Count(part, row) / personYears.GetValueOrDefault(cell, double.NaN));
            var others = part.Candidates.Where(column => keys.Contains(column.Name, StringComparer.OrdinalIgnoreCase));
            string name = $"{part.Figures.Name} / {populations[0].Figures.Name}";
            return part with { Kind = LifeTableRole.Rate, Figures = Column.FromNumbers(name, rates), Candidates = [.. others] };
        }

        return [.. parts.Except(deaths).Except(populations), .. deaths.Select(AsRates)];
    }

    private static void RefuseDifferentAges(List<LifeTablePart> deaths, List<LifeTablePart> populations)
    {
        static IEnumerable<int> Ages(List<LifeTablePart> parts) => parts.SelectMany(part => part.Ages).Select(band => band.First);
        var unmatched = Ages(deaths).ToHashSet();
        unmatched.SymmetricExceptWith(Ages(populations));
        if (unmatched.Count > 0)
        {
            throw new InputException(Code.LifeTableFigures,
                $"The life table's deaths and populations need the same age bands, but only one of them has age {unmatched.Min()}.");
        }
    }

    /// <summary>For each row, a text that is the same for the same keys, year and age in any part.</summary>
    private static IEnumerable<string> Cells(LifeTablePart part, string[] keys)
    {
        Column Key(string name) => part.Candidate(name) ?? throw new InputException(
            Code.LifeTableLayout, $"The life table's deaths are by {name}, but {part.Table.Source.Name} has no such column.");
        static string Value(Column column, int row)
        {
            string value = column.Format(column.Values[row]);
            return Sex.IsKey(column.Name) ? Sex.Meaning(value) ?? value : value;
        }

        Column[] columns = Array.ConvertAll(keys, Key);
        return part.Ages.Select((age, row) =>
            $"{age.First} {age.IsOpen} {part.Years?[row].First} {string.Join('\n', columns.Select(key => Value(key, row)))}");
    }

    private static double Count(LifeTablePart part, int row) => part.Figures.Values[row] < 0
        ? throw new InputException(Code.LifeTableFigures, $"{part.Table.Locate(row)}: {part.Figures.Name} cannot be negative.")
        : part.Figures.Values[row];
}
