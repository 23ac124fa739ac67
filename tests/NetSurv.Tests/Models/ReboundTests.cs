using NetSurv.Cohorts;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.OldPatients;

namespace NetSurv.Tests.Models;

public class ReboundTests
{
    private static readonly Cohort People = Cohort.From(Rebounding, Options);
    private static readonly FlexibleOptions Free = Flexible with { ExcessHazard = ExcessHazardRule.Free };
    private static readonly FlexibleOptions NonNegative = Flexible with { ExcessHazard = ExcessHazardRule.NonNegative };

    [Fact]
    public void TheDefaultReplacesAFitThatReboundsAndSaysSo()
    {
        var model = Model.Fit(People, Flexible);
        Patients.AssertSameFit(Model.Fit(People, NonNegative), model);
        Assert.InRange(GreatestRise(MeanSurvival(model, Rebounding)), 0, 1e-6);
        Assert.Contains(model.Notes, note => note is { IsWarning: true, Code: "rebound", Problem.Option: "ExcessHazard" });
        Assert.True(model.LogLikelihood < Model.Fit(People, Free).LogLikelihood);
    }

    [Fact]
    public void ASoundFitIsTheSameUnderEveryRule()
    {
        var cohort = Cohort.From(Patients.Draw(800), Patients.Relative);
        var model = Model.Fit(cohort, Flexible with { Df = 3 });
        Patients.AssertSameFit(Model.Fit(cohort, Free with { Df = 3 }), model, 0);
        Patients.AssertSameFit(Model.Fit(cohort, NonNegative with { Df = 3 }), model);
        Assert.DoesNotContain(model.Notes, note => note.IsWarning);
    }

    [Theory]
    [InlineData(Scale.Hazard, "x + age", false)]
    [InlineData(Scale.Odds, "age", false)]
    [InlineData(Scale.Normal, "x", false)]
    [InlineData(Scale.Hazard, "x", true)]
    public void NoPatientsCumulativeHazardFalls(Scale scale, string varying, bool cure)
    {
        var model =
            Model.Fit(People, NonNegative with { Scale = scale, Df = 4, TimeDependent = varying, TimeDependentDf = "2", Cure = cure });
        double[] times = [.. Enumerable.Range(2, 499).Select(i => i / 50.0)];
        var curves =
            model.Predict(new(Quantity.Survival) { Times = times }, Rebounding).Rows.Select(row => row.Estimate.Value).Chunk(times.Length);
        Assert.All(curves, curve => Assert.InRange(GreatestRise(curve), 0, 1e-4));
    }

    [Fact]
    public void TheLikelihoodLeavesThePenaltyOut()
    {
        var model = Model.Fit(People, NonNegative);
        var likelihood = ((LikelihoodFitter)model.Form.Fitter()).Likelihood(People, RunContext.Default);
        Assert.Equal(likelihood.Evaluate(model.State.Coefficients).Value, model.LogLikelihood, 1e-7);
    }

    [Fact]
    public void WeightsAndEpisodesChangeNothing()
    {
        var fit = NonNegative with { TimeDependent = "x + age", TimeDependentDf = "1" };
        Patients.AssertSameFit(
            Model.Fit(People, fit), Model.Fit(Cohort.From(Rebounding, Options with { Split = "band=0.01,1,2.5" }), fit), 1e-6);
        Patients.AssertSameFit(
            Model.Fit(Cohort.From(Patients.Repeated(Rebounding), Options), fit),
            Model.Fit(Cohort.From(Rebounding, Options with { Weights = "count" }), fit),
            1e-6);
    }

    [Fact]
    public void TheGainIsTheIntegralOfTheNegativeTotalHazard()
    {
        var model = Model.Fit(People, Free);
        double[] times = [.. Enumerable.Range(0, 1000).Select(i => (i + 0.5) / 100)];
        var hazards = model.Predict(new(Quantity.Hazard) { Times = times }, Rebounding).Rows.Chunk(times.Length).ToList();
        double gain = 0;
        for (int row = 0; row < People.Count; row++)
        {
            foreach (var (i, time) in times.Index().Where(pair => pair.Item < People.Exit[row] && pair.Item > People.Exit.Min()))
                gain += Math.Max(0, -hazards[row][i].Estimate.Value - People.Population[row].Rate(time)) / 100;
        }
        Assert.Equal(1, model.Statistics["reboundGain"] / gain, 0.05);
    }

    [Fact]
    public void ThePenaltysDerivativesAreRight()
    {
        var model = Model.Fit(People, NonNegative with { TimeDependent = "x + age", TimeDependentDf = "2" });
        var penalty = new SlopePenalty(new(model.Form.Terms, [0.1, 0.5, 2, 7]), [[0, 60], [1, 90]], leastSlope: 5, stiffness: 0.01);
        Derivatives.AssertMatchNumerical(penalty.Evaluate, model.State.Coefficients);
    }

    [Fact]
    public void ASearchNeverCountsADegenerateFit()
    {
        var selection = ModelSelection.Run(People, new(Free with { Df = null }) { Df = [1, 5] });
        var degenerate = selection.Candidates[^1];
        Assert.Equal((5, 0.0), (degenerate.Df, degenerate.Weight));
        Assert.Contains("rebounds", degenerate.Problem);
        Assert.InRange(GreatestRise(MeanSurvival(selection.Average(), Rebounding)), 0, 1e-9);
    }

    [Fact]
    public void ARefitFollowsTheModelsRuleAndIsNeverDegenerate()
    {
        Assert.Null(Fitting.Refit(Model.Fit(People, Free), People, RunContext.Default));
        var model = Model.Fit(People, Flexible);
        Assert.Equal(model.LogLikelihood, Fitting.Refit(model, People, RunContext.Default).LogLikelihood, 1e-5);
    }

    [Fact]
    public void AComparisonGivesNoTestOfADegenerateFit()
    {
        var comparison = ModelComparison.Of([Model.Fit(People, Free with { Df = 1 }), Model.Fit(People, Free)]);
        Assert.Null(comparison.Rows[1].Test);
        Assert.Equal("rebound", Assert.Single(comparison.Notes).Code);
    }
}

public class PatternScanKernelTests
{
    [Fact]
    public void TheScanFindsWhatALookAtEveryRowFinds()
    {
        var data = Patients.Draw(9000);
        var options =
            new FlexibleOptions { Covariates = "x + age + year", Df = 1, TimeDependent = "x + age + year", TimeDependentDf = "1" };
        var terms = options.Build(Cohort.From(data, Patients.AllCause), [], RunContext.Default).Terms;
        var random = new RandomStream(5);
        var functions = new Tile(4, 30);
        for (int cell = 0; cell < 120; cell++)
            functions.At(cell % 4, cell / 4) = random.Gaussian() / (cell % 4 == 3 ? 50 : 1);

        var scan = new PatternScan(terms.Covariates.Bind(data), terms.TimeDependentColumns, RunContext.Default);
        var (lowest, anyBelow) = (scan.Lowest(functions, 0), scan.AnyBelow(functions, 0));
        double[][] patterns = [.. Enumerable.Range(0, data.RowCount)
            .Select(row => new[] { data["x"].Values[row], data["age"].Values[row], data["year"].Values[row] })];
        for (int i = 0; i < functions.Count; i++)
        {
            double ValueAt(double[] pattern) => functions.At(0, i) + pattern.Select((value, k) => value * functions.At(1 + k, i)).Sum();

            double[] least = patterns.MinBy(ValueAt);
            Assert.Equal(ValueAt(least) < 0 ? least : null, lowest[i]);
            Assert.Equal(ValueAt(least) < 0, anyBelow[i]);
        }
    }
}
