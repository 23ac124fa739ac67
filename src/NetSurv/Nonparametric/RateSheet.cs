using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Cohorts;
using NetSurv.Population;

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
    {
        var link = cohort.Population!;
        RateGrid[] grids = [.. Enumerable.Range(0, link.Table.Strata.Count).Select(stratum => link.Table.Grid(stratum, cohort.Options.MaxAge))];
        (firstAge, lastAge) = Reach(link.Ages, horizon, grids.Min(grid => grid.FirstAge), grids.Max(grid => grid.LastAge));
        (firstYear, lastYear) = Reach(link.Years, horizon, grids.Min(grid => grid.FirstYear), grids.Max(grid => grid.LastYear));
        (ages, years) = (lastAge - firstAge + 1, lastYear - firstYear + 1);
        rates = new double[grids.Length * years * ages];
        for (int cell = 0; cell < rates.Length; cell++)
            rates[cell] = grids[cell / ages / years].Rate(firstAge + cell % ages, firstYear + cell / ages % years);
        HighestRate = rates.Max();
    }

    public double HighestRate { get; }

    /// <summary>Where the stratum would have age 0 of year 0.</summary>
    public int Offset(int stratum) => (stratum * years - firstYear) * ages - firstAge;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rate(int offset, double age, double year) => rates[
        offset + Math.Min(Math.Max(LifeLine.Whole(year), firstYear), lastYear) * ages + Math.Min(Math.Max(LifeLine.Whole(age), firstAge), lastAge)];

    /// <summary>Each patient's rate at a time, times a width. The spans hold whole vectors.</summary>
    public void Hazards(ReadOnlySpan<double> offsets, ReadOnlySpan<double> age, ReadOnlySpan<double> year, double time, double width, Span<double> into)
    {
        Vector<double> now = new(time), slack = new(LifeLine.Slack), stride = new(ages);
        Vector<double> youngest = new(firstAge), oldest = new(lastAge), earliest = new(firstYear), latest = new(lastYear);
        for (int i = 0; i < into.Length; i += Vector<double>.Count)
        {
            var column = Vector.ClampNative(Vector.Floor(new Vector<double>(age[i..]) + now + slack), youngest, oldest);
            var line = Vector.ClampNative(Vector.Floor(new Vector<double>(year[i..]) + now + slack), earliest, latest);
            (new Vector<double>(offsets[i..]) + line * stride + column).CopyTo(into[i..]);
        }
        double[] all = rates;
        foreach (ref double cell in into)
            cell = width * all[double.ConvertToIntegerNative<int>(cell)];
    }

    private static (int, int) Reach(double[] starts, double horizon, int first, int last) =>
        ((int)Math.Clamp(starts.Min(), first, last), (int)Math.Clamp(starts.Max() + horizon + 1, first, last));
}
