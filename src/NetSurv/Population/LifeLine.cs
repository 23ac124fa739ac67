using System.Runtime.CompilerServices;

namespace NetSurv.Population;

/// <summary>One person's way through a population table, from an age and a decimal year at time zero.</summary>
internal readonly record struct LifeLine(RateGrid Grid, double Age, double Year)
{
    /// <summary>A birthday that rounding puts a hair too late still counts as reached.</summary>
    public const double Slack = 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Whole(double value) => double.ConvertToIntegerNative<int>(Math.Floor(value + Slack));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rate(double time) => Grid.Rate(Whole(Age + time), Whole(Year + time));

    /// <summary>The exact cumulative expected hazard: the rate changes only at birthdays and new years.</summary>
    public double CumulativeHazard(double from, double to)
    {
        // The two changes recur every year, so each year has one stretch before the earlier change and one between the two.
        // Summing them without a branch is several times faster than walking the cells.
        int age = Whole(Age + from), year = Whole(Year + from);
        double birthday = age + 1 - Age, newYear = year + 1 - Year, sum = 0;
        double earlier = double.MinNative(birthday, newYear), later = double.MaxNative(birthday, newYear);
        int olderBetween = birthday <= newYear ? 1 : 0;
        for (double start = from; start < to; start = later++, earlier++, age++, year++)
        {
            double middle = double.MinNative(earlier, to), end = double.MinNative(later, to);
            sum += Grid.Rate(age, year) * (middle - start) + Grid.Rate(age + olderBetween, year + 1 - olderBetween) * (end - middle);
        }
        return sum;
    }

    /// <summary>The stretches of constant rate that make up (from, to].</summary>
    public CellWalk Cells(double from, double to) => new(this, from, to);

    internal readonly record struct Cell(double Start, double End, int Age, int Year, double Rate);

    internal struct CellWalk(LifeLine line, double from, double to)
    {
        private double time = from;
        private int age = Whole(line.Age + from);
        private int year = Whole(line.Year + from);

        public Cell Current { get; private set; }

        public readonly CellWalk GetEnumerator() => this;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (time >= to)
                return false;
            double birthday = age + 1 - line.Age, newYear = year + 1 - line.Year;
            double end = double.MinNative(double.MinNative(birthday, newYear), to);
            Current = new(time, end, age, year, line.Grid.Rate(age, year));
            age += birthday <= end + Slack ? 1 : 0;
            year += newYear <= end + Slack ? 1 : 0;
            time = end;
            return true;
        }
    }
}
