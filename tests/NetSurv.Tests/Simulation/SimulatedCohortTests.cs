using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Results;
using NetSurv.Simulation;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Simulation;

public class SimulatedCohortTests
{
    private const int Patients = 40_000;

    private static readonly SimulationOptions Large = new() { Patients = Patients };

    [Fact]
    public void WeibullTimesFollowTheCurveAndTheEffects()
    {
        var table = Draw(Large with { Covariates = ["x=binary(0.5)"], Effects = "log(3) * x", CensorAt = ["10"] });
        foreach (int x in new[] { 0, 1 })
        {
            double[] times = [.. table["time"].Values.Where((_, row) => table["x"].Values[row] == x)];
            Assert.Equal(Math.Exp(-0.3 * Math.Pow(3, x) * Math.Pow(5, 0.3)), times.Average(time => time > 5 ? 1 : 0), 0.012);
        }
        Assert.Equal(table["time"].Values.Select(time => time < 10 ? 1.0 : 0), table["dead"].Values);
    }

    [Theory]
    [InlineData(0.05, 1.5)]
    [InlineData(0, 1)]
    [InlineData(20, 4)]
    public void MixtureTimesInvertTheCurve(double lambda, double gamma)
    {
        // With a unit exponential, the times are the draws themselves.
        double[] draws = Draw(new() { Lambda = [1], Gamma = [1] })["time"].Values;
        var table = Draw(new() { Lambda = [8, lambda], Gamma = [0.5, gamma], Mixture = 0.2, Effects = "log(2)", CensorAt = ["30"] });
        foreach (var (row, time) in table["time"].Values.Index())
        {
            double cumulative = -2 * Math.Log(0.2 * Math.Exp(-8 * Math.Sqrt(time)) + 0.8 * Math.Exp(-lambda * Math.Pow(time, gamma)));
            Assert.True(table["dead"].Values[row] == 1 ? Math.Abs(cumulative - draws[row]) < 1e-9 : time == 30 && cumulative < draws[row]);
        }
    }

    [Theory]
    [InlineData(70.3, 1995.6, 0.001)]
    [InlineData(70, 1995, 1.7)]
    [InlineData(100.5, 2012.2, 9)]
    [InlineData(115, 2030, 0.4)]
    public void OtherCauseDeathsInvertTheLifeTable(double age, double year, double target)
    {
        var line = new LifeLine(PopulationTable.UnitedStates.Grid(0), age, year);
        double time = PatientSource.OtherCauseDeath(line, target, double.PositiveInfinity);
        Assert.Equal(target, line.CumulativeHazard(0, time), 1e-12);
        Assert.Equal(double.PositiveInfinity, PatientSource.OtherCauseDeath(line, target, 0.99 * time));
    }

    [Fact]
    public void WithoutDiseaseTheDeathsAreThoseExpected()
    {
        var us = PopulationTable.UnitedStates;
        var table = Draw(Large with
        {
            Covariates = ["years=uniform(60, 95)", "sex=categorical(1, 1)", "dx=1995.5"],
            Lambda = [0],
            Population = us,
            Age = "years",
            Year = "dx",
            MaxAge = 80,
            CensorAt = ["10"],
            Cause = true,
        });
        var account =
            Cohort.From(table, new() { Time = "time", Event = "dead", Population = us, Age = "years", Year = "dx", MaxAge = 80 }).Account;
        Assert.Equal(1, account.Deaths / account.ExpectedDeaths!.Value, 0.025);
        Assert.Equal(table["dead"].Values.Select(dead => dead == 1 ? 0 : double.NaN), table["cause"].Values);
    }

    [Fact]
    public void CovariatesHaveTheirDistributions()
    {
        var table = Draw(Large with
        {
            Covariates =
            [
                "a=normal(10, 2)", "b=normal(0, 1, 0, 50)", "c=uniform(2, 4)", "d=binary(c / 4)", "e=categorical(1, 0, 3)",
                "f=categorical(z: 0.9, 'a b': 0.1)", "g=a + 1", "g=2 * g", "h=uniform(2000-01-01, 2000-01-03)",
            ],
        });
        Assert.Equal(4, table["a"].Values.Average(a => (a - 10) * (a - 10)), 0.1);
        Assert.Equal(Math.Sqrt(2 / Math.PI), table["b"].Values.Average(), 0.01);
        Assert.Equal(0.75, table["d"].Values.Average(), 0.01);
        Assert.Equal([1, 3], table["e"].Distinct());
        Assert.Equal(2.5, table["e"].Values.Average(), 0.02);
        Assert.Equal(0.1, Enumerable.Range(0, Patients).Average(row => table["f"][row] is "a b" ? 1 : 0), 0.01);
        Assert.Equal(table["a"].Values.Select(a => 2 * (a + 1)), table["g"].Values);
        Assert.Equal(["2000-01-01", "2000-01-02", "2000-01-03"], table["h"].Distinct().Select(Dates.Format));
    }

    [Fact]
    public void RandomCensoringHasItsRateAndDaysAreWhole()
    {
        var table = Draw(Large with { Lambda = [0.1], Gamma = [1], CensorRate = "0.3", WholeDays = true });
        Assert.Equal(0.25, table["dead"].Values.Average(), 0.01);
        Assert.All(table["time"].Values, time => Assert.Equal(Math.Round(time * 365.25), time * 365.25, 1e-9));
    }

    [Fact]
    public void OnlyTheSeedMattersAndASmallCohortStartsALargeOne()
    {
        var options = DemoCohort.Options with { Patients = 20_000 };
        string whole = Csv(SimulatedCohort.Draw(options, new() { Threads = 3 }).ToDocument());
        Assert.Equal(whole, Csv(SimulatedCohort.Draw(options, new() { Threads = 1 }).ToDocument()));
        Assert.StartsWith(Csv(SimulatedCohort.Draw(options with { Patients = 5000 }).ToDocument()), whole, StringComparison.Ordinal);
        Assert.NotEqual(whole, Csv(SimulatedCohort.Draw(options with { Seed = options.Seed + 1 }).ToDocument()));
    }

    [Fact]
    public void BlocksAreWrittenAsSingleCellsWouldBe()
    {
        string[] extras = ["n=normal(0, 1)", "r=floor(n * 1e5) / 1e5", "s=floor(n * n * 1e4) / 1e4", "big=10^(id - 5)", "t='=a,b'"];
        var document = SimulatedCohort.Draw(DemoCohort.Options with
        {
            Covariates = [.. DemoCohort.Options.Covariates, .. extras],
            Cause = true
        }).ToDocument();
        Assert.Equal(Csv(new(document.Table with { Rows = [.. document.Table.Rows] })), Csv(document));
    }

    [Fact]
    public void TheDemoCohortIsShapedLikeThePapers()
    {
        var table = DemoCohort.Simulate();
        Assert.Equal(
            "id admitted exit dead age sex agegroup diabetes glucose", string.Join(' ', table.Columns.Select(column => column.Name)));
        Assert.Equal(4748, table.RowCount);
        Assert.Equal(67, table["age"].Values.Average(), 0.5);
        Assert.Equal(0.68, table["sex"].Values.Average(), 0.015);
        Assert.Equal(["18to59", "60to75", "76plus"], table["agegroup"].Texts);
        Assert.Equal("2006-12-31", Dates.Format(table["exit"].Values.Max()));
        double[] days = [.. table["exit"].Values.Zip(table["admitted"].Values, (to, from) => to - from).Where(
            (_, row) => table["dead"].Values[row] == 1)];
        Assert.Equal(0.48, days.Average(day => day <= 30 ? 1 : 0), 0.04);
        Assert.Contains(0, days);
    }

    [Fact]
    public void TheCommandPassesEveryOptionOn()
    {
        using var scratch = new Scratch();
        var outcome = scratch.Run(
            "simulate cohort --patients 300 --seed 4 --covariate a=85 --covariate sex=1 --covariate dx=1990-01-01 --cause --lambda " +
            "1,0.1 --gamma 1,2 " +
            "--mixture 0.3 --effects -1 --origin dx --censor-at 1995-01-01 --censor-rate 0.1 --population us --age a --year 1950 " +
            "--max-age 80 --format csv");
        var options = new SimulationOptions
        {
            Patients = 300,
            Seed = 4,
            Covariates = ["a=85", "sex=1", "dx=1990-01-01"],
            Cause = true,
            Lambda = [1, 0.1],
            Gamma = [1, 2],
            Mixture = 0.3,
            Effects = "-1",
            Origin = "dx",
            CensorAt = ["1995-01-01"],
            CensorRate = "0.1",
            Population = PopulationTable.UnitedStates,
            Age = "a",
            Year = "1950",
            MaxAge = 80,
        };
        Assert.Equal(Csv(SimulatedCohort.Draw(options).ToDocument()), outcome.Output);
    }

    [Theory]
    [InlineData("--patients 0", "--patients")]
    [InlineData("--lambda 1,2", "--mixture")]
    [InlineData("--gamma 0", "--gamma")]
    [InlineData("--lambda 0", "--censor-at")]
    [InlineData("--covariate 'x=binary(1.5)'", "from 0 to 1")]
    [InlineData("--covariate 'x=normal(1)'", "normal(mean, sd)")]
    [InlineData("--covariate 'x=normal(0, 1) + 1'", "stands alone")]
    [InlineData("--covariate dead=1", "own column")]
    [InlineData("--effects z", "no column z")]
    [InlineData("--population us --covariate age=60 --covariate year=1990", "--covariate 'sex=")]
    [InlineData("--age 60", "--population")]
    [InlineData("--origin 2001-01-01 --censor-at 2000-01-01", "0 years or more")]
    [InlineData("--origin 2001-01-01 --whole-days", "no effect")]
    public void BadDesignsAreRefused(string options, string message)
    {
        using var scratch = new Scratch();
        scratch.Refuses($"simulate cohort {options} --out ~/cohort.csv", message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private static Table Draw(SimulationOptions options) => SimulatedCohort.Draw(options).ToTable();

    private static string Csv(ResultDocument document)
    {
        using var stream = new MemoryStream();
        ResultWriter.Write(document, ResultFormat.Csv, stream);
        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }
}
