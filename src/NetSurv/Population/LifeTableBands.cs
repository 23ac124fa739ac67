namespace NetSurv.Population;

/// <summary>What the widths of a life table's age bands and periods imply.</summary>
internal static class LifeTableBands
{
    /// <summary>The year from which each row holds. A period stands at its middle year, unless the periods follow one another.</summary>
    public static int[] StandingYears(Band[] years, List<Note> notes)
    {
        if (Array.TrueForAll(years, band => band.Last is null))
            return Array.ConvertAll(years, band => band.First);
        Band[] periods = [.. years.Distinct().OrderBy(band => band.First)];
        bool consecutive = periods.Length > 1 && periods.Skip(1).Index().All(next => next.Item.First - Last(periods[next.Index]) is 0 or 1);
        int Standing(Band band) => consecutive ? band.First : (band.First + Last(band)) / 2;
        var example = periods.First(band => band.Last is not null);
        notes.Add(new(Code.LifeTableReading, consecutive
            ? $"Each period of the life table, such as {example.First}-{example.Last}, holds from its first year."
            : $"Each period of the life table stands at its middle year: {example.First}-{example.Last} at {Standing(example)}."));
        return Array.ConvertAll(years, Standing);
    }

    /// <summary>Each row's rate: as given, or -ln(p) / width, or -ln(1 - q) / width. Infinite where nobody survives.</summary>
    public static double[] Rates(IReadOnlyList<LifeTablePart> parts, int[] tableAges)
    {
        var widths = new int[tableAges[^1] + 1];
        for (int a = 0; a < tableAges.Length; a++)
            widths[tableAges[a]] = a + 1 < tableAges.Length ? tableAges[a + 1] - tableAges[a] : a > 0 ? widths[tableAges[a - 1]] : 1;
        var rates = new double[parts.Sum(part => part.Table.RowCount)];
        int next = 0;
        foreach (var part in parts)
        {
            for (int row = 0; row < part.Table.RowCount; row++)
            {
                double value = part.Figures.Values[row];
                if (value < 0 || (value > 1 && part.Kind != LifeTableRole.Rate))
                {
                    throw new InputException(
                        Code.LifeTableFigures, $"{part.Table.Locate(row)}: {part.Figures.Name} is {Words.Exact(value)}, but " +
                        (part.Kind == LifeTableRole.Rate ? "a rate cannot be negative." : "a probability lies between 0 and 1."));
                }
                rates[next++] = part.Kind == LifeTableRole.Rate
                    ? value
                    : 0 - Math.Log(part.Kind == LifeTableRole.Survival ? value : 1 - value) / widths[part.Ages[row].First];
            }
        }
        return rates;
    }

    /// <summary>Refuses ages that every stratum lacks: by the bands' own labels, or else by a break in the even steps.</summary>
    public static void CheckAges(string name, IReadOnlyList<LifeTablePart> parts, int[] ages)
    {
        var lastOf = new int?[ages[^1] + 1];
        foreach (var part in parts)
        {
            foreach (var band in part.Ages)
                lastOf[band.First] ??= band.Last;
        }
        int? Step(int a) => a >= 0 && a + 1 < ages.Length ? ages[a + 1] - ages[a] : null;
        for (int a = 0; a + 1 < ages.Length; a++)
        {
            int? missing = null;
            if (lastOf[ages[a]] is { } last)
            {
                InputException.RefuseIf(
                    last > ages[a + 1], Code.LifeTableFigures,
                    $"In the life table {name}, ages {ages[a]}-{last} overlap the row for age {ages[a + 1]}.");
                missing = last + 1 < ages[a + 1] ? last + 1 : null;
            }
            else if (Step(a) > 1 && (Step(a + 1) == 1 || (Step(a) == 2 && Step(a + 1) is null && Step(a - 1) == 1 && Step(a - 2) == 1)))
            {
                missing = ages[a] + 1;
            }
            else if (Step(a - 1) is { } step && step == Step(a + 1) && Step(a) == 2 * step)
            {
                missing = ages[a] + step;
            }
            InputException.RefuseIf(missing is not null,
                Code.LifeTableFigures,
                $"The life table {name} has no rows for age {missing}: it goes from {ages[a]} to {ages[a + 1]}. Add them.");
        }
    }

    private static int Last(Band band) => band.Last ?? band.First;
}
