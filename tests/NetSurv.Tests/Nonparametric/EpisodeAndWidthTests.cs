using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

public class EpisodeAndWidthTests
{
    private static readonly Table Patients = Samples.Patients(400, seed: 5);
    private static readonly Table YearlyRows = CutAtWholeYears(Patients);
    private static readonly CohortOptions ByEpisode = Samples.Plain with { Entry = "from" };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WithAnIdEveryResultEqualsThatOfOneRowAPerson(bool robust)
    {
        static IEnumerable<object?[]> Results(Cohort cohort)
        {
            GroupedResult[] results =
            [
                LifeTable.Estimate(cohort, new() { PotentialFollowUp = "closing", By = ["sex"] }),
                LifeTable.Estimate(cohort, new() { Breaks = [0, 0.7, 3], Standardise = "icss1", Brenner = true }),
                MortalityRatio.Estimate(cohort, new() { Breaks = [0, 1, 2.5] }),
                .. Enum.GetValues<CurveMethod>().Select(method => SurvivalCurve.Estimate(cohort, new()
                {
                    Method = method,
                    Times = [1, 4.5],
                    PotentialFollowUp = method == CurveMethod.Hakulinen ? "closing" : null,
                    Competing = method == CurveMethod.Incidence ? "0" : null,
                })),
            ];
            return results.SelectMany(result => result.ToDocument().Table.Rows);
        }

        Samples.Same(
            Results(Cohort.From(Patients, Samples.Plain with { Robust = robust })),
            Results(Cohort.From(YearlyRows, ByEpisode with { Id = "person", Robust = robust })));
    }

    [Fact]
    public void WithoutAnIdAResultIsRightOrAsksForIt()
    {
        var episodes = Cohort.From(YearlyRows, ByEpisode);
        static bool Asks(GroupedResult result) => result.Notes.Any(note => note is { Code: Code.Episodes, IsWarning: true });

        Assert.True(Asks(LifeTable.Estimate(episodes, new())));
        Assert.True(Asks(SurvivalCurve.Estimate(episodes, new() { Method = CurveMethod.Ederer1 })));
        Assert.True(Asks(MortalityRatio.Estimate(Cohort.From(YearlyRows, ByEpisode with { Robust = true }), new())));

        var people = Cohort.From(Patients, Samples.Plain);
        Func<Cohort, GroupedResult>[] unaffected =
        [
            cohort => SurvivalCurve.Estimate(cohort, new() { Times = [1, 4.5] }),
            cohort => SurvivalCurve.Estimate(cohort, new() { Times = [1, 4.5], Method = CurveMethod.CrudeDisease }),
            cohort => MortalityRatio.Estimate(cohort, new() { Breaks = [0, 1, 2] }),
        ];
        foreach (var estimate in unaffected)
        {
            Assert.False(Asks(estimate(episodes)));
            Samples.Same(estimate(people).ToDocument().Table.Rows, estimate(episodes).ToDocument().Table.Rows);
        }
    }

    [Fact]
    public void SomeoneWhoChangesGroupOnABreakIsNotCountedInTheOldGroupAfterIt()
    {
        // In group 1, those of the second sex leave for group 2 after a year. Its second year is that of the first sex alone.
        var options = new LifeTableOptions { Breaks = [0, 1, 2], HazardTransformation = true };
        var moving = Cohort.From(YearlyRows, ByEpisode with { Id = "person", Let = ["arm=1 + (sex == 2 & from >= 1)"] });
        var rows = LifeTable.Estimate(moving, options with { By = ["arm"] }).Rows;
        var all = LifeTable.Estimate(Cohort.From(Patients, Samples.Plain), options).Rows;
        var staying = LifeTable.Estimate(Cohort.From(Patients, Samples.Plain with { Where = "sex == 1" }), options).Rows;

        static object?[] Counts(LifeTableRow row) => [row.AtRisk, row.Censored, row.IntervalRelative?.Estimate];
        static double SecondYear(IReadOnlyList<LifeTableRow> table) =>
            table[1].PoharPerme!.Value.Estimate / table[0].PoharPerme!.Value.Estimate;
        Samples.Same([Counts(all[0]), Counts(staying[1]), [SecondYear(staying)]], [Counts(rows[0]), Counts(rows[1]), [SecondYear(rows)]]);
    }

    [Theory]
    [InlineData(new double[] { 0, 10 }, 3000, true)]
    [InlineData(new double[] { 0, 10 }, 40_000, true)]
    [InlineData(new double[] { 1, 10 }, 3000, true)]
    [InlineData(new double[] { 0, 1, 2, 3, 4, 5 }, 3000, false)]
    [InlineData(new double[] { 1, 2, 3, 4, 5 }, 3000, false)]
    public void IntervalsTooWideForPoharPermeAreWarnedOf(double[] breaks, int patients, bool isTooWide)
    {
        var table = LifeTable.Estimate(Cohort.From(Samples.Patients(patients), Samples.Plain), new() { Breaks = breaks });

        Assert.Equal(isTooWide, table.Notes.Any(note => note is { Code: Code.Intervals, IsWarning: true }));
    }

    [Fact]
    public void TheCheckOfWidthsRefusesNothingThatTheTableTakes()
    {
        // The second row is a stratum of its own, and is not in the check's sample.
        var patients = Samples.Patients(20_000);
        var marked = patients.With(Column.FromNumbers("rare", Enumerable.Range(0, patients.RowCount).Select(row => row == 1 ? 1.0 : 0)));
        var options = new LifeTableOptions { Breaks = [0, 1, 140], Standard = StandardPopulation.OfStrata("rare", [1, 1]) };

        Assert.NotNull(LifeTable.Estimate(Cohort.From(marked, Samples.Plain), options).Rows[0].PoharPerme);
    }

    private static Table CutAtWholeYears(Table people)
    {
        double[] exits = people["time"].Values, died = people["dead"].Values;
        var episodes = (
            from row in Enumerable.Range(0, people.RowCount)
            from year in Enumerable.Range(0, (int)Math.Ceiling(exits[row]))
            select (Row: row, From: (double)year, To: Math.Min(year + 1, exits[row]))).ToList();
        return people.Take([.. episodes.Select(episode => episode.Row)]).Renumbered()
            .With(Column.FromNumbers("person", episodes.Select(episode => (double)episode.Row)))
            .With(Column.FromNumbers("from", episodes.Select(episode => episode.From)))
            .With(Column.FromNumbers("time", episodes.Select(episode => episode.To)))
            .With(Column.FromNumbers("dead", episodes.Select(episode => episode.To == exits[episode.Row] ? died[episode.Row] : 0)));
    }
}
