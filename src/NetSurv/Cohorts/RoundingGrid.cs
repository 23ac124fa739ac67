using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>Times of death that were not declared as rounded, but lie at whole units or, if centred, halfway between.</summary>
/// <param name="Unit">The unit.</param>
/// <param name="Step">Its length in years.</param>
/// <param name="IsCentred">Whether half a unit has been added to each time.</param>
internal sealed record RoundingGrid(TimeUnit Unit, double Step, bool IsCentred)
{
    private const int RowsSampled = 200;

    public string Name => TimeUnits.NameOf(Unit);

    /// <summary>A sentence that says how to declare such times.</summary>
    public string Remedy => IsCentred
        ? $"If they are completed {Name}s plus a half, take the half off and give ⟦Rounded={Name}⟧."
        : $"If they are completed {Name}s, give ⟦Rounded={Name}⟧.";

    /// <summary>The coarsest grid on which nearly all these deaths lie, or null. Deaths moved from time zero lie on any.</summary>
    public static RoundingGrid? Find(Cohort cohort, int[] deaths)
    {
        double halfDay = 0.5 / cohort.Options.YearLength;
        double[] times = [.. Sample(deaths).Select(row => cohort.Exit[row]).Where(time => time != halfDay)];
        foreach (var unit in (TimeUnit[])[TimeUnit.Year, TimeUnit.Month, TimeUnit.Day])
        {
            foreach (bool isCentred in (bool[])[false, true])
            {
                var grid = new RoundingGrid(unit, TimeUnits.InYears(unit, cohort.Options.YearLength), isCentred);
                if (times.Count(grid.Holds) > 0.95 * times.Length)
                    return grid;
            }
        }
        return null;
    }

    /// <summary>
    /// For a cohort with deaths at time zero. If its other times are whole months or years, they were rounded down, and every method
    /// then lacks half a unit of each person's time at risk.
    /// </summary>
    public static Note? AboutRoundingDown(Cohort cohort)
    {
        int[] deaths = cohort.Outcomes.DeathRows();
        if (deaths.Length < 20 || Find(cohort, deaths) is not { IsCentred: false, Unit: not TimeUnit.Day } grid)
            return null;
        return new(
            Code.TiedTimes,
            $"The times of death are whole {grid.Name}s from zero on. Taken as exact, such times are half a {grid.Name} too short on " +
                $"average, and a death at a break or at the end of follow-up counts too early. {grid.Remedy}",
            IsWarning: grid.Unit == TimeUnit.Year);
    }

    /// <summary>Evenly spread rows, enough to tell a grid and its effect.</summary>
    public static int[] Sample(int[] rows) => rows.Gather(RowBlocks.Spread(rows.Length, RowsSampled));

    private bool Holds(double time) => time > Step / 4 && TimeUnits.IsWhole(time / Step + (IsCentred ? 0.5 : 0));
}
