using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Tests.Support;
using static NetSurv.Tests.IO.Files;

namespace NetSurv.Tests.IO;

/// <summary>One made-up table in many layouts: ages 0, 1-4 and 5+ in 2000 and 2001.</summary>
public partial class LifeTableFileTests
{
    private static readonly int[] Ages = [0, 1, 5], Years = [2000, 2001];
    private static readonly string[] AgeLabels = ["0", "1-4", "5+"], Sexes = ["male", "female"];

    private static double Rate(int s, int y, int a) => (1 + 6 * s + 3 * y + a) / 100.0;

    private static double Death(int s, int y, int a) => 1 - Math.Exp(-Rate(s, y, a) * (a == 0 ? 1 : 4));

    private static string Lines(string header, int sexes, int years, int ages, Func<int, int, int, FormattableString> line) =>
        header + "\n" + string.Concat(
        from s in Enumerable.Range(0, sexes)
        from y in Enumerable.Range(0, years)
        from a in Enumerable.Range(0, ages)
        select FormattableString.Invariant(line(s, y, a)) + "\n");

    private static string Long => Lines("sex,year,age,rate", 2, 2, 3, (s, y, a) => $"{s + 1},{Years[y]},{Ages[a]},{Rate(s, y, a)}");

    private static void AssertIsTheTable(PopulationTable table)
    {
        Assert.Equal(["sex"], table.Keys);
        Assert.Equal(2, table.Strata.Count);
        foreach (var stratum in table.Strata)
        {
            int s = Array.IndexOf(Sexes, Sex.Meaning(stratum.Values[0]));
            Assert.Equal(Years, stratum.Years);
            Assert.Equal(Ages, stratum.Ages);
            Assert.All(stratum.Rates, (rate, i) => Assert.Equal(Rate(s, i / 3, i % 3), rate, 12));
        }
    }

    public static TheoryData<string, string> Layouts => new()
    {
        { Long, null },
        { Long.Replace(',', ';').Replace('.', ',') + "Source: made up\n", null },
        { Lines("_age,_year,Sex,prob", 2, 2, 3, (s, y, a) => $"{Ages[2 - a]},{Years[y]},{Sexes[s]},{1 - Death(s, y, 2 - a)}"), null },
        { Lines("Gender,Year,x,q(x),l(x),M(x)", 2, 2, 3,
            (s, y, a) => $"{"MF"[s]},{Years[y]},{Ages[a]},{Death(s, y, a)},\"99,{a}00\",{900 - a}"), null },
        { Lines("Country,sex,year,age,band,people,nMx,nAx", 2, 2, 3,
            (s, y, a) => $"Oz,{s + 1},{Years[y]},{Ages[a]},b{a},{7 * s + 3 * y + a},{Rate(s, y, a)},0.5"), null },
        { Lines("sex,year,age,rate,smoothed", 2, 2, 3, (s, y, a) => $"{s + 1},{Years[y]},{Ages[a]},0.5,{Death(s, y, a)}"),
            "death:Smoothed" },
        {
            Lines("Oz, Death rates (period 5x1), \tLast modified: 12 Sep 2020;  Methods Protocol: v6 (2017)\n\n  Year  Age  Female  Male " +
                " Total", 1, 2, 3,
                (_, y, a) => $"  {Years[y]}  {AgeLabels[a],4}  {Rate(1, y, a)}  {Rate(0, y, a)}  0.5"),
            null
        },
        { Lines("year,age,Men,Women", 1, 2, 3, (_, y, a) => $"{Years[y]},{Ages[a]},{Death(0, y, a)},{Death(1, y, a)}"), "death:*" },
        { Lines("year,age,qx_m,qx_f,ex_m", 1, 2, 3, (_, y, a) => $"{Years[y]},{Ages[a]},{Death(0, y, a)},{Death(1, y, a)},70"), null },
        { Lines("sex,age,X2000,X2001", 2, 1, 3, (s, _, a) => $"{s + 1},{AgeLabels[a]},{Rate(s, 0, a)},{Rate(s, 1, a)}"), "rate:*" },
        { Lines("sex,age,mx2000,mx2001", 2, 1, 3, (s, _, a) => $"{s + 1},{Ages[a]},{Rate(s, 0, a)},{Rate(s, 1, a)}"), null },
        { Lines("Probabilities of death\nSex,Year,0,1-4,5+", 2, 2, 1,
            (s, y, _) => $"{Sexes[s]},{Years[y]},{Death(s, y, 0)},{Death(s, y, 1)},{Death(s, y, 2)}"), null },
        {
            Lines("Death rates,,,,\n,2000,,2001,\nAge,Male,Female,Male,Female", 1, 1, 3,
                (_, _, a) => $"{Ages[a]},{Rate(0, 0, a)},{Rate(1, 0, a)},{Rate(0, 1, a)},{Rate(1, 1, a)}"),
            null
        },
    };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void EveryLayoutGivesTheSameTable(string text, string column) => AssertIsTheTable(LifeTable(text, column));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWorkbookWithASheetForEachPeriodAndTheSexesSideBySide(bool repeatsAge)
    {
        (string, object[][]) Sheet(int y) => ($"{Years[y] - 1}-{Years[y] + 1}",
        [
            ["National Life Tables"], [], repeatsAge
                ? ["Males", null, null, null, "Females"]
                : ["Age", "Males", null, null, null, "Females"],
            [repeatsAge ? "age" : "x", "mx", "qx", null, repeatsAge ? "age" : null, "mx", "qx"],
            .. Ages.Select((age, a) => new object[] { age, Rate(0, y, a), 0.5, null, repeatsAge ? age : null, Rate(1, y, a), 0.5 }),
            [], ["Figures are provisional."],
        ]);

        AssertIsTheTable(LifeTable(Workbook(("Contents", [["Life tables for males"], ["1999-2001", "2000-2002"]]), Sheet(1), Sheet(0))));
    }

    [Fact]
    public void TitlesAndFileNamesGiveTheSexAndYear()
    {
        using var scratch = new Scratch();
        AssertIsTheTable(PopulationFile.Read([.. Sexes.Select((sex, s) => scratch.Write($"lt{s}.txt", Lines(
            $"Oz, Life tables (period 5x1), {sex}s\tLast modified: 15 Mar 2023\n\n Year Age mx qx lx Lx", 1, 2, 3,
            (_, y, a) => $" {Years[y]} {AgeLabels[a]} {Rate(s, y, a)} 0.5 9 8")))]));
        AssertIsTheTable(PopulationFile.Read([.. Enumerable.Range(0, 4).Select(i => scratch.Write(
            $"table_{"MF"[i / 2]}_{Years[i % 2]}.csv", Lines("age,mx", 1, 1, 3, (_, _, a) => $"{Ages[a]},{Rate(i / 2, i % 2, a)}")))]));
    }

    [Theory]
    [InlineData(ResultFormat.Csv)]
    [InlineData(ResultFormat.Stata)]
    [InlineData(ResultFormat.Parquet)]
    public void AListedTableReadsBack(ResultFormat format) =>
        AssertIsTheTable(LifeTable(Written(new PopulationListing(LifeTable(Long)).ToDocument(), format)));

    [Theory]
    [InlineData("2,2001,1,0.11\n", "", "no row for sex 2, year 2001, age 1")]
    [InlineData("2,2001,5,0.12\n", "", "no row for sex 2, year 2001, age 5")]
    [InlineData("2,2001,1,0.11", "2,2001,0,0.11", "two rows for sex 2, year 2001, age 0: table, line 11 and table, line 12")]
    [InlineData("0.11", "", "line 12: the life table has no usable figure")]
    [InlineData("0.11", "-0.11", "line 12: rate is -0.11")]
    [InlineData("0.11", "high", "line 12: column rate holds numbers")]
    [InlineData("2,2001,1,", "2,2001,1.5,", "line 12: age is 1.5")]
    [InlineData("2,2001,1,", ",2001,1,", "line 12: the life table's key sex is missing")]
    [InlineData("2,2001,1,", "two,2001,1,", "line 12: sex is 'two'")]
    [InlineData("1,2001", "1,2002", "no rows for sex 1, year 2001")]
    [InlineData(",0.", ",1", "per 1,000")]
    [InlineData("rate", "value", "--population-column")]
    [InlineData("rate", "prob", "death:prob")]
    [InlineData("age", "vanus", "no age column")]
    [InlineData("sex,", "Oz, Life tables (cohort 1x1)\nsex,", "cohort life table")]
    public void FaultsAreNamed(string right, string wrong, string message) => Refused(() => LifeTable(Long.Replace(right, wrong)), message);

    [Theory]
    [InlineData("45 46 48 49", "age 47")]
    [InlineData("0 1 5 10 20 25", "age 15")]
    [InlineData("0 1-4 10-14", "age 5")]
    [InlineData("0-9 5-14", "overlap")]
    public void AnAgeThatAllStrataLackIsNamed(string ages, string message) =>
        Refused(() => LifeTable("age,rate\n" + string.Concat(ages.Split(' ').Select(age => $"{age},0.1\n"))), message);

    [Fact]
    public void BareFiguresNeedTheirKind() => Refused(() => LifeTable("age,Male,Female\n0,0.1,0.2\n1,0.1,0.2\n"), "'death:*'");

    [Fact]
    public void StrataMayCoverDifferentYearsAndTheOldestAgesMayRunOut()
    {
        var table = LifeTable(
            "region,age,year,qx\nN,99,1990,0.5\nN,100,1990,1\nN,99,1991,.\nN,100,1991,.\nN,99,1995,0.75\nS,99,2000,0.5\nS,100,2000,.\n");
        Assert.Equal(["region"], table.Keys);
        Assert.Equal([1990, 1995], table.Strata[0].Years);
        Assert.Equal([Math.Log(2), Math.Log(2), Math.Log(4), Math.Log(4)], table.Strata[0].Rates);
        Assert.Contains(table.Notes, note => note.Text.Contains("3 cells at ages from 100"));
    }

    [Fact]
    public void ANameBesideItsCodeIsNoKeyButAKeyWithOneValueIsKept()
    {
        Assert.Equal(["ISO3"], LifeTable("ISO3,Country,year,age,rate\nAGO,Angola,2000,0,0.1\nBEN,Benin,2000,0,0.2\n").Keys);
        Assert.Equal(["dep"], LifeTable("dep,year,age,rate\n3,2000,0,0.1\n3,2000,1,0.2\n").Keys);
    }

    [Fact]
    public void PeriodsThatFollowOneAnotherHoldForTheirOwnYears() =>
        Assert.Equal([1950, 1955], LifeTable("year,age,mx\n1950-1954,0,0.1\n1955-1959,0,0.2\n").Strata[0].Years);

    [Fact]
    public void LabelsOverruleUnusualSexCodes()
    {
        var sex = Column.FromNumbers("sex", [1, 2], new Dictionary<double, string> { [1] = "Women", [2] = "Men" });
        var table = PopulationTable.FromTable(new(sex, Column.FromNumbers("age", [0, 0]), Column.FromNumbers("rate", [0.1, 0.2])));
        Assert.Equal(0.1, new PopulationListing(table, ["sex=female"]).Rows["rate"][0]);
    }

    [Fact]
    public void ShowPicksTheRowsThatHold()
    {
        using var scratch = new Scratch();
        scratch.Write("t.csv", Long);
        string Rows(string options) => scratch.Run($"population show ~/t.csv --format csv {options}").Output;

        Assert.Equal(Long, Rows(""));
        Assert.Equal("sex,year,age,rate\n2,2001,1,0.11\n1,2000,0,0.01\n1,2000,1,0.02\n",
            Rows("--at sex=F,year=2030,age=3 --at sex=1,year=2000-06-30,age=0:4"));
        Assert.Equal("sex,year,age,rate\n2,2001,5,0.12\n", Rows("--where 'rate > 0.115'"));
        Assert.Contains(
            "death probabilities from column rate", scratch.Run("population show ~/t.csv --population-column death:rate").Messages);
        Assert.Equal(2001, scratch.Json("population show ~/t.csv").GetProperty("coverage").GetProperty("lastYear").GetInt32());
        scratch.Refuses("population show ~/t.csv --at sex=3", "sex 3", "1, 2");
        scratch.Refuses("population show ~/t.csv --at dep=3", "no key dep");
        scratch.Refuses("population show ~/t.csv --population-column odds:rate", "rate:NAME");
        scratch.Refuses("population show us --population-column rate:x", "no effect");
    }
}
