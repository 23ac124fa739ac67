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
        double sum = 0;
        foreach (var cell in Cells(from, to))
            sum += cell.Rate * (cell.End - cell.Start);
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
