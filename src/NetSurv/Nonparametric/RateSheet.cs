using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Numerics;
using NetSurv.Population;
using Vectors = System.ReadOnlySpan<System.Numerics.Vector<double>>;

namespace NetSurv.Nonparametric;

/// <summary>
/// The part of the life table that a cohort can reach, with the same ages and years in every stratum, so that a vector of patients
/// is looked up at once.
/// </summary>
internal sealed class RateSheet
{
    private readonly double[] rates;
    private readonly int firstAge, lastAge, firstYear, lastYear, ages, years;

    public RateSheet(Cohort cohort, double horizon)
        : this(cohort.Population!, horizon, cohort.Options.MaxAge)
    {
    }

    public RateSheet(PopulationLink link, double horizon, int? maxAge = null)
    {
        Link = link;
        RateGrid[] grids = [.. Enumerable.Range(0, link.Table.Strata.Count).Select(stratum => link.Table.Grid(stratum, maxAge))];
        (firstAge, lastAge) = Reach(link.Ages, horizon, grids.Min(grid => grid.FirstAge), grids.Max(grid => grid.LastAge));
        (firstYear, lastYear) = Reach(link.Years, horizon, grids.Min(grid => grid.FirstYear), grids.Max(grid => grid.LastYear));
        ages = lastAge - firstAge + 1;
        years = lastYear - firstYear + 1;
        rates = new double[grids.Length * years * ages];
        int cell = 0;
        foreach (var grid in grids)
        {
            for (int year = firstYear; year <= lastYear; year++)
            {
                for (int age = firstAge; age <= lastAge; age++)
                    rates[cell++] = grid.Rate(age, year);
            }
        }
        HighestRate = Math.Max(rates.Max(), -rates.Min());
    }

    /// <summary>Each row's place in the table that the sheet was taken from.</summary>
    public PopulationLink Link { get; }

    /// <summary>The greatest absolute rate. The difference between two life tables has negative ones too.</summary>
    public double HighestRate { get; }

    /// <summary>Where the stratum would have age 0 of year 0.</summary>
    public int Offset(int stratum) => (stratum * years - firstYear) * ages - firstAge;

    /// <summary>All rates, by <see cref="Cell"/>.</summary>
    public double[] Rates => rates;

    /// <summary>The position of the rate that holds for an age and year in a stratum. Outside the sheet the nearest edge holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cell(int offset, int age, int year) =>
        offset + Math.Min(Math.Max(year, firstYear), lastYear) * ages + Math.Min(Math.Max(age, firstAge), lastAge);

    public double Rate(int offset, int age, int year) => rates[Cell(offset, age, year)];

    /// <summary>How far the cell moves when this age is left behind: by one, or beyond the edges not at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StepFromAge(int age) => (uint)(age - firstAge) < (uint)(ages - 1) ? 1 : 0;

    /// <summary>The same for a year.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StepFromYear(int year) => ages * ((uint)(year - firstYear) < (uint)(years - 1) ? 1 : 0);

    /// <summary>Each patient's rate at a time, times a width.</summary>
    public void Hazards(Vectors offsets, Vectors age, Vectors year, double time, double width, Span<Vector<double>> into)
    {
        // First each patient's position in the sheet. Adding 2^52 leaves that whole number in the low bits of the double.
        Vector<double> now = new(time), slack = new(LifeLine.Slack), stride = new(ages), shift = new(1L << 52);
        Vector<double> youngest = new(firstAge), oldest = new(lastAge), earliest = new(firstYear), latest = new(lastYear);
        for (int v = 0; v < into.Length; v++)
        {
            var column = Vector.MinNative(Vector.MaxNative(Vector.Floor(age[v] + now + slack), youngest), oldest);
            var line = Vector.MinNative(Vector.MaxNative(Vector.Floor(year[v] + now + slack), earliest), latest);
            into[v] = offsets[v] + line * stride + column + shift;
        }

        // Then the rate at that position.
        double[] all = rates;
        foreach (ref double cell in MemoryMarshal.Cast<Vector<double>, double>(into))
            cell = width * all[(int)Unsafe.As<double, long>(ref cell)];
    }

    /// <summary>The whole ages or years that can be reached from these starts, within those that the table has.</summary>
    private static (int First, int Last) Reach(double[] starts, double horizon, int first, int last)
    {
        var (least, greatest) = Lanes.Range(starts);
        return ((int)Math.Clamp(least, first, last), (int)Math.Clamp(greatest + horizon + 1, first, last));
    }
}
