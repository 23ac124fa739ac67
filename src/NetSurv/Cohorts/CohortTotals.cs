using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>Weighted sums over a cohort, from one pass.</summary>
internal sealed record CohortTotals(
    double Observations, double Deaths, double PersonYears, double? ExpectedDeaths, double BeforeTable, double AfterTable,
    double OutsideAges)
{
    public static CohortTotals Of(Cohort cohort, RunContext run)
    {
        double[] sums = run.SumBlocks(cohort.Count, 7, (start, end, block) =>
        {
            for (int row = start; row < end; row++)
            {
                double weight = cohort.Weight(row), entry = cohort.Entry[row], exit = cohort.Exit[row];
                block[0] += weight;
                block[1] += weight * (cohort.Died[row] ? 1 : 0);
                block[2] += weight * (exit - entry);
                if (cohort.Population is not { } population)
                    continue;
                var line = population[row];
                var grid = line.Grid;
                block[3] += weight * line.CumulativeHazard(entry, exit);
                if (line.Year + entry < grid.FirstYear || line.Year + exit > grid.LastYear + 1)
                {
                    block[4] += weight * Before(grid.FirstYear - line.Year, entry, exit);
                    block[5] += weight * After(grid.LastYear + 1 - line.Year, entry, exit);
                }
                if (line.Age + entry < grid.FirstAge || line.Age + exit > grid.LastAge + 1)
                {
                    bool capped = cohort.Options.MaxAge <= grid.LastAge;
                    block[6] += weight * (Before(grid.FirstAge - line.Age, entry, exit) +
                        (capped ? 0 : After(grid.LastAge + 1 - line.Age, entry, exit)));
                }
            }
        });
        double observations = cohort.Options.SamplingWeights is null ? sums[0] : cohort.Count;
        return new(observations, sums[1], sums[2], cohort.Population is null ? null : sums[3], sums[4], sums[5], sums[6]);
    }

    /// <summary>Says how much person-time lies outside the life table; a warning if that is most of it.</summary>
    public IEnumerable<Note> Notes(Cohort cohort)
    {
        if (cohort.Population?.Table is not { } table)
            yield break;
        foreach (var (personYears, place) in Outside(table))
        {
            if (personYears > 1e-9 * PersonYears)
            {
                yield return new(
                    Code.OutsideLifeTable,
                    $"{Words.Number(personYears)} person-years ({Words.Percent(personYears / PersonYears)}) fall {place}; " +
                    "the nearest rates are used.",
                    IsWarning: personYears > PersonYears / 2);
            }
        }
    }

    private IEnumerable<(double, string)> Outside(PopulationTable table)
    {
        string Edge(Func<PopulationStratum, int> edge) =>
            Words.List(table.Strata.Select(edge).Distinct().Order().Select(value => Words.Exact(value)), 3);

        yield return (OutsideAges,
            $"outside the life table's ages ({Edge(stratum => stratum.Ages[0])} to {Edge(stratum => stratum.Ages[^1])})");
        if (!table.HasYears)
            yield break;
        yield return (BeforeTable, $"before the life table's first year ({Edge(stratum => stratum.FirstYear)})");
        yield return (AfterTable, $"after the life table's last year ({Edge(stratum => stratum.LastYear)})");
    }

    private static double Before(double time, double entry, double exit) => Math.Clamp(time, entry, exit) - entry;

    private static double After(double time, double entry, double exit) => exit - Math.Clamp(time, entry, exit);
}
