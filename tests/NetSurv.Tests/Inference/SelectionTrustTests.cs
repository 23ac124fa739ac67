using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using NetSurv.Reports;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Inference;

/// <summary>A selection's summaries are right, or absent with the reason.</summary>
public class SelectionTrustTests
{
    private static readonly Table Data = Draw(3000);
    private static readonly FlexibleOptions Flexible = new() { Covariates = "x + age + stage" };

    /// <summary>Nobody dies between 1 and 5 years, which no Weibull can follow.</summary>
    private static readonly CohortOptions Plateau = AllCause with { Time = "if(time < 1, time, time + 4)" };

    private static IEnumerable<Note> Misfits(IEnumerable<Note> notes) => notes.Where(note => note is { Code: "poor-fit", IsWarning: true });

    [Theory]
    [InlineData(false, "Kaplan-Meier")]
    [InlineData(true, "Pohar Perme")]
    public void AModelThatMissesTheDataIsWarnedOf(bool isExcess, string estimate)
    {
        var cohort = Cohort.From(Data, isExcess ? Relative with { Time = Plateau.Time } : Plateau);
        Assert.Contains(estimate, Assert.Single(Misfits(ModelSelection.Run(cohort, new(Flexible) { Df = [1] }).Notes)).Text);
    }

    [Fact]
    public void TheReportWarnsOfTheModelThatItShows() =>
        Assert.Single(Misfits(Report.Create(Draw(600), Plateau, new() { Df = 1 }).Notes));

    [Fact]
    public void TheRightModelIsNotWarnedOfWithTiesOrLateEntry()
    {
        CohortOptions[] cohorts =
        [
            Relative,
            Relative with { Time = "floor(time)", Rounded = TimeUnit.Year },
            Relative with { Entry = "if(clinic < 10, 0, 3)" },
            Relative with { Entry = "1" },
        ];
        Assert.All(
            cohorts, options => Assert.Empty(Misfits(ModelSelection.Run(Cohort.From(Data, options), new(Flexible) { Df = [1] }).Notes)));
    }

    [Fact]
    public void SurvivorsWhoEnterLateDoNotRaiseTheMean()
    {
        var selection =
            ModelSelection.Run(Cohort.From(Data, Relative with { Entry = "if(clinic < 10, 0, 3)" }), new(Flexible) { Df = [1] });
        var starters = new PredictionOptions(Quantity.Survival) { Times = [5], Average = true, Where = "clinic < 10" };
        AssertClose(selection.Best.Predict(starters, Data).Rows.Single().Estimate.Value, selection.Sensitivities[1].Best, 1e-10);
    }

    [Fact]
    public void RatiosAreAveragedOnTheLogScale()
    {
        var selection = ModelSelection.Run(Cohort.From(Draw(300), Relative), new(Flexible) { Df = [1, 2, 3] });
        double logRatio = selection.Candidates.Sum(candidate => candidate.Weight * candidate.Model["x"].Estimate.Value);
        AssertClose(Math.Exp(logRatio), selection.Sensitivities.Single(row => row.Name == "excess hazard ratio of x").Average, 1e-12);
    }

    [Fact]
    public void NoSummaryOfASmallCohortIsAbsurd()
    {
        var search =
            new SelectionOptions(OldPatients.Flexible with { Df = null, TimeDependent = "x" }) { Df = [2, 5], TimeDependentDf = [0, 3] };
        int lacking = 0;
        for (int seed = 0; seed < 10; seed++)
        {
            var cohort = Cohort.From(OldPatients.Draw(seed), OldPatients.Options);
            var selection = ModelSelection.Run(cohort, search with { Bootstrap = seed < 2 ? new(20) : null });
            var values = selection.Sensitivities.SelectMany(row =>
                new[] { row.Best, row.Average, row.Least, row.Greatest, row.BootstrapLower ?? 1, row.BootstrapUpper ?? 1 }).ToList();
            Assert.All(values.Where(value => !double.IsNaN(value)), value => Assert.InRange(value, 1e-4, 1e4));
            bool lacksAny = selection.Candidates.Any(candidate => candidate.Estimates.Values.Any(double.IsNaN));
            Assert.Equal(lacksAny, selection.Notes.Any(note => note.Code == "no-estimate"));
            lacking += lacksAny ? 1 : 0;
        }
        Assert.NotEqual(0, lacking);
    }

    [Fact]
    public void AFewWildReplicatesDoNotRuleAnInterval()
    {
        double[] replicates = [.. Enumerable.Range(0, 199).Select(i => 1 + i / 198.0), -4000];
        var (_, lower, upper) = new BootstrapOptions(200).Summarise(1.5, replicates, 95, IntervalScale.Plain);
        Assert.InRange(lower, 1, 1.05);
        Assert.InRange(upper, 1.95, 2);
    }

    [Fact]
    public void ANestedModelWithTheHigherLikelihoodIsStillCalledNested()
    {
        var cohort = Cohort.From(Draw(300), Relative);
        var smaller = Model.Fit(cohort, new FlexibleOptions { Df = 2 });
        var larger = Model.Fit(cohort, Flexible with { Df = 2 });
        var stopped = new Model(larger.State with { Fit = larger.State.Fit with { LogLikelihood = smaller.LogLikelihood - 1 } });
        var comparison = ModelComparison.Of([stopped, smaller]);
        Assert.Null(comparison.Rows[1].Test);
        Assert.Equal("lower-maximum", Assert.Single(comparison.Notes).Code);
    }

    [Fact]
    public void SetsOfKnotsAreTriedBesideDegreesOfFreedom()
    {
        using var scratch = Folder();
        double Likelihood(string fit) => scratch.Json($"fit {fit} ~/p.csv @~/p.args").GetProperty("logLikelihood").GetDouble();
        IEnumerable<double> Likelihoods(string search) => scratch.Json($"select {search}").GetProperty("rows").EnumerateArray()
            .Select(row => row.GetProperty("logLikelihood").GetDouble()).Order();

        string[] singles = ["--df 2", "--knots 10,40 --knscale centile", "--knots 80 --knscale centile"];
        Assert.Equal(
            singles.Select(knots => Likelihood($"flexible {knots}")).Order(),
            Likelihoods("flexible ~/p.csv @~/p.args --df 2 --knots 10,40 --knots 80 --knscale centile"));
        const string Piecewise = "piecewise --breaks 0:6:0.5 --baseline rcs --bknots 0.5,4";
        Assert.Equal([Likelihood($"{Piecewise} --knots 2")], Likelihoods($"{Piecewise} ~/p.csv @~/p.args --knots 2"));
        var knots = scratch.Json($"fit {Piecewise} ~/p.csv @~/p.args --knots 2").GetProperty("knots");
        Assert.Equal([0.5, 2, 4], knots.EnumerateArray().Select(knot => knot.GetDouble()));
        scratch.Refuses($"fit {Piecewise} ~/p.csv @~/p.args --knots 5", "between the boundary knots");
    }

    [Fact]
    public void OptionsWithoutEffectGetANote()
    {
        var selection = ModelSelection.Run(Cohort.From(Draw(200), Relative with { Robust = true }), new(Flexible) { Df = [1], Level = 90 });
        Assert.Equal(
            ["Robust", "Level"], selection.Notes.Where(note => note.Code == "option-without-effect").Select(note => note.Problem.Option));
    }
}
