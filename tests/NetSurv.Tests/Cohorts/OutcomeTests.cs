using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Data;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Cohorts;

public class OutcomeTests
{
    private const double Missing = double.NaN;
    private static readonly CohortOptions InYears = AllCause with { Rounded = TimeUnit.Year };
    private static readonly CohortOptions Visits = AllCause with { LastAlive = "seen" };

    private static (double, double)[] Intervals(Cohort cohort) =>
        [.. cohort.Outcomes.IntervalRows().Select(cohort.Outcomes.Interval).Select(interval => (interval.Start, interval.End))];

    private static string[] Codes(Cohort cohort) => [.. cohort.Notes.Select(note => note.Code)];

    [Fact]
    public void ARoundedDeathLiesInItsUnitAndARoundedCensoringInTheMiddle()
    {
        var cohort = Cohort.From(Numbers(("time", [0, 0, 2, 3]), ("dead", [1, 0, 1, 0])), InYears);
        Assert.Equal([0.5, 0.5, 2.5, 3.5], cohort.Exit);
        Assert.Equal([(0, 1), (2, 3)], Intervals(cohort));
        Assert.Empty(cohort.Notes);
    }

    [Theory]
    [InlineData(TimeUnit.Day, 1 / 365.0)]
    [InlineData(TimeUnit.Month, 1 / 12.0)]
    public void UnitsAreInYears(TimeUnit unit, double length)
    {
        var cohort = Cohort.From(Numbers(("time", [0]), ("dead", [1])), AllCause with { Rounded = unit, DaysPerYear = 365 });
        Assert.Equal([(0, length)], Intervals(cohort));
    }

    [Fact]
    public void DeathsRecordedAtTimeZeroCanStillBeDropped()
    {
        var cohort = Cohort.From(Numbers(("time", [0, 2]), ("dead", [1, 1])), InYears with { ZeroTime = ZeroTime.Drop });
        Assert.Equal([(2, 3)], Intervals(cohort));
        Assert.Equal("death at time zero", cohort.Account.LeftOut.Single().Reason);
    }

    [Fact]
    public void TheLastTimeAliveIsReadForDeathsAlone()
    {
        var table = Numbers(("time", [2, 3, 4, 5]), ("dead", [1, 0, 1, 1]), ("seen", [0, Missing, 4, 4]));
        var cohort = Cohort.From(table, Visits);
        Assert.Equal([1, 3, 4, 4.5], cohort.Exit);
        Assert.Equal([0, 2, 3], cohort.Outcomes.DeathRows());
        Assert.Equal([(0, 2), (4, 5)], Intervals(cohort));
        Assert.Equal([(0, 3), (4, 5), (4, 6)], Intervals(Cohort.From(table, Visits with { Rounded = TimeUnit.Year })));
    }

    [Theory]
    [InlineData(Missing, "missing for a death")]
    [InlineData(-1, "before time zero")]
    [InlineData(2.5, "after the exit")]
    public void AnImpossibleLastTimeAliveIsRefused(double seen, string fault)
    {
        var table = Numbers(("time", [1, 2]), ("dead", [0, 1]), ("seen", [0, seen]));
        var problem = Assert.Throws<InputException>(() => Cohort.From(table, Visits)).Problem;
        Assert.Contains(fault, problem.Message, StringComparison.Ordinal);
        Assert.Contains("row 2", problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void NobodyDiesBeforeTheirOwnEntry()
    {
        var table = Numbers(("time", [4]), ("dead", [1]), ("seen", [0]), ("entry", [3]));
        var cohort = Cohort.From(table, Visits with { Entry = "entry" });
        Assert.Equal([(3, 4)], Intervals(cohort));
        Assert.Equal([3.5], cohort.Exit);
    }

    [Fact]
    public void ADeathCountsWithinAWindowIfItsMidpointDoes()
    {
        var table = Numbers(("time", [0, 1, 4, 5]), ("dead", [1, 1, 1, 1]));
        var onUnits = Cohort.From(table, InYears with { Entry = "1", CensorAt = ["5"] });
        Assert.Equal([(1, 2), (4, 5)], Intervals(onUnits));
        Assert.Equal([1.5, 4.5, 5], onUnits.Exit);
        Assert.DoesNotContain("midpoints", Codes(onUnits));

        var across = Cohort.From(table, InYears with { Entry = "1.25", CensorAt = ["5.25"] });
        Assert.Equal([(1.25, 2), (4, 5)], Intervals(across));
    }

    [Fact]
    public void AWindowThatMiscountsTheDeathsGetsAWarning()
    {
        var table = Draw(3000);
        var years = InYears with { Time = "floor(time)" };
        string Warning(CohortOptions options) => Cohort.From(table, options).Notes.SingleOrDefault(note => note.IsWarning)?.Text;

        Assert.Contains("too high", Warning(years with { CensorAt = ["2.5"] }));
        Assert.Contains("too low", Warning(years with { CensorAt = ["2.4"] }));
        Assert.Null(Warning(years with { CensorAt = ["1 + clinic / 10 + 0.05"] }));
        Assert.Contains("start of a window", Warning(years with { Entry = "entry" }));
        Assert.Null(Warning(years with { Entry = "entry", Where = "time > entry" }));
    }

    [Fact]
    public void TimesThatAreNotWholeUnitsGetAWarning()
    {
        var table = Numbers(("months", [0.5, 7.5, 30.5]), ("dead", [1, 1, 1]));
        var options = AllCause with { Time = "months/12", Rounded = TimeUnit.Month };
        Assert.Contains("0.5 months", Cohort.From(table, options).Notes.Single(note => note.IsWarning).Text);
        Assert.Empty(Cohort.From(table, options with { Time = "floor(months)/12" }).Notes);
    }

    [Fact]
    public void OptionsWithoutEffectGetANote()
    {
        var table = new Table(
            Column.FromNumbers("time", [2.0]), Column.FromNumbers("dead", [1.0]), Column.FromDates("start", [new DateOnly(2000, 1, 1)]));
        string[] Idle(CohortOptions options) =>
            [.. Cohort.From(table, options).Notes.Where(note => note.Code == "option-without-effect").Select(note => note.Problem.Option)];

        var fromDate = AllCause with { Origin = "start", DaysPerYear = 365 };
        Assert.Equal(["DaysPerYear", "Origin"], Idle(fromDate));
        Assert.Empty(Idle(fromDate with { CensorAt = ["2001-06-01"] }));
        Assert.Empty(Idle(AllCause with { DaysPerYear = 365, Rounded = TimeUnit.Day }));
        Assert.Empty(Idle(Relative with { Let = ["sex=1"], Age = "60", Year = null, Origin = "start" }));
    }

    [Fact]
    public void ATypedPeriodIsTheSameUnderAnyCalendar()
    {
        var culture = CultureInfo.CurrentCulture;
        try
        {
            var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
            odd.DateTimeFormat.ShortDatePattern = "dd.MM.yyyy";
            CultureInfo.CurrentCulture = odd;
            Assert.Equal("2015-01-01..2019-12-31", (AllCause with { Period = CalendarPeriod.Years(2015, 2019) }).Period);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
        Assert.Throws<ArgumentOutOfRangeException>("to", () => new CalendarPeriod(new(2019, 1, 1), new(2015, 1, 1)));
    }
}
