using System.Runtime.CompilerServices;
using NetSurv.Numerics;

namespace NetSurv.Population;

/// <summary>
/// Gives a cumulative expected hazard in constant time, from running sums of the rates along the diagonals of the Lexis diagram.
/// </summary>
/// <remarks>
/// A person's birthday and the new year recur every year. So in each whole year of follow-up they spend the same share on their own
/// diagonal, and the rest, between the two changes, on the next one. The sums agree with <see cref="LifeLine.CumulativeHazard"/> to 1e-13.
/// </remarks>
internal sealed class DiagonalSums
{
    /// <summary>Making a cell costs about as much as is saved on this many rows.</summary>
    private const int LeastRowsForACell = 2;

    private readonly PopulationLink link;
    private readonly int firstYear;
    private readonly int ages;
    private readonly int years;

    /// <summary>By stratum, year and age: the sum of the rates on the cell's diagonal before it.</summary>
    private readonly double[] before;

    private DiagonalSums(PopulationLink link, int firstYear, int years, int ages)
    {
        this.link = link;
        this.firstYear = firstYear;
        this.years = years;
        this.ages = ages;
        before = new double[link.Grids.Length * years * ages];
        foreach (var (stratum, grid) in link.Grids.Index())
        {
            for (int year = firstYear; year < firstYear + years - 1; year++)
            {
                for (int age = 0; age < ages - 1; age++)
                    before[Cell(stratum, age + 1, year + 1)] = before[Cell(stratum, age, year)] + grid.Rate(age, year);
            }
        }
    }

    /// <summary>The sums that reach to a time for everyone; null where the rows are too few for them to pay.</summary>
    public static DiagonalSums? For(PopulationLink link, double horizon)
    {
        if (link.Ages.Length == 0)
            return null;
        var (earliest, latest) = Lanes.Range(link.Years);
        double ages = Lanes.Range(link.Ages).Greatest + horizon + 4;
        double years = latest - earliest + horizon + 5;
        bool pays = LeastRowsForACell * link.Grids.Length * years * ages <= link.Ages.Length;
        return pays ? new(link, LifeLine.Whole(earliest), (int)years, (int)ages) : null;
    }

    /// <summary>A row's cumulative expected hazard from time zero.</summary>
    public double UpTo(int row, double time)
    {
        int age = LifeLine.Whole(link.Ages[row]);
        int year = LifeLine.Whole(link.Years[row]);
        double birthday = age + 1 - link.Ages[row];
        double newYear = year + 1 - link.Years[row];
        double earlier = double.MinNative(birthday, newYear);
        double later = double.MaxNative(birthday, newYear);
        int olderBetween = birthday <= newYear ? 1 : 0;
        int own = Cell(link.Strata[row], age, year);
        int next = Cell(link.Strata[row], age + olderBetween, year + 1 - olderBetween);

        // The last, incomplete year has up to three pieces.
        int whole = double.ConvertToIntegerNative<int>(time);
        double rest = time - whole;
        double first = double.MinNative(rest, earlier);
        double second = double.MinNative(rest, later) - first;
        double third = rest - first - second;
        return earlier * Along(own, 0, whole) + first * Along(own, whole, whole + 1)
            + (later - earlier) * Along(next, 0, whole) + second * Along(next, whole, whole + 1)
            + (1 - later) * Along(own, 1, whole + 1) + third * Along(own, whole + 1, whole + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(int stratum, int age, int year) => (stratum * years + year - firstYear) * ages + age;

    /// <summary>The sum of the rates on a cell's diagonal, from so many years after it to before so many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Along(int cell, int from, int to) => before[cell + to * (ages + 1)] - before[cell + from * (ages + 1)];
}
