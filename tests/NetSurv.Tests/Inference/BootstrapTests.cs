using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Inference;

public class BootstrapTests
{
    private static Model Bootstrap(Table data, CohortOptions options, FitOptions fit, int replicates = 200) =>
        Cohort.From(data, options) is var cohort ? Model.Fit(cohort, fit).Bootstrap(cohort, new(replicates)) : null;

    [Theory]
    [InlineData("hazard")]
    [InlineData("grouped")]
    [InlineData("bspline")]
    [InlineData("multiplicative")]
    public void ErrorsAgreeWithTheAnalyticOnes(string family)
    {
        var x = Bootstrap(Draw(600), Relative with { Weights = "count", Robust = family == "multiplicative" }, Family(family))["x"];
        Assert.InRange(x.BootstrapError.Value / x.StandardError.Value, 0.82, 1.2);
    }

    [Fact]
    public void ClustersAndSplitPeopleAreDrawnWhole()
    {
        var (data, fit) = (Draw(300), new FlexibleOptions { Covariates = "x", Df = 1 });
        var twins = data.With(Column.FromNumbers("id", Enumerable.Range(0, 300).Select(id => (double)id)))
            .With(Column.FromNumbers("count", Enumerable.Repeat(2.0, 300)));
        double alone = Bootstrap(data, Relative, fit)["x"].BootstrapError.Value;
        AssertClose(alone, Bootstrap(Repeated(twins), Relative with { Cluster = "id" }, fit)["x"].BootstrapError, 1e-7);
        AssertClose(alone, Bootstrap(data, Relative with { Split = "band=1,2" }, fit)["x"].BootstrapError, 1e-7);
    }

    [Fact]
    public void RefitsThatLoseATermAreCounted()
    {
        var data = Draw(200);
        int[] rare = [Array.IndexOf(data["dead"].Values, 1), Array.LastIndexOf(data["dead"].Values, 1)];
        var model = Bootstrap(
            data.With(Column.FromNumbers("rare", Enumerable.Range(0, 200).Select(row => rare.Contains(row) ? 1.0 : 0))),
            AllCause,
            new FlexibleOptions { Covariates = "rare", Df = 1 });

        // A sample lacks both rows with probability exp(-2).
        Assert.InRange(model.State.Bootstrap.Failed, 15, 42);
        Assert.Contains(
            model.Notes,
            note => note.IsWarning && note.Text.StartsWith($"{model.State.Bootstrap.Failed} of 200", StringComparison.Ordinal));
    }

    [Fact]
    public void LimitsByHand()
    {
        double[] replicates = [.. Enumerable.Range(1, 1000).Select(i => (double)i)];
        (double, double, double) Limits(BootstrapInterval interval, double estimate) =>
            new BootstrapOptions(1000) { Interval = interval }.Summarise(estimate, replicates, 95, IntervalScale.Plain);

        var (error, lower, upper) = Limits(BootstrapInterval.Percentile, 700.5);
        Assert.Equal((25.5, 975.5), (lower, upper));
        Assert.Equal(Math.Sqrt(1000 * 1001 / 12.0), error, 1e-9);
        Assert.Equal(700.5 - 1.959964 * error, Limits(BootstrapInterval.Normal, 700.5).Item2, 1e-4);

        // 70% lie below, so z0 = 0.5244, and the lower limit is at Phi(2 z0 - 1.96) = 0.1811.
        Assert.Equal(182, Limits(BootstrapInterval.BiasCorrected, 700.5).Item2);
    }
}
