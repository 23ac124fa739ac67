using NetSurv.Population;

namespace NetSurv.Tests.Population;

public class LifeLineTests
{
    // Ages 60-61 and 62+, years 2000-2004 and 2005 on.
    private static readonly PopulationTable Table = new("tiny", [], [new([], [2000, 2005], [60, 62], [0.01, 0.02, 0.03, 0.04])]);

    [Fact]
    public void CumulativeHazardChangesAtBirthdaysAndNewYears()
    {
        var line = new LifeLine(Table.Grid(0), 61.5, 2004.25);
        Assert.Equal(0.5 * 0.01 + 0.25 * 0.02 + 2.25 * 0.04, line.CumulativeHazard(0, 3), 14);
    }

    [Fact]
    public void CumulativeHazardMatchesWalkingTheCells()
    {
        var random = new NetSurv.Numerics.RandomStream(3);
        for (int trial = 0; trial < 2000; trial++)
        {
            // Quarters make birthdays, new years and limits coincide.
            double Draw(double span) => trial % 2 == 0 ? span * random.Uniform() : random.Below((int)(4 * span)) / 4.0;
            var line = new LifeLine(PopulationTable.UnitedStates.Grid(0), Draw(110), 1930 + Draw(90));
            double from = Draw(3), to = from + Draw(12), sum = 0;
            foreach (var cell in line.Cells(from, to))
                sum += cell.Rate * (cell.End - cell.Start);
            Assert.Equal(sum, line.CumulativeHazard(from, to), 1e-11);
        }
    }

    [Fact]
    public void TheNearestEdgeHoldsOutsideTheTable()
    {
        Assert.Equal(0.01, new LifeLine(Table.Grid(0), 20, 1900).Rate(1));
        Assert.Equal(0.04, new LifeLine(Table.Grid(0), 99, 2050).Rate(1));
        Assert.Equal(0.03, new LifeLine(Table.Grid(0, maxAge: 61), 99, 2050).Rate(1));
    }

    [Fact]
    public void ABirthdayMissedByRoundingCountsAsReached() => Assert.Equal(0.02, new LifeLine(Table.Grid(0), 61, 2000).Rate(1 - 1e-12));
}
