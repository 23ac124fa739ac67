namespace NetSurv.Population;

/// <summary>
/// Asks whether a life table's rates can be those of a human population, in deaths per person-year. It judges each year of each stratum by
/// its life expectancy, since any one cell may be odd in a sound table.
/// </summary>
internal sealed class LifeTablePlausibility(string name, IReadOnlyList<string> keys, IReadOnlyList<PopulationStratum> strata, double? scale)
{
    /// <summary>The multiples of typical mortality between which every known population lies, with room to spare.</summary>
    private const double Healthiest = 1.0 / 6, Sickest = 15;

    /// <summary>From this age on, a rate of 0 means that there was no one to count.</summary>
    private const int OldAge = 70;

    /// <summary>From this age on that is usual, and few patients are concerned.</summary>
    private const int Centenarian = 100;

    private static readonly (string Unit, string Text, double Scale)[] Units =
    [
        ("per day", "365.25", 365.25), ("per week", "52.18", 52.18), ("per month", "12", 12),
        ("percentages", "1/100", 1e-2), ("per 1,000", "1/1000", 1e-3), ("per 10,000", "1/10000", 1e-4), ("per 100,000", "1/100000", 1e-5),
    ];

    /// <summary>Mends zeros at the oldest ages in place, and returns what there is to say.</summary>
    /// <param name="areProbabilities">Whether the rates were worked out from probabilities.</param>
    /// <exception cref="InputException">The rates are in other units.</exception>
    public List<Note> Check(bool areProbabilities)
    {
        var years = (
            from alike in strata.GroupBy(stratum => LifeExpectancy.StartAge(stratum.Ages))
            let least = LifeExpectancy.Typical(alike.Key, Sickest)
            let most = LifeExpectancy.Typical(alike.Key, Healthiest)
            from stratum in alike
            from y in Enumerable.Range(0, Math.Max(1, stratum.Years.Length))
            select new TableYear(keys, stratum, y, least, most)).ToList();
        var patterns = new MortalityPatterns(name, years);
        Note? OverallLevel() => areProbabilities
            ? patterns.YearlyFiguresInBands() ?? LifeExpectancies(years) ?? patterns.CumulativeFigures()
            : LifeExpectancies(years);
        Note?[] notes = [MendZerosAtEnd(years), ZerosAmongTheOld(years), OverallLevel(), patterns.SwappedSexes(keys)];
        return [.. notes.OfType<Note>()];
    }

    /// <summary>The last rate holds for all who are older, so a 0 there would let them live for ever.</summary>
    private Note? MendZerosAtEnd(List<TableYear> years)
    {
        List<(TableYear Year, int Age)> mended = [];
        foreach (var year in years)
        {
            var rates = year.Rates;
            int last = rates.LastIndexOfAnyExcept(0.0);
            if (last < 0 || last == rates.Length - 1 || year.Ages[last + 1] < OldAge)
                continue;
            rates[(last + 1)..].Fill(rates[last]);
            mended.Add((year, year.Ages[last + 1]));
        }
        if (mended.Count == 0)
            return null;
        var (earliest, age) = mended.MinBy(ending => ending.Age);
        string text = $"The life table {name} ends in rates of zero, from age {age}{earliest.Place}. " +
            "Each takes the last rate above zero.";
        return Note.Of(Code.LifeTableFigures, text) with { IsWarning = IsCommon(mended.Count(ending => ending.Age < Centenarian), years) };
    }

    private Note? ZerosAmongTheOld(List<TableYear> years)
    {
        var concerned = years.Where(year => !year.IsFlat && year.FirstZeroAge(OldAge) < Centenarian).ToList();
        return !IsCommon(concerned.Count, years) ? null : Note.Warning(
            Code.LifeTableFigures,
            $"The life table {name} has a rate of zero at age {concerned[0].FirstZeroAge(OldAge)}{concerned[0].Place}, so no one is " +
            "expected to die then. If that comes from small numbers, use a smoothed table, or one with wider bands.");
    }

    /// <summary>Sound national tables have a stray zero among the very old in a few of their years.</summary>
    private static bool IsCommon(int count, List<TableYear> years) => count > years.Count / 10.0;

    private Note? LifeExpectancies(List<TableYear> years)
    {
        // Rates that are the same at all ages are made up on purpose, as for a calculation by hand.
        var implausible = years.Where(year => !year.IsFlat && !year.IsPlausible(1)).ToList();
        if (implausible.Count == 0)
            return null;

        // The latest year is the one whose life expectancy a reader can best judge.
        var example = implausible[^1];
        string fault = $"The life table {name} implies a life expectancy of {example.Expectancy(1)} at age " +
            $"{LifeExpectancy.StartAge(example.Ages)}{example.Place}, which no population has.";
        if (implausible.Count <= years.Count / 2)
        {
            return Note.Warning(
                Code.LifeTableFigures,
                $"{fault} That is so in {Words.Count(implausible.Count)} of its {Words.Count(years.Count)} strata and years. " +
                "Check that all of it is in deaths per person-year.");
        }

        string[] readings = [.. Readings(example)];
        double[] all = [.. strata.SelectMany(stratum => stratum.Rates)];
        bool isAbsurd = all.Count(rate => rate > 1) > Math.Max(5, all.Length / 2);
        string advice = readings.Length == 0
            ? "If they are per 1,000 or the like, give ⟦PopulationScale⟧; if the wrong column was read, give ⟦PopulationColumn⟧."
            : $"Look up its units. {string.Join(" ", readings)}";
        string text = $"{fault} Rates must be deaths per person-year. {advice}";

        // A scale of 1 says that the rates are meant as they stand.
        InputException.RefuseIf(scale != 1 && (isAbsurd || (readings.Length > 0 && example.RisesWithAge)), Code.LifeTableFigures, text);
        return Note.Warning(Code.LifeTableFigures, text);
    }

    /// <summary>Every unit that would make the table plausible, with its life expectancy, since more than one may.</summary>
    private IEnumerable<string> Readings(TableYear year)
    {
        double given = scale ?? 1;
        if (given != 1 && year.IsPlausible(1 / given))
            yield return $"Without ⟦PopulationScale⟧ it is {year.Expectancy(1 / given)}.";
        foreach (var unit in Units.Where(unit => year.IsPlausible(unit.Scale / given)))
        {
            yield return $"If they are {unit.Unit}, give ⟦PopulationScale⟧ {unit.Text}, " +
                $"which makes it {year.Expectancy(unit.Scale / given)}.";
        }
    }
}
