using System.Runtime.CompilerServices;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>Weighted sums over a cohort, from one pass. The last three are person-years that the life table does not cover.</summary>
internal sealed record CohortTotals(
    double Observations, double Deaths, double PersonYears, double? ExpectedDeaths, double BeforeTable, double AfterTable,
    double OutsideAges)
{
    public static CohortTotals Of(Cohort cohort, RunContext run)
    {
        var diagonals = cohort.Population is { } link ? DiagonalSums.For(link, Lanes.Range(cohort.Exit).Greatest) : null;
        double[] sums = run.SumBlocks(cohort.Count, Slot.Count, (start, end, block) =>
        {
            double[] entries = cohort.Entry, exits = cohort.Exit;
            double observations = 0, deaths = 0, personYears = 0;
            for (int row = start; row < end; row++)
            {
                double weight = cohort.Weight(row);
                observations += weight;
                deaths += cohort.Deaths(row);
                personYears += weight * (exits[row] - entries[row]);
            }
            (block[Slot.Observations], block[Slot.Deaths], block[Slot.PersonYears]) = (observations, deaths, personYears);
            if (cohort.Population is null)
                return;
            block[Slot.ExpectedDeaths] = SumExpected(cohort, diagonals, start, end);
            SumTimeOutside(cohort, start, end, block);
        });
        return new(
            cohort.Options.SamplingWeights is null ? sums[Slot.Observations] : cohort.Count,
            sums[Slot.Deaths],
            sums[Slot.PersonYears],
            cohort.Population is null ? null : sums[Slot.ExpectedDeaths],
            sums[Slot.BeforeTable],
            sums[Slot.AfterTable],
            sums[Slot.OutsideAges]);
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

    private static double SumExpected(Cohort cohort, DiagonalSums? diagonals, int start, int end)
    {
        double sum = 0;
        for (int row = start; row < end; row++)
        {
            double entry = cohort.Entry[row];
            double exit = cohort.Exit[row];
            double hazard = diagonals is null
                ? cohort.Population![row].CumulativeHazard(entry, exit)
                : diagonals.UpTo(row, exit) - (entry > 0 ? diagonals.UpTo(row, entry) : 0);
            sum += cohort.Weight(row) * hazard;
        }
        return sum;
    }

    private static void SumTimeOutside(Cohort cohort, int start, int end, double[] sums)
    {
        var population = cohort.Population!;
        int maxAge = cohort.Options.MaxAge ?? int.MaxValue;
        double before = 0, after = 0, outsideAges = 0;
        for (int row = start; row < end; row++)
        {
            double weight = cohort.Weight(row), entry = cohort.Entry[row], exit = cohort.Exit[row];
            var (grid, age, year) = population[row];
            before += weight * TimeBefore(grid.FirstYear - year, entry, exit);
            after += weight * TimeAfter(grid.LastYear + 1 - year, entry, exit);

            // Whoever sets the greatest age has chosen the rate for everyone older.
            double tooOld = maxAge <= grid.LastAge ? 0 : TimeAfter(grid.LastAge + 1 - age, entry, exit);
            outsideAges += weight * (TimeBefore(grid.FirstAge - age, entry, exit) + tooOld);
        }
        (sums[Slot.BeforeTable], sums[Slot.AfterTable], sums[Slot.OutsideAges]) = (before, after, outsideAges);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TimeBefore(double time, double entry, double exit) => Within(time, entry, exit) - entry;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TimeAfter(double time, double entry, double exit) => exit - Within(time, entry, exit);

    /// <summary>Unlike Math.Clamp, this has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Within(double time, double entry, double exit) => double.MinNative(double.MaxNative(time, entry), exit);

    private static class Slot
    {
        public const int Observations = 0, Deaths = 1, PersonYears = 2, ExpectedDeaths = 3;
        public const int BeforeTable = 4, AfterTable = 5, OutsideAges = 6;
        public const int Count = 7;
    }
}
