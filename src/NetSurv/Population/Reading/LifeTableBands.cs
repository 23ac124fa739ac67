namespace NetSurv.Population;

/// <summary>What the widths of a life table's age bands and periods imply.</summary>
internal static class LifeTableBands
{
    /// <summary>The year from which each row holds. For a period that is its middle if it overlaps another, else its first.</summary>
    public static int[] StandingYears(Band[] years, List<Note> notes)
    {
        if (Array.TrueForAll(years, band => band.Last is null))
            return Array.ConvertAll(years, band => band.First);

        // Periods that share only an end, as 1950-1955 and 1955-1960 do, follow one another.
        Band[] periods = [.. years.Distinct().OrderBy(band => band.First)];
        bool Overlaps(Band band) => periods.Any(other => other != band && other.First < Last(band) && band.First < Last(other));
        HashSet<Band> overlapping = [.. periods.Where(Overlaps)];
        int Standing(Band band) => overlapping.Contains(band) ? (band.First + Last(band)) / 2 : band.First;

        foreach (var example in periods.Where(band => band.Last is not null).DistinctBy(overlapping.Contains))
        {
            string period = $"{example.First}-{example.Last}";
            notes.Add(Note.Of(Code.LifeTableReading, overlapping.Contains(example)
                ? $"Each period of the life table that overlaps another stands at its middle year: {period} at {Standing(example)}."
                : $"A period of the life table such as {period} holds from its first year."));
        }
        return Array.ConvertAll(years, Standing);
    }

    /// <summary>
    /// Bare ages that run 7, 12, 17 and so on are the midpoints of five-year bands, rounded down; 8, 13, 18 are rounded up; and 9, 14, 19
    /// are their last ages. Taken as starts, they would give everyone the rate of someone younger. Returns the bands by their starts, or
    /// else as they were.
    /// </summary>
    public static Band[] ByTheirStarts(Band[] bands, List<Note> notes)
    {
        // The first five years may be one band or two, and the open band at the end may have any age.
        int[] ages = [.. bands.Select(band => band.First).Distinct().Order()];
        int[] inner = [.. ages.SkipLast(1).Where(age => age >= 5)];
        if (inner.Length < 4 || ages.Count(age => age < 5) > 2 || bands.Any(band => band.Last is not null))
            return bands;
        bool HasSteps(int width) => inner.Zip(inner.Skip(1)).All(pair => pair.Second - pair.First == width);
        string sample = $"The life table's ages ({inner[0]}, {inner[1]}, {inner[2]}, ...)";
        int offset = inner[0] % 5;

        // Real tables also have the bands 18-22, 23-27 and 5-14, 15-24, but the latter follow a band for infants.
        if ((HasSteps(5) && offset == 3 && inner[0] > 8) || (HasSteps(10) && ages[0] == 5))
        {
            notes.Add(Note.Warning(
                Code.LifeTableReading,
                $"{sample} are taken for the starts of bands, but may be their midpoints. " +
                $"Label the bands in full, as {inner[0]}-{inner[1] - 1}, or give the true starts."));
            return bands;
        }
        if (!HasSteps(5) || offset < 2)
            return bands;

        int StartOf(int age)
        {
            if (age < 5)
                return age == ages[0] ? 0 : 1;
            return age == ages[^1] ? inner[^1] / 5 * 5 + 5 : age / 5 * 5;
        }

        notes.Add(Note.Warning(
            Code.LifeTableReading,
            $"{sample} are taken for the {(offset == 4 ? "last ages" : "midpoints")} of five-year bands, so age {inner[1]} stands for " +
            $"{StartOf(inner[1])} to {StartOf(inner[1]) + 4}. If they are the bands' starts, label them in full, " +
            $"as {inner[1]}-{inner[1] + 4}."));
        return Array.ConvertAll(bands, band => band with { First = StartOf(band.First) });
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
