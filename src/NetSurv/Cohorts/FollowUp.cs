using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>Each row's time at risk, over (entry, exit], and how it ends.</summary>
internal sealed record FollowUp(double[] Entry, double[] Exit, Outcomes Outcomes)
{
    /// <summary>Frequency or sampling weights; null if every row counts once.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The expected rates at exit that were given in place of a life table.</summary>
    public double[]? ExpectedRates { get; init; }

    /// <summary>
    /// The person that each row belongs to; null if each row is a person. One person's rows are adjacent, and in order of time.
    /// </summary>
    public int[]? Persons { get; init; }

    /// <summary>Some rows; all of them where rows is null.</summary>
    public FollowUp Take(int[]? rows) => new(Entry.Gather(rows), Exit.Gather(rows), Outcomes.Take(rows))
    {
        Weights = Weights?.Gather(rows),
        ExpectedRates = ExpectedRates?.Gather(rows),
        Persons = Persons?.Gather(rows),
    };

    /// <summary>The same, without the numbers of the people if nobody has a second row.</summary>
    public FollowUp WithoutNeedlessPersons()
    {
        for (int row = 1; row < Persons?.Length; row++)
        {
            if (Persons[row] == Persons[row - 1])
                return this;
        }
        return this with { Persons = null };
    }
}
