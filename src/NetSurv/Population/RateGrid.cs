using System.Runtime.CompilerServices;

namespace NetSurv.Population;

/// <summary>One stratum's rates by whole age and year. Outside the grid the nearest edge holds.</summary>
internal sealed class RateGrid(double[] rates, int firstAge, int lastAge, int firstYear, int lastYear, int? maxAge)
{
    private readonly int ages = lastAge - firstAge + 1;
    private readonly int oldest = Math.Clamp(maxAge ?? lastAge, firstAge, lastAge);

    public int FirstAge => firstAge;

    public int LastAge => lastAge;

    public int FirstYear => firstYear;

    public int LastYear => lastYear;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rate(int age, int year) => rates[(YearUsed(year) - firstYear) * ages + AgeUsed(age) - firstAge];

    public int AgeUsed(int age) => Math.Min(Math.Max(age, firstAge), oldest);

    public int YearUsed(int year) => Math.Min(Math.Max(year, firstYear), lastYear);
}
