using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Tests.Nonparametric;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Simulation;

public class PrevalenceTests
{
    [Theory]
    [InlineData(0.1, 0.15, 0.5)]
    [InlineData(1e-7, 0.07, 0.67)]
    [InlineData(3, 0.6, 0.1)]
    [InlineData(0.01, 0.9, 30)]
    [InlineData(2, 1, 4)]
    [InlineData(0.3, 0, 0.5)]
    [InlineData(0, 0.2, 0.5)]
    public void MixingTheCasesBackInGivesThePublishedRate(double rate, double prevalence, double oddsRatio)
    {
        // Zeros that only end a table are taken for missing rates, so the table of zeros is flat.
        var table = Samples.Rates(rate == 0 ? 0 : 0.01, rate, from: 90);
        double adjusted = table.WithoutPrevalentCases(Words.Exact(prevalence), Words.Exact(oddsRatio)).Strata[0].Rates[^1];
        double free = Math.Exp(-adjusted), diseased = free * oddsRatio / (free * oddsRatio + 1 - free);
        Assert.Equal(Math.Exp(-rate), (1 - prevalence) * free + prevalence * diseased, 1e-14);
        Assert.Equal(Math.Sign(rate * prevalence * (oddsRatio - 1)), Math.Sign(adjusted - rate));
    }

    [Fact]
    public void TheOutputIsALifeTableAndTheInputsMayDependOnAgeAndSex()
    {
        using var scratch = new Scratch();
        scratch.Run(
            "population adjust us --prevalence 'if(age >= 75, 0.15, 0)' --odds-ratio \"if(sex == 'male', 0.5, " +
            "1)\" --where 'year == 1995' --out ~/new.csv");
        var (read, us) = (PopulationFile.Read([scratch.PathOf("new.csv")]), PopulationTable.UnitedStates);
        static double Rate(PopulationTable table, string sex, int age) =>
            table.Grid(table.Strata.ToList().FindIndex(stratum => stratum.Values[0] == sex)).Rate(age, 1995);
        Assert.Equal(Rate(us, "male", 74), Rate(read, "male", 74));
        Assert.Equal(Rate(us, "female", 80), Rate(read, "female", 80));
        Assert.Equal(Rate(us.WithoutPrevalentCases("0.15", "0.5"), "male", 80), Rate(read, "male", 80));
        Assert.Equal([1995], read.Strata[0].Years);
    }

    [Fact]
    public void ImpossibleValuesAreRefusedAndAnInvertedRatioIsWarnedOf()
    {
        using var scratch = new Scratch();
        scratch.Refuses("population adjust us --prevalence 15 --odds-ratio 0.5", "--prevalence", "from 0 to 1");
        scratch.Refuses("population adjust us --prevalence age/100 --odds-ratio 0.5", "age=101");
        scratch.Refuses("population adjust us --prevalence 0.1 --odds-ratio 0", "--odds-ratio");
        scratch.Refuses("population adjust us --prevalence 0.1", "--odds-ratio");
        Assert.Contains(
            "live longer",
            scratch.Run("population adjust us --prevalence 0.1 --odds-ratio 2 --where age==0 --quiet").Messages,
            StringComparison.Ordinal);
    }
}
