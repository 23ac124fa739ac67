using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Population;

/// <summary>Each row's place in a population table: its stratum, and its age and decimal year at time zero.</summary>
internal sealed class PopulationLink(PopulationTable table, RateGrid[] grids, int[] strata, double[] ages, double[] years)
{
    public PopulationTable Table => table;

    /// <summary>The rates of each of the table's strata.</summary>
    public RateGrid[] Grids => grids;

    /// <summary>Each row's position in the table's strata.</summary>
    public int[] Strata => strata;

    public double[] Ages => ages;

    public double[] Years => years;

    public LifeLine this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(grids[strata[row]], ages[row], years[row]);
    }

    public PopulationLink Take(int[] rows) => new(table, grids, strata.Gather(rows), ages.Gather(rows), years.Gather(rows));

    /// <summary>The same on several threads, for many rows in no order.</summary>
    public PopulationLink Take(int[] rows, RunContext run)
    {
        int[] ownStrata = [];
        double[] ownAges = [], ownYears = [];
        run.All(() => ownAges = ages.Gather(rows), () => ownYears = years.Gather(rows), () => ownStrata = strata.Gather(rows));
        return new(table, grids, ownStrata, ownAges, ownYears);
    }
}
