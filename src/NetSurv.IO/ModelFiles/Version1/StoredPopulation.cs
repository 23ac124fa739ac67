using NetSurv.Population;

namespace NetSurv.IO;

/// <summary>A life table.</summary>
internal sealed partial record StoredPopulation(string Name, string[] Keys, StoredStratum[] Strata) : IVersion1Record
{
    public static StoredPopulation From(PopulationTable table) => new(
        table.Name,
        [.. table.Keys],
        [.. table.Strata.Select(stratum => new StoredStratum(stratum.Values, stratum.Years, stratum.Ages, stratum.Rates))]);

    public PopulationTable Restore(FieldPath at)
    {
        var list = at["strata"];
        var strata = list.Each(list.AtLeast(Strata, 1), (stratum, place) => stratum.Restore(Keys.Length, place));
        list.Distinct([.. strata.Select(stratum => string.Join('\0', stratum.Values))]);
        bool hasYears = strata[0].Years.Length > 0;
        list.Require(strata.All(stratum => stratum.Years.Length > 0 == hasYears), "must all have years, or all have none");
        return new(Name, at["keys"].Distinct(Keys), strata);
    }
}

/// <summary>The rates of one combination of a life table's keys.</summary>
internal sealed partial record StoredStratum(string[] Values, int[] Years, int[] Ages, double[] Rates) : IVersion1Record
{
    private const int OldestAge = 150;
    private const int LatestYear = 3000;

    public PopulationStratum Restore(int keys, FieldPath at)
    {
        at["years"].Require(Years.All(year => year is >= 0 and <= LatestYear), $"must be from 0 to {LatestYear}");
        at["ages"].Require(Ages.All(age => age is >= 0 and <= OldestAge), $"must be from 0 to {OldestAge}");
        at["ages"].AtLeast(Ages, 1);
        at["rates"].Length(Rates, (long)Math.Max(1, Years.Length) * Ages.Length, "one for each year and age");
        return new(
            at["values"].Length(Values, keys, "one for each key"),
            at["years"].Rising(Years),
            at["ages"].Rising(Ages),
            at["rates"].NotNegative(at["rates"].Finite(Rates)));
    }
}
