namespace NetSurv.Population;

/// <summary>
/// A population's death rates by age, calendar year and any number of other keys, such as sex and region.
/// A row holds from its age and year until the next row's; outside the table the nearest edge holds.
/// </summary>
public sealed partial class PopulationTable
{
    /// <summary>Rates by stratum, then single year, then single age: the bands spread out for look-up.</summary>
    private readonly double[][] grids;

    internal PopulationTable(string name, IReadOnlyList<string> keys, IReadOnlyList<PopulationStratum> strata)
    {
        Name = name;
        Keys = keys;
        Strata = strata;
        grids = new double[strata.Count][];
    }

    /// <summary>The file it came from, or <c>us</c>.</summary>
    public string Name { get; }

    /// <summary>Its keys other than age and year. Each is matched to the cohort's column of the same name.</summary>
    public IReadOnlyList<string> Keys { get; }

    /// <summary>What was understood in reading it.</summary>
    public IReadOnlyList<Note> Notes { get; internal init; } = [];

    internal IReadOnlyList<PopulationStratum> Strata { get; }

    internal bool HasYears => Strata[0].Years.Length > 0;

    /// <summary>One stratum's rates, with everyone older than maxAge given that age's rate.</summary>
    internal RateGrid Grid(int stratum, int? maxAge = null)
    {
        var bands = Strata[stratum];
        return new(
            grids[stratum] ??= bands.SpreadOverSingleYears(), bands.Ages[0], bands.Ages[^1], bands.FirstYear, bands.LastYear, maxAge);
    }
}

/// <summary>The rates of one combination of keys.</summary>
/// <param name="Values">The keys' values as text, in the order of the table's keys.</param>
/// <param name="Years">The first year of each band, rising; empty for a table without calendar time.</param>
/// <param name="Ages">The first age of each band, rising.</param>
/// <param name="Rates">Deaths per person-year: all ages of the first year, then of the next.</param>
internal sealed record PopulationStratum(string[] Values, int[] Years, int[] Ages, double[] Rates)
{
    internal int FirstYear => Years.Length == 0 ? 0 : Years[0];

    internal int LastYear => Years.Length == 0 ? 0 : Years[^1];

    public double[] SpreadOverSingleYears()
    {
        int ages = Ages[^1] - Ages[0] + 1;
        var grid = new double[(LastYear - FirstYear + 1) * ages];
        for (int year = FirstYear, y = 0, cell = 0; year <= LastYear; year++)
        {
            if (y + 1 < Years.Length && Years[y + 1] == year)
                y++;
            for (int age = Ages[0], a = 0; age <= Ages[^1]; age++)
            {
                if (a + 1 < Ages.Length && Ages[a + 1] == age)
                    a++;
                grid[cell++] = Rates[y * Ages.Length + a];
            }
        }
        return grid;
    }
}
