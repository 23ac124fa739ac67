using NetSurv.Cohorts;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class LargeFitKernelTests
{
    [Theory]
    [InlineData(false, 20)]
    [InlineData(true, 50)]
    public void ALargeFitsShortCutsLeaveItsEstimatesAndStandardErrors(bool onLogHazard, double copies)
    {
        // The weighted cohort is small, and takes none of them.
        var data = Draw(8000);
        data = data.With(NetSurv.Data.Column.FromNumbers("count", Enumerable.Repeat(copies, 8000)));
        SplineOptions options = onLogHazard ? new LogHazardOptions() : new FlexibleOptions();
        options = options with { Covariates = "rcs(age, 4) * (x + factor(stage)) + year", Df = 4, TimeDependent = "rcs(age, 4) + x" };
        var large = Cohort.From(Repeated(data), Relative);
        var model = Model.Fit(large, options);
        AssertRoughOnlyInItsInformation(((LikelihoodFitter)model.Form.Fitter()).Likelihood(large, RunContext.Default), model);
        var plain = Model.Fit(Cohort.From(data, Relative with { Weights = "count" }), options);
        Assert.All(plain.Coefficients().Zip(model.Coefficients()), pair =>
        {
            Assert.Equal(pair.First.Estimate.Value, pair.Second.Estimate.Value, 1e-4 * pair.First.StandardError.Value);
            Assert.Equal(1, pair.Second.StandardError.Value / pair.First.StandardError.Value, 1e-4);
        });
    }

    [Theory]
    [InlineData("x + factor(clinic) + age * factor(stage)", Scale.Hazard)]
    [InlineData("factor(clinic, base=7) + x + offset(age / 100)", Scale.Theta)]
    public void LevelByLevelEqualsTheWholeDesign(string covariates, Scale scale)
    {
        var cohort = Cohort.From(Draw(2400), Relative with { Entry = "entry", Weights = "count" });
        var options = new FlexibleOptions { Covariates = covariates, Scale = scale, Df = 3, TimeDependent = "x", TimeDependentDf = "2" };
        var form = (FlexibleForm)options.Build(cohort, [], RunContext.Default);
        var levelled = Assert.IsType<LevelledLikelihood>(new FlexibleFitter(form).Likelihood(cohort, RunContext.Default));
        var whole = new FlexibleLikelihood(form, cohort, RunContext.Default);
        double[] parameters = [.. whole.Start().Select((value, j) => value + 0.003 * Math.Sin(j))];

        var (expected, actual) = (whole.Evaluate(parameters), levelled.Evaluate(parameters));
        AssertClose(expected.Value, actual.Value, 1e-12);
        Assert.All(expected.Score.Zip(actual.Score), pair => AssertClose(pair.First, pair.Second, 1e-9));
        Assert.All(expected.Information.Values.Zip(actual.Information.Values), pair => AssertClose(pair.First, pair.Second, 1e-9));
        Assert.All(whole.CrossProducts().Values.Zip(levelled.CrossProducts().Values), pair => AssertClose(pair.First, pair.Second, 1e-9));
    }

    private static void AssertRoughOnlyInItsInformation(Likelihood likelihood, Model model)
    {
        double[] point = [.. model.State.Coefficients.Select(estimate => 0.9999 * estimate)];
        var (exact, rough) = (likelihood.Evaluate(point), likelihood.Rough!(point));
        AssertClose(exact.Value, rough.Value, 1e-12);
        for (int j = 0; j < point.Length; j++)
        {
            Assert.Equal(exact.Score[j], rough.Score[j], 1e-8 * Math.Sqrt(exact.Information[j, j]));
            Assert.InRange(rough.Information[j, j] / exact.Information[j, j], 0.5, 2);
        }
    }
}
