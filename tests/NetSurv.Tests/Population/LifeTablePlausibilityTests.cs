using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Tests.Support;
using static System.FormattableString;

namespace NetSurv.Tests.Population;

public sealed class LifeTablePlausibilityTests : IDisposable
{
    private static readonly int[] AllAges = [.. Enumerable.Range(0, 105)];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AConstantRateImpliesItsInverse() =>
        Assert.Equal(5, LifeExpectancy.Of([0, 150], [0.2, 0.2]), 2);

    [Theory]
    [InlineData(1 / 365.25, "per day", 104)]
    [InlineData(1 / 365.25, "per day", 19)]
    [InlineData(1 / 12.0, "per month", 104)]
    [InlineData(100, "percentages", 84)]
    [InlineData(1000, "per 1,000", 104)]
    [InlineData(100_000, "per 100,000", 104)]
    public void RatesInOtherUnitsAreRefusedAndCanBeScaled(double multiple, string unit, int lastAge)
    {
        string table = Table(AllAges[..(lastAge + 1)], age => multiple * Rate(age));

        var refusal = Assert.Throws<InputException>(() => Read(table));
        var scaled = Read(table, 1 / multiple);

        Assert.Contains($"If they are {unit}, give PopulationScale", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(Rate(15), scaled.Grid(0).Rate(15, 0), 12);
        Assert.DoesNotContain(scaled.Notes, note => note.IsWarning);
        Assert.Contains(Read(table, 1).Notes, note => note.IsWarning);
    }

    [Theory]
    [InlineData(0.3, 0, 104)]
    [InlineData(8, 0, 104)]
    [InlineData(1, 0, 14)]
    [InlineData(1, 85, 104)]
    public void HealthySickAndShortTablesPass(double multiple, int firstAge, int lastAge) =>
        Assert.DoesNotContain(Read(Table(AllAges[firstAge..(lastAge + 1)], age => multiple * Rate(age))).Notes, note => note.IsWarning);

    [Fact]
    public void AScaleMultipliesRatesOrProbabilitiesPerThousandAndIsItselfChecked()
    {
        string probabilities = Table(AllAges, age => 1 - Math.Exp(-Rate(age)), "qx");
        string perThousand = Table(AllAges, age => 1000 * (1 - Math.Exp(-Rate(age))), "qx");

        Assert.Equal(1.2 * Rate(90), Read(probabilities, 1.2).Grid(0).Rate(90, 0), 12);
        Assert.Equal(Rate(90), Read(perThousand, 1e-3).Grid(0).Rate(90, 0), 12);
        Assert.Contains("Without PopulationScale", Assert.Throws<InputException>(() => Read(probabilities, 365.25)).Message);
        Assert.Throws<InputException>(() => Read(probabilities, 0));
    }

    [Fact]
    public void OneYearInOtherUnitsIsNamed()
    {
        var rows = from year in Enumerable.Range(2000, 3) from age in AllAges select (year, age);
        string table = "year,age,rate\n" + string.Concat(
            rows.Select(row => Invariant($"{row.year},{row.age},{Rate(row.age) / (row.year == 2001 ? 365 : 1)}\n")));

        Assert.Contains(Read(table).Notes, note => note.IsWarning && note.Text.Contains("(year 2001)", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(90, true)]
    [InlineData(102, false)]
    public void ZerosAtTheEndDoNotMakeTheOldestImmortal(int from, bool isWarning)
    {
        var table = Read(Table(AllAges, age => age < from ? Rate(age) : 0));

        Assert.Equal(Rate(from - 1), table.Grid(0).Rate(110, 0));
        Assert.Equal(isWarning, Assert.Single(table.Notes, note => note.Code == Code.LifeTableFigures).IsWarning);
    }

    [Fact]
    public void AZeroAmongTheOldIsWarnedOf() =>
        Assert.Contains(Read(Table(AllAges, age => age == 88 ? 0 : Rate(age))).Notes, note => note.IsWarning);

    [Theory]
    [InlineData(2, 65, 67)]
    [InlineData(2, 69, 67)]
    [InlineData(3, 65, 68)]
    [InlineData(4, 65, 69)]
    [InlineData(0, 69, 65)]
    [InlineData(18, 65, 63)]
    public void MidpointsOfBandsAreNotTakenForStarts(int firstAge, int age, int rowUsed)
    {
        int[] ages = [.. Enumerable.Range(0, 17).Select(band => firstAge + 5 * band)];

        Assert.Equal(Rate(rowUsed), Read(Table(ages, Rate)).Grid(0).Rate(age, 0));
    }

    [Theory]
    [InlineData("1950-1954,1955-1959,1970-1974", "1950,1955,1970")]
    [InlineData("1950-1954,1955-1959,2016-2018,2017-2019", "1950,1955,2017,2018")]
    [InlineData("1950-1955,1955-1960", "1950,1955")]
    public void OnlyPeriodsThatOverlapStandAtTheirMiddle(string periods, string years)
    {
        string table = "year,age,rate\n" + string.Concat(periods.Split(',').Select(period => $"{period},0,0.01\n{period},1,0.01\n"));

        Assert.Equal(years, string.Join(',', Read(table).Strata[0].Years));
    }

    [Theory]
    [InlineData(18, 5, true)]
    [InlineData(5, 10, true)]
    [InlineData(15, 10, false)]
    [InlineData(15, 5, false)]
    public void AgesThatMayBeMidpointsAreWarnedOf(int firstAge, int width, bool isDoubtful)
    {
        int[] ages = [.. Enumerable.Range(0, 8).Select(band => firstAge + width * band)];

        Assert.Equal(isDoubtful, Warnings(Read(Table(ages, Rate))).Any());
    }

    [Fact]
    public void YearlyProbabilitiesInBandsAreWarnedOfAndTheAdviceWorks()
    {
        int[] ages = [.. Enumerable.Range(0, 18).Select(band => 5 * band)];
        string yearly = Table(ages, age => Math.Exp(-Rate(age)), "prob");

        Assert.Contains("give PopulationScale 5.", Assert.Single(Warnings(Read(yearly))));
        Assert.Equal(Rate(70), Read(yearly, 5).Grid(0).Rate(72, 0), 12);
        Assert.Empty(Warnings(Read(yearly, 5)));
        Assert.Empty(Warnings(Read(Table(ages, age => Math.Exp(-5 * 0.5 * Rate(age + 2)), "prob"))));
    }

    [Fact]
    public void SurvivalFromBirthIsNotTakenForEachYears()
    {
        string fromBirth = Table(AllAges, age => Math.Exp(-AllAges[..age].Sum(Rate)), "survival");

        Assert.Contains("survivors:NAME", Assert.Single(Warnings(Read(fromBirth))));
    }

    [Theory]
    [InlineData("1,2", false)]
    [InlineData("2,1", true)]
    [InlineData("1,0", false)]
    [InlineData("0,1", false)]
    public void MenWhoOutliveWomenAreWarnedOf(string menAndWomen, bool isSwapped)
    {
        var rows = menAndWomen.Split(',').SelectMany(
            (sex, isFemale) => AllAges.Select(age => Invariant($"{sex},{age},{Rate(age) * (1 - 0.4 * isFemale)}\n")));

        Assert.Equal(isSwapped, Warnings(Read("sex,age,rate\n" + string.Concat(rows))).Any());
    }

    [Fact]
    public void ASecondColumnOfYearsIsNoKey()
    {
        var rows = Enumerable.Range(2000, 3).SelectMany(year => AllAges.Select(age => Invariant($"{year},{year},{age},{Rate(age)}\n")));

        Assert.Empty(Read("Year,Year Code,Age,mx\n" + string.Concat(rows)).Keys);
    }

    private static IEnumerable<string> Warnings(PopulationTable table) =>
        table.Notes.Where(note => note.IsWarning).Select(note => note.Text);

    private static double Rate(int age) => 0.0002 + 0.018 * Math.Exp(0.095 * (age - 70));

    private static string Table(int[] ages, Func<int, double> figure, string column = "rate") =>
        $"age,{column}\n" + string.Concat(ages.Select(age => Invariant($"{age},{figure(age)}\n")));

    private PopulationTable Read(string text, double? scale = null) =>
        PopulationFile.Read([scratch.Write("table.csv", text)], new PopulationOptions { PopulationScale = scale }, RunContext.Default);
}
