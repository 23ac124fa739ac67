using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Inference;

public class SelectionTests
{
    private static readonly Table Data = Draw(1500);
    private static readonly Cohort People = Cohort.From(Data, Relative);
    private static readonly FlexibleOptions Flexible = new() { Covariates = "x + age + stage" };
    private static readonly PiecewiseOptions Fractional =
        new() { Covariates = "x + stage", Breaks = [0, 0.02, 0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6], Baseline = PiecewiseBaseline.Fp };

    [Fact]
    public void AGridIsRankedWeightedAndEqualToSingleFits()
    {
        var selection = ModelSelection.Run(
            People, new(Flexible with { TimeDependent = "x" }) { Df = [1, 2, 3], TimeDependentDf = [0, 2], Criterion = Criterion.Bic });
        var all = selection.Candidates;
        Assert.Equal("df 1, dftvc 0", all[0].Label);
        Assert.Equal(all.Select(candidate => candidate.Model.Bic).Order(), all.Select(candidate => candidate.Model.Bic));
        Assert.Equal(1, all.Sum(candidate => candidate.Weight), 1e-12);
        Assert.Equal(Math.Exp((all[0].Model.Bic - all[1].Model.Bic) / 2), all[1].Weight / all[0].Weight, 1e-12);
        AssertSameFit(
            Model.Fit(People, Flexible with { Df = 3, TimeDependent = "x", TimeDependentDf = "2" }),
            all.Single(c => c is { Df: 3, TimeDependentDf: 2 }).Model);

        var survival = selection.Sensitivities.Single(row => row.Name == "5-year relative survival");
        AssertClose(
            selection.Best.Predict(new(Quantity.Survival) { Times = [5], Average = true }, Data).Rows.Single().Estimate.Value,
            survival.Best,
            1e-12);
        Assert.True(survival.Least < survival.Average && survival.Average < survival.Greatest);
        AssertClose(
            Math.Exp(selection.Best["x"].Estimate.Value),
            selection.Sensitivities.Single(row => row.Name == "excess hazard ratio of x at 1 year").Best,
            1e-12);
    }

    [Fact]
    public void SurvivalIsNamedForWhatItIsOrLeftOut()
    {
        IEnumerable<string> Names(CohortOptions cohort, string covariates) =>
            ModelSelection.Run(Cohort.From(Data, cohort),
                new(new FlexibleOptions { Covariates = covariates }) { Df = [1] }).Sensitivities.Select(row => row.Name);

        Assert.Contains("5-year relative survival, given 0.5", Names(Relative with { Entry = "0.5" }, "x"));
        Assert.DoesNotContain(Names(Relative with { Split = "band=1" }, "band"), name => name.Contains("survival"));
    }

    [Fact]
    public void RandomKnotsDependOnTheSeedAlone()
    {
        string[] Labels(long seed, int threads) =>
            [.. ModelSelection.Run(People, new(Flexible) { RandomKnots = 5, Seed = seed }, new() { Threads = threads }).Candidates.Select(
                candidate => $"{candidate.Label} {candidate.Model.Aic}")];

        Assert.Equal(5, Labels(1, 1).Distinct().Count());
        Assert.Equal(Labels(1, 1), Labels(1, 3));
        Assert.Empty(Labels(1, 1).Intersect(Labels(2, 1)));
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(2, 44)]
    [InlineData(3, 164)]
    public void ClosedTestsFindTheWeibullsPowerAtAnyDegree(int degree, int candidates)
    {
        var selection = ModelSelection.Run(
            People, new(Fractional with { Method = PiecewiseMethod.Grouped }) { Degree = degree, Alpha = 0.01 });
        Assert.Equal(candidates, selection.Candidates.Count);
        Assert.Equal([0], selection.Candidates[0].Powers);
    }

    [Fact]
    public void TheCycleEndsWhereNoSinglePartCanImprove()
    {
        // The true effect is linear in age, so logarithmic in exp(age / 8).
        var cohort = Cohort.From(Data, Relative with { Let = ["marker=exp(age / 8 - 8)"] });
        var selection = ModelSelection.Run(
            cohort, new(Fractional with { Covariates = "x + stage + fp(marker)", TimeDependent = "x" }) { Degree = 1 });
        var best = selection.Candidates[0];
        Assert.Equal([0], best.Powers);
        Assert.Matches(@"^x over time: \S+; marker: 0$", best.OtherPowers);
        Assert.Equal(selection.Candidates.Min(candidate => candidate.Model?.Aic), best.Model.Aic);
        Assert.Equal(8, selection.Candidates.Count(candidate => candidate.OtherPowers == best.OtherPowers));
        AssertSameFit(Model.Fit(cohort, best.Options), best.Model);
    }

    [Fact]
    public void AnAverageWeightsItsMembersAndWidensTheirErrors()
    {
        var selection = ModelSelection.Run(People, new(Flexible) { Df = [1, 2, 3] });
        var request = new PredictionOptions(Quantity.Hazard) { At = ["x=1,age=70,stage=1"], Times = [6] };
        var parts = selection.Candidates.Select(candidate => (candidate.Weight, Row: candidate.Model.Predict(request).Rows.Single()))
            .ToList();
        double mean = parts.Sum(part => part.Weight * part.Row.Estimate.Value);
        var averaged = selection.Average().Predict(request).Rows.Single();
        AssertClose(mean, averaged.Estimate, 1e-12);
        AssertClose(
            parts.Sum(
                part => part.Weight * Math.Sqrt(Math.Pow(part.Row.StandardError.Value, 2) + Math.Pow(part.Row.Estimate.Value - mean, 2))),
            averaged.StandardError,
            1e-12);
        Assert.InRange(
            selection.Average()
                .Predict(request with { Bootstrap = new(100) }, Data).Rows.Single().StandardError.Value / averaged.StandardError.Value,
            0.7,
            1.4);
    }

    [Fact]
    public void TheBootstrapRepeatsTheChoice()
    {
        var selection = ModelSelection.Run(People, new(Flexible) { Df = [1, 2, 3], Bootstrap = new(80) });
        Assert.Equal(1, selection.Candidates.Sum(candidate => candidate.BootstrapShare.Value), 1e-12);
        Assert.All(selection.Candidates, candidate => Assert.InRange(candidate.BootstrapShare.Value, 0.01, 0.95));
        var ratio = selection.Sensitivities.Single(row => row.Name.EndsWith("of x", StringComparison.Ordinal));
        Assert.InRange(ratio.BootstrapError.Value / (ratio.Best * selection.Best["x"].StandardError.Value), 0.75, 1.3);
    }

    [Fact]
    public void TheCommandKeepsFailuresSavesModelsAndRefusesHugeSearches()
    {
        using var scratch = Folder();
        const string Select = "select piecewise ~/p.csv @~/p.args --breaks 0:2.5:0.5 --baseline bspline --degree 3";
        var rows = scratch.Json($"{Select} --df 1,2,9 --save ~/best.json --save-average ~/all.json").GetProperty("rows");
        Assert.Equal([true, true, false], rows.EnumerateArray().Select(row => row.GetProperty("converged").GetBoolean()));
        Assert.Equal(
            rows[0].GetProperty("aic").GetDouble(),
            scratch.Json("compare ~/best.json").GetProperty("rows")[0].GetProperty("aic").GetDouble());
        Assert.Contains("weighted average of 2 models", scratch.Run("predict ~/all.json survival --times 1").Messages);
        scratch.Refuses("compare ~/all.json", "average of models");
        scratch.Refuses("select flexible ~/p.csv @~/p.args --df 2:6 --random-knots 2000", "limit of 5,000");
        scratch.Refuses("select flexible ~/p.csv @~/p.args --alpha 0.05", "powers to search");
        Assert.Equal(3, scratch.Run("select flexible ~/p.csv @~/p.args --iterate 0").ExitCode);
    }
}
