using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>
/// How each row ends: censored, in a death at its exit, or in a death somewhere within an interval. The exit of such a death is the
/// interval's midpoint, so a method that knows nothing of intervals still has a time to work with.
/// </summary>
internal sealed class Outcomes
{
    private readonly bool[] died;
    private readonly DeathInterval[]? intervals;
    private int[]? deathRows;

    /// <summary>Only the intervals of deaths are read. An empty one stands for a death at a known time.</summary>
    public Outcomes(bool[] died, DeathInterval[]? intervals = null)
    {
        this.died = died;
        this.intervals = intervals;
        HasIntervals = intervals is not null && Enumerable.Range(0, died.Length).Any(IsWithinInterval);
    }

    public bool HasDeaths => died.Contains(true);

    /// <summary>Whether some death is known only to lie within an interval.</summary>
    public bool HasIntervals { get; }

    /// <summary>Whether the row ends in a death of either kind.</summary>
    public bool IsDeath(int row) => died[row];

    public bool IsWithinInterval(int row) => intervals is not null && died[row] && intervals[row].Length > 0;

    /// <summary>
    /// The interval of a death that <see cref="IsWithinInterval"/>. It may start in an earlier episode of the same person.
    /// </summary>
    public DeathInterval Interval(int row) => intervals![row];

    /// <summary>The rows that end in a death of either kind, in rising order. Nobody may change them.</summary>
    public int[] DeathRows() => deathRows ??= RowBlocks.Marked(died);

    /// <summary>The rows that end in a death within an interval, in rising order.</summary>
    public int[] IntervalRows() => HasIntervals ? Array.FindAll(DeathRows(), IsWithinInterval) : [];

    /// <summary>How many of these rows end in a death, whatever their weights.</summary>
    public int CountDeaths(Range rows) => died.AsSpan(rows).Count(true);

    /// <summary>Whether each of these rows ends in a death, as a new array.</summary>
    public bool[] DeathsAt(int[] rows) => died.Gather(rows);

    public Outcomes Take(int[]? rows) => rows is null ? this : new(died.Gather(rows), intervals?.Gather(rows));

    /// <summary>The same outcomes, with the deaths that fail a test censored.</summary>
    public Outcomes KeepDeaths(Func<int, bool> counts)
    {
        var kept = new bool[died.Length];
        for (int row = 0; row < kept.Length; row++)
            kept[row] = died[row] && counts(row);
        return new(kept, intervals);
    }

    /// <summary>The same outcomes, with each interval cut back to lie between two times.</summary>
    public Outcomes Within(double first, double last) =>
        HasIntervals ? new(died, Array.ConvertAll(intervals!, interval => interval.Within(first, last))) : this;
}

/// <summary>The times between which a death happened: after the start, and by the end.</summary>
internal readonly record struct DeathInterval(double Start, double End)
{
    public double Length => End - Start;

    public double Midpoint => (Start + End) / 2;

    public DeathInterval Within(double first, double last) => new(Math.Max(Start, first), Math.Min(End, last));
}
