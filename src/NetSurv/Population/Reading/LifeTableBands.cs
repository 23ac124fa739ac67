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
        var steps = periods.Zip(periods.Skip(1), (period, next) => next.First - Last(period));
        bool consecutive = periods.Length > 1 && steps.All(step => step is 0 or 1);
        int Standing(Band band) => consecutive ? band.First : (band.First + Last(band)) / 2;

        var example = periods.First(band => band.Last is not null);
        notes.Add(Note.Of(Code.LifeTableReading, consecutive
            ? $"Each period of the life table, such as {example.First}-{example.Last}, holds from its first year."
            : $"Each period of the life table stands at its middle year: {example.First}-{example.Last} at {Standing(example)}."));
        return Array.ConvertAll(years, Standing);
    }

    /// <summary>Refuses ages that every stratum lacks: by the bands' own labels, or else by a break in the even steps.</summary>
    public static void CheckAges(string name, LifeTableRows rows)
    {
        int[] ages = rows.DistinctAges;
        var lastOf = new int?[ages[^1] + 1];
        foreach (var band in rows.AgeBands)
            lastOf[band.First] ??= band.Last;
        for (int a = 0; a + 1 < ages.Length; a++)
        {
            int? last = lastOf[ages[a]];
            InputException.RefuseIf(last > ages[a + 1], Code.LifeTableFigures,
                $"In the life table {name}, ages {ages[a]}-{last} overlap the row for age {ages[a + 1]}.");
            int expectedNext = last + 1 ?? ages[a] + ExpectedStep(ages, a);
            InputException.RefuseIf(expectedNext < ages[a + 1], Code.LifeTableFigures,
                $"The life table {name} has no rows for age {expectedNext}: it goes from {ages[a]} to {ages[a + 1]}. Add them.");
        }
    }

    /// <summary>The width that the neighbouring bands give this one. Bands may widen with age, as 0, 1, 5, 10 do, but not narrow.</summary>
    private static int ExpectedStep(int[] ages, int a)
    {
        int? Step(int from) => from >= 0 && from + 1 < ages.Length ? ages[from + 1] - ages[from] : null;

        int own = ages[a + 1] - ages[a];
        bool singleYearsFollow = Step(a + 1) == 1;
        bool endsSingleYears = own == 2 && Step(a + 1) is null && Step(a - 1) == 1 && Step(a - 2) == 1;
        if (singleYearsFollow || endsSingleYears)
            return 1;
        bool isDoubleOfBoth = Step(a - 1) == Step(a + 1) && own == 2 * Step(a - 1);
        return isDoubleOfBoth ? own / 2 : own;
    }

    private static int Last(Band band) => band.Last ?? band.First;
}
