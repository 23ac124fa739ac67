using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Population;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Cohorts;

public class CohortTests
{
    private const double Missing = double.NaN;

    // Men die at 0.01 a year and women at 0.02, doubling at age 70.
    private static readonly PopulationTable Life = new(
        "tiny", ["sex"], [new(["1"], [2000], [0, 70], [0.01, 0.02]), new(["2"], [2000], [0, 70], [0.02, 0.04])]);

    private static readonly CohortOptions Linked = AllCause with { Population = Life, Age = "age", Year = "2000" };

    private static Column Days(string name, params string[] dates) =>
        Column.FromDates(name, dates.Select(date => (DateOnly?)DateOnly.ParseExact(date, "yyyy-MM-dd")));

    private static string Refusal(Table table, CohortOptions options) =>
        Assert.Throws<InputException>(() => Cohort.From(table, options)).Problem.MessageIn(OptionSpelling.CommandLine);

    [Fact]
    public void AccountsForEveryRow()
    {
        var table = Numbers(
            ("time", [2, 0, 0, Missing, 3, 5, 1, 9]), ("dead", [1, 1, 0, 1, Missing, 1, 0, 1]), ("w", [2, 1, 1, 1, 1, 1, 0, 7]));
        var cohort = Cohort.From(table, AllCause with { Where = "w != 7", Weights = "w", CensorAt = ["4"] });
        Assert.Equal([2, 0.5 / 365.25, 4], cohort.Exit);
        Assert.Equal([0, 1], cohort.Outcomes.DeathRows());
        var account = cohort.Account;
        Assert.Equal((8, 3, 4.0, 3.0), (account.RowsRead, account.RowsUsed, account.Observations, account.Deaths));
        Assert.Equal(8 + 0.5 / 365.25, account.PersonYears, 12);
        Assert.Equal(
            ["outside --where", "weight of zero", "no value for time", "no value for dead", "censored at time zero"],
            account.LeftOut.Select(part => part.Reason));
        Assert.Equal([2, 5], Cohort.From(table, AllCause with { Where = "w in (1, 2)", ZeroTime = ZeroTime.Drop }).Exit);
    }

    [Fact]
    public void ADeathExactlyAtTheEndCountsAndAMissingEndIsNoEnd()
    {
        var table = Numbers(("time", [0.1 * 3, 0.31, 7]), ("dead", [1, 1, 1]), ("left", [0.3, 0.3, Missing]));
        Assert.Equal([0, 2], Cohort.From(table, AllCause with { CensorAt = ["left"] }).Outcomes.DeathRows());
    }

    [Fact]
    public void PeriodAnalysisEntersAndCensorsByDate()
    {
        var table = new Table(
            Days("dx", "2000-01-01", "2000-01-21", "2000-01-01", "2000-02-15"),
            Days("exit", "2000-03-01", "2000-01-31", "2000-01-11", "2000-03-01"), Column.FromNumbers("dead", [1, 1, 1, 1]));
        var cohort = Cohort.From(
            table, new() { Origin = "dx", Exit = "exit", Event = "dead", DaysPerYear = 10, Period = "2000-01-11..2000-01-31" });
        Assert.Equal([1, 0], cohort.Entry);
        Assert.Equal([3, 1], cohort.Exit);
        Assert.Equal([1], cohort.Outcomes.DeathRows());
        Assert.Equal(["exit not after entry", "entry not before the end of follow-up"], cohort.Account.LeftOut.Select(part => part.Reason));
    }

    [Fact]
    public void SplitsOnASecondTimeScale()
    {
        var table = Numbers(("time", [10, 4]), ("dead", [1, 1]), ("entry", [1, 0]), ("since", [3, Missing]));
        var cohort = Cohort.From(table, AllCause with { Entry = "entry", Split = "band=0,2", SplitFrom = "since" });
        Assert.Equal([1, 3, 5, 0], cohort.Entry);
        Assert.Equal([3, 5, 10, 4], cohort.Exit);
        Assert.Equal([2, 3], cohort.Outcomes.DeathRows());
        Assert.Equal(["-1", "0", "2", "-1"], Enumerable.Range(0, 4).Select(row => cohort.Data["band"][row]));
        Assert.Equal(2, cohort.Units().Count);
    }

    [Fact]
    public void ExpectedDeathsAreExactAndSexMatchesByMeaning()
    {
        var table = Numbers(("time", [2, 3]), ("dead", [1, 0]), ("age", [69.5, 50]));
        const double Expected = 0.5 * 0.01 + 1.5 * 0.02 + 3 * 0.02;
        Column[] codings = [Column.FromNumbers("SEX", [1, 2]), Column.FromText("sex", ["M", "women"]),
            Column.FromNumbers("sex", [2, 1], new Dictionary<double, string> { [1] = "Female", [2] = "Male" })];
        Assert.All(codings, sex => Assert.Equal(Expected, Cohort.From(table.With(sex), Linked).Account.ExpectedDeaths.Value, 14));
        Assert.Equal(
            2 * 0.01 + 3 * 0.02, Cohort.From(table.With(codings[0]), Linked with { MaxAge = 69 }).Account.ExpectedDeaths.Value, 14);
        Assert.Contains(
            Cohort.From(table.With(codings[0]), Linked).Notes,
            note => note.Text.Contains("3 person-years (60%) fall after the life table's last year"));
    }

    [Fact]
    public void AgeComesFromTheDateOfBirth()
    {
        var table = new Table(Days("dx", "2000-01-01"), Days("born", "1999-12-02"), Column.FromNumbers("sex", [1]));
        var cohort = Cohort.From(
            table, new() { Time = "1", Event = "1", Origin = "dx", Birth = "born", DaysPerYear = 10, Population = Life });
        Assert.Equal((3.0, 2000.0), (cohort.Population[0].Age, cohort.Population[0].Year));
    }

    [Fact]
    public void SexCodedZeroAndOneIsRefusedEvenAmongTheOnesAlone()
    {
        var table = Numbers(("time", [2, 3]), ("dead", [1, 0]), ("age", [60, 50]), ("sex", [0, 1]));
        Assert.Contains("sex is 0", Refusal(table, Linked with { Where = "sex == 1" }));
        Assert.Equal(2, Cohort.From(table, Linked with { Let = ["sex=sex+1"] }).Count);
    }

    [Fact]
    public void RefusesWhatCannotBeMeant()
    {
        var table = Numbers(("time", [2, 730]), ("dead", [1, 2]), ("age", [60, 50]), ("sex", [1, 1]), ("rate", [Missing, 0.1]));
        Assert.Contains("gives 2 (the data, row 2)", Refusal(table, AllCause));
        Assert.Contains("time/365.25", Refusal(table, Linked with { Event = "dead > 0" }));
        Assert.Contains("row 1: --time 'time - 3' is negative", Refusal(table, new() { Time = "time - 3", Event = "1" }));
        Assert.Contains("missing for a death", Refusal(table, AllCause with { Event = "1", ExpectedRate = "rate" }));
        Assert.Contains("plausible calendar time", Refusal(table, Linked with { Event = "1", Time = "1", Year = "85" }));
        Assert.Contains("none is given", Refusal(table, AllCause with { Age = "age" }));
        Assert.Contains("--origin", Refusal(table, AllCause with { Event = "1", CensorAt = ["2000-01-01"] }));
        Assert.Contains("not dates", Refusal(table, new() { Origin = "age", Exit = "time", Event = "1" }));
        Assert.Contains(
            "could count days",
            Refusal(table, new() { Origin = "sex", Exit = "time", DaysPerYear = 365, Event = "1", CensorAt = ["age"] }));
        Assert.Contains("None of the 2 rows remains", Refusal(table, AllCause with { Where = "age > 99" }));
    }
}
