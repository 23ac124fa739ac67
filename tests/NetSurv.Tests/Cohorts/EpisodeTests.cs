using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Cohorts;

public class EpisodeTests
{
    private static readonly CohortOptions ByPerson = AllCause with { Id = "id", Entry = "entry" };

    /// <summary>Each row is id, entry, time, dead and x.</summary>
    private static Table Rows(params double[][] rows) => Numbers(
        [.. ((string[])["id", "entry", "time", "dead", "x"]).Select((name, j) => (name, rows.Select(row => row[j]).ToArray()))]);

    private static string Refusal(Table table, CohortOptions options) =>
        Assert.Throws<InputException>(() => Cohort.From(table, options)).Problem.MessageIn(OptionSpelling.CommandLine);

    [Fact]
    public void EpisodesAreSortedAndJoinedWhereNothingChanges()
    {
        var cohort = Cohort.From(
            Rows([7, 2, 3, 1, 1], [5, 0, 1, 0, 0], [7, 0, 1, 0, 0], [5, 4, 6, 0, 0], [7, 1 + 1e-8, 2, 0, 0]), ByPerson);
        Assert.Equal([0, 1, 2, 0, 4], cohort.Entry);
        Assert.Equal([0, 3], cohort.FirstEpisodes());
        Assert.Equal([0, 0, 0, 1, 1], cohort.Units().Codes);
        Assert.Contains("2 people. For 1 of them there are gaps", cohort.Notes.Single().Text, StringComparison.Ordinal);

        var joined = cohort.JoinedFor([Expression.Parse("x", "x")]);
        Assert.Equal([0, 2, 0, 4], joined.Entry);
        Assert.Equal([2, 3, 1, 6], joined.Exit);
        Assert.Equal([1], joined.Outcomes.DeathRows());
        Assert.Equal([3, 1, 6], cohort.JoinedFor([]).Exit);
    }

    [Fact]
    public void ImpossiblePeopleAreRefusedWithTheirRows()
    {
        Assert.Matches("row 2: two episodes of id=1 overlap.*row 1", Refusal(Rows([1, 0, 2, 0, 0], [1, 1.5, 3, 1, 0]), ByPerson));
        Assert.Contains("Give --entry", Refusal(Rows([1, 0, 2, 0, 0], [1, 2, 3, 1, 0]), ByPerson with { Entry = null }));
        Assert.Contains("but died", Refusal(Rows([1, 0, 2, 1, 0], [1, 2, 3, 1, 0]), ByPerson));

        var changing = Rows([1, 0, 2, 0, 60], [1, 2, 3, 1, 62]);
        Assert.Contains("counts whole people", Refusal(changing, ByPerson with { Weights = "x" }));
        var attainedAge = Relative with { Id = "id", Entry = "entry", Age = "x", Year = "2000", Let = ["sex=1"] };
        Assert.Contains("value at time zero", Refusal(changing, attainedAge));
    }

    [Fact]
    public void ADeathInAnEpisodeOfNoLengthEndsTheOneBefore()
    {
        var cohort = Cohort.From(Rows([1, 0, 1, 0, 0.1], [1, 1, 1, 1, 0.2]), ByPerson with { ExpectedRate = "x" });
        Assert.Equal([0], cohort.Outcomes.DeathRows());
        Assert.Equal(0.2, cohort.ExpectedRate(0));
        Assert.Equal(1, cohort.Account.RowsUsed);
    }

    [Fact]
    public void OnlyTheEndOfFollowUpIsRounded()
    {
        var cohort = Cohort.From(
            Rows([1, 0, 1, 0, 0], [1, 1, 1, 1, 0], [2, 0, 1, 0, 0], [2, 1, 2, 0, 0]), ByPerson with { Rounded = TimeUnit.Year });
        Assert.Equal([1, 1.5, 1, 2.5], cohort.Exit);
        Assert.Equal(new(1, 2), cohort.Outcomes.Interval(1));
    }

    [Fact]
    public void AnIntervalMayStartInAnEarlierEpisode()
    {
        var cohort = Cohort.From(Rows([1, 0, 1, 0, 0], [1, 1, 3, 0, 0], [1, 3, 4, 1, 0]), ByPerson with { LastAlive = "0.5" });
        Assert.Equal([1, 2.25], cohort.Exit);
        Assert.Equal(new(0.5, 4), cohort.Outcomes.Interval(1));
    }

    /// <summary>Everyone's exposure starts after a year, so survivors have two rows that cannot be joined.</summary>
    [Fact]
    public void APersonCountsOnceInKnotsThoughACovariateChanges()
    {
        var people = Draw(300);
        double[] times = people["time"].Values;
        int[] source = [.. Enumerable.Range(0, 300), .. Enumerable.Range(0, 300).Where(row => times[row] > 1)];
        var episodes = people.Take(source)
            .With(Column.FromNumbers("id", source.Select(row => (double)row)))
            .With(Column.FromNumbers("entry", source.Select((_, i) => i < 300 ? 0.0 : 1)));
        var options = ByPerson with { Time = "if(entry == 0, min(time, 1), time)", Event = "dead & (entry == 1 | time <= 1)" };

        var whole = Model.Fit(Cohort.From(people, AllCause), new FlexibleOptions { Covariates = "rcs(age, 3)", Df = 2 }).Form.Terms;
        var changing = new FlexibleOptions { Covariates = "rcs(age, 3) + entry:x", Df = 2 };
        var cut = Model.Fit(Cohort.From(episodes, options), changing).Form.Terms;
        Basis OfAge(ModelTerms terms) => ((BasisVariable)terms.Covariates.Variables[0]).Basis;
        Assert.Equal(OfAge(whole).AllKnots, OfAge(cut).AllKnots);
        AssertClose(OfAge(whole).At(70).Values.At(2, 0), OfAge(cut).At(70).Values.At(2, 0), 1e-9);
        AssertClose(whole.Bases[0].At(0.3).Values.At(1, 0), cut.Bases[0].At(0.3).Values.At(1, 0), 1e-9);

        var unnamed = Cohort.From(episodes, options with { Id = null });
        Assert.Contains(Model.Fit(unnamed, new FlexibleOptions { Covariates = "rcs(age, 3)" }).Notes, note => note.Code == "episodes");
        Assert.Contains(Model.Fit(unnamed, new FlexibleOptions()).Bootstrap(unnamed, new(5)).Notes, note => note.Code == "episodes");
        Assert.DoesNotContain(Model.Fit(unnamed, new FlexibleOptions { Covariates = "age" }).Notes, note => note.Code == "episodes");
    }

    [Fact]
    public void OrdinaryDelayedEntryDoesNotLookLikeEpisodes()
    {
        var months = Relative with { Time = "(floor(12 * time) + 1) / 12", Entry = "floor(12 * entry) / 12", Age = "floor(age)" };
        Assert.Null(Cohort.From(Draw(3000), months with { Year = "floor(year)" }).AskForId(""));
        Assert.Null(Cohort.From(Draw(3000), months).AllCause().AskForId(""));
    }

    [Fact]
    public void ASplitThatTheModelDoesNotUseChangesNothing()
    {
        var options = new FlexibleOptions { Covariates = "rcs(age, 3) + x", TimeDependent = "x", TimeDependentDf = "1" };
        AssertSameFit(
            Model.Fit(Cohort.From(Draw(300), Relative), options),
            Model.Fit(Cohort.From(Draw(300), Relative with { Split = "band=0:8" }), options),
            1e-12);
    }
}
