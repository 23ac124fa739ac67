namespace NetSurv.Population;

/// <summary>
/// Finds misread life tables whose life expectancy is possible, but whose rates do not vary with age or sex as human ones do.
/// A pattern counts only if most of the table's strata and years show it.
/// </summary>
internal sealed class MortalityPatterns(string name, List<TableYear> years)
{
    /// <summary>The age at which rates are judged. They differ far less between populations there than in middle age.</summary>
    private const int OldAge = 80;

    /// <summary>At that age no nation has a rate below the first, and few ever had one above the second.</summary>
    private const double LowestRate = 0.021, HighestRate = 0.2;

    /// <summary>Probabilities for one year, in a table of five-year bands, give rates that are five times too low.</summary>
    public Note? YearlyFiguresInBands()
    {
        static int Width(TableYear year) => year.Ages[OldBand(year)] - year.Ages[OldBand(year) - 1];
        bool IsTooLow(TableYear year) => OldBand(year) > 0 && Width(year) > 1
            && year.Rates[OldBand(year)] < LowestRate && year.IsPlausible(Width(year));
        return Usual(IsTooLow) is not { } example ? null : Note.Warning(
            Code.LifeTableFigures,
            $"{AboutOldAge(example)}, which is lower than any population's. Each probability is taken to cover its whole age band. " +
            $"If they are for one year, give ⟦PopulationScale⟧ {Width(example)}.");
    }

    /// <summary>Survival from birth, taken for each year's own, gives rates that never fall and are several times too high.</summary>
    public Note? CumulativeFigures()
    {
        static bool NeverFalls(double[] rates) => rates.Zip(rates.Skip(1)).All(pair => pair.First <= pair.Second);
        static bool IsCumulative(TableYear year) =>
            OldBand(year) > 0 && year.RisesWithAge && year.Rates[OldBand(year)] > HighestRate && NeverFalls(year.Rates.ToArray());
        return Usual(IsCumulative) is not { } example ? null : Note.Warning(
            Code.LifeTableFigures,
            $"{AboutOldAge(example)}, which is higher than any population's. " +
            "If its figures are the shares who survive from birth, give ⟦PopulationColumn='survivors:NAME'⟧.");
    }

    /// <summary>In every population, women in middle age can expect to live at least about as long as men.</summary>
    public Note? SwappedSexes(IReadOnlyList<string> keys)
    {
        int sex = keys.ToList().FindIndex(Sex.IsKey);
        string[] values = sex < 0 ? [] : [.. years.Select(year => year.Stratum.Values[sex]).Distinct()];
        if (values.Contains("0") || Sex.HasAmbiguousLetters(values))
            return null;
        string[] sexes = [Sex.Male, Sex.Female];
        if (Array.ConvertAll(sexes, wanted => Array.Find(values, value => Sex.Meaning(value) == wanted)) is not [{ } male, { } female])
            return null;

        // Strata may cover different years, so each year of the men is set against the same year of the women.
        string Rest(TableYear year) => $"{year.Year}\n{string.Join('\n', year.Stratum.Values.Where((_, key) => key != sex))}";
        IEnumerable<TableYear> Of(string value) => years.Where(year => year.Stratum.Values[sex] == value && year.RisesWithAge);
        static double Expectancy(TableYear year) => LifeExpectancy.Of(year.Ages, year.Rates);
        double[] leads = [.. Of(male).Join(Of(female), Rest, Rest, (men, women) => Expectancy(men) - Expectancy(women))];
        return leads.Count(lead => lead > 1) <= 0.9 * leads.Length ? null : Note.Warning(
            Code.SexCoding,
            $"In the life table {name}, men (sex {male}) outlive women (sex {female}) by {Words.Number(leads.Average(), 2)} years. " +
            "Check that its sexes are not swapped.");
    }

    /// <summary>The position of the band that starts at the old age, or -1.</summary>
    private static int OldBand(TableYear year) => Array.IndexOf(year.Ages, OldAge);

    /// <summary>The last year that shows a pattern, if most do.</summary>
    private TableYear? Usual(Func<TableYear, bool> shows)
    {
        var showing = years.FindAll(year => !year.IsFlat && shows(year));
        return showing.Count > years.Count / 2 ? showing[^1] : null;
    }

    private string AboutOldAge(TableYear year) =>
        $"The life table {name} gives {Words.Number(year.Rates[OldBand(year)], 3)} deaths per person-year at age {OldAge}{year.Place}";
}
