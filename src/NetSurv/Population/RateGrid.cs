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

    public int AgeUsed(int age) => Within(age, firstAge, oldest);

    public int YearUsed(int year) => Within(year, firstYear, lastYear);

    /// <summary>Unlike Math.Clamp, this has no branch to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Within(int value, int least, int greatest)
    {
        int raised = value + (value < least ? 1 : 0) * (least - value);
        return raised + (value > greatest ? 1 : 0) * (greatest - value);
    }
}
