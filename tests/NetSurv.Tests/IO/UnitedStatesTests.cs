using NetSurv.Population;

namespace NetSurv.Tests.IO;

public class UnitedStatesTests
{
    private static readonly PopulationTable Table = PopulationTable.UnitedStates;

    [Fact]
    public void HoldsThePublishedDeathProbabilities()
    {
        Assert.Equal(["male", "female"], Table.Strata.Select(stratum => stratum.Values[0]));
        Assert.Equal(0.03607, 1 - Math.Exp(-Table.Grid(0).Rate(70, 1990)), 12);
        Assert.Equal(0.006325, 1 - Math.Exp(-Table.Grid(0).Rate(0, 2014)), 12);
        Assert.Contains("ages 0 to 109, years 1940 to 2014", Table.Notes.Single().Text);
    }

    [Fact]
    public void RatesAreLinearBetweenTheDecennialTables()
    {
        var women = Table.Grid(1);
        Assert.Equal(0.7 * women.Rate(70, 1990) + 0.3 * women.Rate(70, 2000), women.Rate(70, 1993), 14);
    }

    [Fact]
    public void ItsLongFormReadsBackIdentically()
    {
        var again = PopulationTable.FromTable(Table.ToTable());
        Assert.Equal(Table.Keys, again.Keys);
        foreach (var stratum in Table.Strata)
        {
            var twin = again.Strata.Single(other => other.Values.SequenceEqual(stratum.Values));
            Assert.Equal(stratum.Years, twin.Years);
            Assert.Equal(stratum.Ages, twin.Ages);
            Assert.Equal(stratum.Rates, twin.Rates);
        }
    }
}
