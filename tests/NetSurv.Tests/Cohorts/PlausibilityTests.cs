using System.Text.RegularExpressions;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Nonparametric;
using NetSurv.Population;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Cohorts;

public sealed class PlausibilityTests : IDisposable
{
    private static readonly CohortOptions ByDates = new() { Origin = "dx", Exit = "exit", Event = "dead" };
    private static readonly CohortOptions Linked = ByDates with { Population = PopulationTable.UnitedStates, Age = "age" };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ATextInAnotherLetterCaseIsRefusedWhereverItIsAskedFor()
    {
        var data = Read("t,status\n1,Dead\n2,Alive\n");
        var options = new CohortOptions { Time = "t", Event = "status == \"Dead\"" };

        Refuses(data, options with { Event = "\"dead\" == status" }, "some have \"Dead\"");
        Refuses(data, options with { Where = "status != \"alive\"" }, "some have \"Alive\"");
        Refuses(data, options with { Let = ["status=status in (\"DEAD\")"], Event = "status" }, "some have \"Dead\"");
        Assert.Throws<InputException>(() => SurvivalCurve.Estimate(Cohort.From(data, options), new() { By = ["status == \"dead\""] }));
        Assert.Empty(Warnings(data, options with { Event = "status == \"dead\" | status == \"Dead\"" }));
    }

    [Theory]
    [InlineData("status == \"Daed\" | status == \"Dea\"", true, "Did you mean Dead?")]
    [InlineData("status == \"Deceased\"", true, "Its values are: Alive, Dead.")]
    [InlineData("code == 3", true, "Its values are: 1, 2.")]
    [InlineData("code in (1, 3)", false, "no row has code = 3")]
    [InlineData("code != 9 & t > 1", false, "no row has code = 9")]
    public void AValueThatNoRowHasIsPointedOut(string died, bool isWarning, string words)
    {
        var notes = Cohort.From(Read("t,status,code\n1,Dead,1\n2,Alive,2\n"), new() { Time = "t", Event = died }).Notes;

        var note = Assert.Single(notes, note => note.Code == Code.AbsentValue);
        Assert.Equal(isWarning, note.IsWarning);
        Assert.Contains(words, note.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void AnEmptySelectionAndAnAbsentLabelNameTheNearestValue()
    {
        var labelled = new Table(
            Column.FromNumbers("t", [1, 2]),
            Column.FromNumbers("status", [0, 1], new Dictionary<double, string> { [0] = "Alive", [1] = "Dead" }));

        Refuses(Read("t,site\n1,colon\n"), new() { Time = "t", Event = "1", Where = "site == \"colom\"" }, "Did you mean colon?");
        Refuses(labelled, new() { Time = "t", Event = "status == \"Dea\"" }, "Did you mean Dead?");
        Refuses(labelled, new() { Time = "t", Event = "status + 1" }, "'(status + 1) in (CODE, ...)'");
    }

    [Fact]
    public void OtherOptionsPointOutAbsentValuesToo()
    {
        scratch.Write("data.csv", "t,status,site\n" + Rows(20, i => $"{i + 1},{i % 3},{(i % 2 == 0 ? "colon" : "rectum")}"));
        scratch.Write("table.csv", "country,age,rate\nFinland,0,0.01\nFinland,1,0.01\n");
        const string Cohort = "~/data.csv --time t --event status==1";
        scratch.Run($"fit flexible {Cohort} --df 1 --save ~/model.json");

        Assert.Contains("Warning: --competing 'status==5'", scratch.Run($"curve {Cohort} --competing status==5").Messages);
        Assert.Contains("no row has status = 5", scratch.Run($"fit em {Cohort} --bhazard 0.01 --cause 'status in (1,5)'").Messages);
        scratch.Refuses($"fit flexible {Cohort} --covariates '(site==\"Colon\")'", "some have \"colon\"");
        scratch.Refuses("predict ~/model.json survival --times 1 --data ~/data.csv --where 'site==\"colom\"'", "Did you mean colon?");
        scratch.Refuses("describe ~/data.csv --by status --where 'site==\"colom\"'", "Did you mean colon?");
        scratch.Refuses("population show ~/table.csv --population-where 'country==\"Finnland\"'", "Did you mean Finland?");
    }

    [Fact]
    public void CodesThatLeaveNoOneAliveAreWarnedOf()
    {
        var data = Read("t,status\n" + Rows(60, i => $"{i + 1},{1 + i % 2}"));

        Assert.Contains("no one is censored", Assert.Single(Warnings(data, new() { Time = "t", Event = "status in (1,2)" })));
        Assert.Empty(Warnings(data, new() { Time = "t", Event = "status == 2", Where = "status == 2" }));
    }

    [Theory]
    [InlineData("20020299", "20029999", "20020210")]
    [InlineData("20020200", "20020000", "20020210")]
    [InlineData("2002-02-99", "2002-99-99", "2002-02-10")]
    [InlineData("99/02/2002", "99/99/2002", "10feb2002")]
    public void PartialDatesAreRefusedOrPlacedInTheMiddle(string noDay, string noMonth, string tenth)
    {
        string text = $"dx,exit,dead\n{noDay},{noMonth},1\n{noDay},{tenth},1\n";
        var refusal = Assert.Throws<InputException>(() => Cohort.From(Read(text), ByDates with { DaysPerYear = 365.25 }));
        var cohort = Cohort.From(Read(text, new() { PartialDates = PartialDates.Middle }), ByDates);

        Assert.Equal((Code.PartialDates, 2), (refusal.Code, refusal.Problem.Line));
        Assert.Contains(noDay, refusal.Message, StringComparison.Ordinal);

        // From 15 February to 1 July; and a death on the 10th, which stays in the cohort.
        Assert.Equal([136 / 365.25, 0.5 / 365.25], cohort.Exit);
        Assert.Contains(cohort.Notes, note => note.Text.Contains("2 dates without a day", StringComparison.Ordinal));
    }

    [Fact]
    public void NumbersThatSpellDatesAreNeverTakenForDays()
    {
        double[] dates = [20020215, 20020315, 20020415, 20020515, 20020615, 20020715];
        var whole = new Table(Column.FromNumbers("dx", dates), Column.FromNumbers("exit", dates.Select(date => date + 1_0000)));
        var impossible = whole.With(Column.FromNumbers("dx", [20020231, .. dates[1..]]));
        var options = ByDates with { Event = "1", DaysPerYear = 365.25 };

        Refuses(whole, options, "DateFormat = \"ymd\"");
        Refuses(impossible, options, "20020231, which is not a valid date");
        Assert.Contains("not counts of days", Assert.Single(Warnings(whole, new() { Time = "(exit - dx) / 365.25", Event = "1" })));
        Assert.Empty(Warnings(whole, new() { Time = "floor(exit / 10000) - floor(dx / 10000)", Event = "1" }));
        Refuses(Read("dx,exit\n2001.5,2003.2\n"), options, "look like calendar years");
    }

    [Fact]
    public void AnExitInTheFarFutureNeedsAClosingDate()
    {
        var data = Read("dx,exit,dead\n2002-01-01,2003-01-01,1\n2002-01-01,9999-09-09,0\n2002-01-01,2099-12-31,0\n");
        var closed = ByDates with { CensorAt = ["2005-01-01"] };

        Refuses(data, ByDates, "line 3: Exit 'exit' is 9999-09-09, which must be a placeholder (2 rows in all)");
        Assert.Empty(Warnings(data, closed));
        Assert.Contains("for a death", Assert.Single(Warnings(data, closed with { Event = "1" })));
        Refuses(Read("dx,exit,dead\n0001-01-01,2003-01-01,1\n"), closed, "is 2002 years");
    }

    [Fact]
    public void PlaceholdersForABirthOrAnAgeAreWarnedOf()
    {
        var data = Read("dx,exit,dead,sex,born,age\n" + Rows(
            40, i => $"2002-01-01,2003-01-01,{i % 2},1,{(i < 4 ? 1900 : 1920 + i)}-01-01,{(i < 4 ? 99 : 82 - i)}"));

        Assert.Contains("is 1900-01-01 in 4 rows", Assert.Single(Warnings(data, Linked with { Age = null, Birth = "born" })));
        Assert.Contains("is 99 in 4 rows", Assert.Single(Warnings(data, Linked)));
        Assert.Empty(Warnings(data, Linked with { Where = "age != 99" }));
        Assert.DoesNotContain("365.25", Refuses(data, Linked with { Age = "if(age == 99, 999, age)" }, "if it means unknown"));
    }

    [Fact]
    public void ADateWithoutItsFormatCannotEndFollowUpAndTheAdviceWorks()
    {
        // Stata's day 16,071 is 2004-01-01.
        var data = Read("dx,exit,dead,left\n2003-01-01,2006-01-01,1,16071\n");

        string message = Refuses(data, ByDates with { CensorAt = ["left"] }, "for Stata or SAS, which makes it 2004-01-01");
        string advised = Regex.Match(message, "'([^']*)' for Stata").Groups[1].Value;
        Assert.Equal([365 / 365.25], Cohort.From(data, ByDates with { CensorAt = [advised] }).Exit);
        Assert.Contains("no one reaches", Assert.Single(Warnings(data, ByDates with { CensorAt = ["2005"] })));
        Assert.Empty(Warnings(data, new() { Time = "exit - dx", Event = "dead", CensorAt = ["365"] }));
    }

    [Theory]
    [InlineData("female", 2)]
    [InlineData("male", 1)]
    public void FollowingTheAdviceOnSexGivesTheRightRates(string meaningOfZero, int usualCode)
    {
        var data = Read("dx,exit,dead,age,sex\n2002-01-01,2003-01-01,1,70,0\n2002-01-01,2004-01-01,1,80,1\n");
        var advice = Regex.Match(Refuses(data, Linked, "sex is 0"), $"0 is {meaningOfZero}, give Let = \"(.*?\\))\"");
        string advised = Regex.Unescape(advice.Groups[1].Value);

        Assert.Equal(
            Cohort.From(data, Linked with { Let = [$"sex=if(sex == 0, {usualCode}, {3 - usualCode})"] }).Account.ExpectedDeaths,
            Cohort.From(data, Linked with { Let = [advised] }).Account.ExpectedDeaths);
    }

    [Fact]
    public void AdviceKeepsTheBracketsThatAnExpressionNeeds() => Refuses(
        Read("dx,exit,dead,age,sex\n2002-01-01,2003-01-01,1,70,1\n"),
        Linked with { Exit = null, Time = "exit - dx" },
        "'(exit - dx)/365.25'");

    [Theory]
    [InlineData("dmy", "15022002,01032003", "99022002,01032003")]
    [InlineData("mdy", "02152002,03012003", "02992002,03012003")]
    public void DatesWithTheYearLastAreReadOnRequest(string order, string whole, string partial)
    {
        string text = $"dx,exit,year\n{whole},2002\n", withPartial = $"{text}{partial},2002\n";
        var options = ByDates with { Event = "1" };
        var placed = Read(withPartial, new() { DateFormat = order, PartialDates = PartialDates.Middle });

        Refuses(Read(text), options with { DaysPerYear = 365.25 }, $"DateFormat = \"{order}\"");
        Assert.Equal([379 / 365.25], Cohort.From(Read(text, new() { DateFormat = order }), options).Exit);
        Assert.Equal([379 / 365.25, 379 / 365.25], Cohort.From(placed, options).Exit);
        Assert.Equal(ColumnKind.Number, placed["year"].Kind);
    }

    [Fact]
    public void MonthsAreNotDaysAndTheAdviceWorks()
    {
        var data = Read("dx,exit,dead\n200211,200402,1\n");

        string advised = Regex.Match(Refuses(data, ByDates with { DaysPerYear = 365.25 }, "yyyymm"), "Time = \"(.*)\"").Groups[1].Value;
        Assert.Equal([15 / 12.0], Cohort.From(data, new() { Time = advised, Event = "dead" }).Exit);
    }

    [Fact]
    public void DatesThatAFileDeclaresAsTextGetAdviceOnTheirOrder() => Refuses(
        new(Column.FromText("dx", ["2002-01-01"]), Column.FromText("exit", ["2003-01-01"])), ByDates with { Event = "1" }, "DateFormat");

    [Fact]
    public void CodesAreNotTakenForTheAmountsInTheirLabels()
    {
        var data = Read("dx,exit,dead,sex\n2002-01-01,2003-01-01,1,1\n2002-01-01,2003-01-01,0,1\n");
        var coded = data.With(Labelled("age", (1, "62 years"), (2, "85+ years")));
        var midpoints = data.With(Labelled("age", (62, "60-64"), (85, "85+")));

        Refuses(coded, Linked, "2 stands for 85+ years");
        Assert.Contains("number(age)", Assert.Single(Warnings(coded, Linked with { Age = "age + 0.5" })));
        Assert.Contains("number(age)", Assert.Single(Warnings(coded, Linked with { Let = ["age=age + 0.5"] })));
        Assert.Empty(Warnings(coded, Linked with { Let = ["age=number(age)"] }));
        Assert.Empty(Warnings(coded, Linked with { Age = "if(age == 1, 62, 85)" }));
        Assert.Equal(
            Cohort.From(midpoints, Linked).Account.ExpectedDeaths,
            Cohort.From(coded, Linked with { Age = "number(age)" }).Account.ExpectedDeaths);
        Assert.Contains("label is Alive", Assert.Single(Warnings(data.With(Labelled("dead", (1, "Alive"), (0, "Dead"))), ByDates)));
    }

    [Fact]
    public void LabelsOfSexOutrankTheirCodesOrAreQuestioned()
    {
        var data = Read("dx,exit,dead,age,sex\n2002-01-01,2003-01-01,1,60,2\n2002-01-01,2003-01-01,0,80,1\n");
        Table With(string first, string second) => data.With(Labelled("sex", (1, first), (2, second)));
        double? Expected(Table table) => Cohort.From(table, Linked).Account.ExpectedDeaths;

        Assert.Equal(Expected(data), Expected(With("1. Female", "2. Male")));
        Assert.Equal(Expected(data), Expected(With("[1] Kvinna", "[2] Man")));
        Refuses(With("H", "M"), Linked, "Its label, H, is not a known word");
        Assert.Contains("1 (Naine) is read as male", Assert.Single(Warnings(With("Naine", "Mees"), Linked)));
    }

    [Theory]
    [InlineData(",0", "2003-01-01,1", "None of them is a death")]
    [InlineData(",1", "2003-01-01,0", "All of them are deaths")]
    [InlineData("2003-01-01,", "2003-01-01,1", "all who remain have died")]
    public void LosingOneOutcomeIsWarnedOf(string lost, string kept, string words)
    {
        var data = Read("dx,exit,dead\n" + Rows(40, i => $"2002-01-01,{(i < 15 ? lost : kept)}"));

        Assert.Contains(words, Assert.Single(Warnings(data, ByDates)));
    }

    [Fact]
    public void NoAdviceLeavesOutTheSurvivors()
    {
        var blank = Read("t,dead\n" + Rows(40, i => $"1,{(i < 15 ? "" : i < 20 ? "0" : "1")}"));
        var dayZero = Read("dx,exit,dead\n" + Rows(40, i => $"2002-01-01,{(i < 15 ? "1900-01-01,0" : "2003-01-01,1")}"));
        var atRandom = Read("t,dead\n" + Rows(40, i => $"{(i < 15 ? "" : "1")},{i % 2}"));
        var options = new CohortOptions { Time = "t", Event = "dead" };
        string advised = Regex.Match(Assert.Single(Warnings(blank, options)), "Event = \"(.*)\"").Groups[1].Value;
        var mended = Cohort.From(blank, options with { Event = advised }).Account;

        Assert.Equal((40, 20), (mended.RowsUsed, (int)mended.Deaths));
        Assert.DoesNotContain("Where", Refuses(dayZero, ByDates, "None of them is a death"));
        Assert.Empty(Warnings(atRandom, options));
    }

    [Fact]
    public void PlaceholdersForATimeOrAnAgeOfZeroAreWarnedOf()
    {
        var data = Read("dx,exit,dead,sex,months,days,age\n" + Rows(
            40, i => $"2002-01-01,2003-01-01,{i % 2},1,{(i < 2 ? 9999 : i)},{999 - i},{(i < 3 ? 0 : 30 + i)}"));

        Assert.Contains("is 9999 in 2 rows", Assert.Single(Warnings(data, new() { Time = "months / 12", Event = "dead" })));
        Assert.Empty(Warnings(data, new() { Time = "days / 365.25", Event = "dead" }));
        Assert.Contains("is 0 in 3 rows", Assert.Single(Warnings(data, Linked)));
    }

    private static Column Labelled(string name, params (double Code, string Label)[] rows) =>
        Column.FromNumbers(name, rows.Select(row => row.Code), rows.ToDictionary());

    private static string Rows(int count, Func<int, FormattableString> row) =>
        string.Concat(Enumerable.Range(0, count).Select(i => FormattableString.Invariant(row(i)) + "\n"));

    private static string Refuses(Table data, CohortOptions options, string words)
    {
        string message = Assert.Throws<InputException>(() => Cohort.From(data, options)).Message;
        Assert.Contains(words, message, StringComparison.Ordinal);
        return message;
    }

    private static IEnumerable<string> Warnings(Table data, CohortOptions options) =>
        Cohort.From(data, options).Notes.Where(note => note.IsWarning).Select(note => note.Text);

    private Table Read(string text, ReadOptions? options = null) => DataFile.Read(scratch.Write("data.csv", text), options);
}
