namespace NetSurv.Population;

/// <summary>One year of one stratum, with the least and the greatest life expectancy that is plausible for it.</summary>
internal sealed record TableYear(IReadOnlyList<string> Keys, PopulationStratum Stratum, int Position, double Least, double Most)
{
    public int[] Ages => Stratum.Ages;

    public Span<double> Rates => Stratum.Rates.AsSpan(Position * Ages.Length, Ages.Length);

    /// <summary>Null in a table without years.</summary>
    public int? Year => Stratum.Years.Length > 0 ? Stratum.Years[Position] : null;

    /// <summary>For a message: its keys and year in brackets, if it has any.</summary>
    public string Place
    {
        get
        {
            List<string> parts = [.. Keys.Zip(Stratum.Values, (key, value) => $"{key} {value}")];
            if (Year is { } year)
                parts.Add($"year {year}");
            return parts.Count == 0 ? "" : $" ({string.Join(", ", parts)})";
        }
    }

    public bool IsFlat => Rates.IndexOfAnyExcept(Rates[0]) < 0;

    /// <summary>Whether the rates take many values and end higher than at middle age, as real ones do in any units.</summary>
    public bool RisesWithAge => Rates.ToArray().Distinct().Count() > 5 && Rates[^1] > Rates[Ages.Length / 2];

    public bool IsPlausible(double scale)
    {
        double years = LifeExpectancy.Of(Ages, Rates, scale);
        return years >= Least && years <= Most;
    }

    public string Expectancy(double scale) => $"{Words.Number(LifeExpectancy.Of(Ages, Rates, scale), 3)} more years";

    public int? FirstZeroAge(int fromAge)
    {
        for (int band = 0; band < Ages.Length; band++)
        {
            if (Ages[band] >= fromAge && Rates[band] == 0)
                return Ages[band];
        }
        return null;
    }
}
