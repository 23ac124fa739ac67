using NetSurv.Cohorts;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class SharedPanelKernelTests
{
    [Theory]
    [InlineData(TimeAxis.Log, null)]
    [InlineData(TimeAxis.Log, "entry")]
    [InlineData(TimeAxis.Linear, "entry")]
    public void SharingWholePanelsChangesNothing(TimeAxis axis, string? entry)
    {
        var cohort = Cohort.From(Draw(3000), Relative with { Entry = entry, Weights = "count", Let = ["years=floor(age)"] });
        var options =
            new LogHazardOptions { Covariates = "years + x + offset(stage / 10)", Df = 2, TimeDependent = "years", TimeScale = axis };
        var form = (LogHazardForm)options.Build(cohort, [], RunContext.Default);
        var panels = form.Panels(0, finePanelsBelow: 0);
        var rowByRow = new ExposureLikelihood(form.Terms, panels, cohort, RunContext.Default);
        double[] parameters = [.. rowByRow.Start().Select((value, j) => value + 0.002 * Math.Sin(j))];

        var expected = rowByRow.Evaluate(parameters);
        var actual = new MomentLikelihood(form.Terms, panels, cohort, RunContext.Default).Evaluate(parameters);
        AssertClose(expected.Value, actual.Value, 1e-10);
        Assert.All(expected.Score.Zip(actual.Score), pair => AssertClose(pair.First, pair.Second, 1e-7));
        Assert.All(expected.Information.Values.Zip(actual.Information.Values), pair => AssertClose(pair.First, pair.Second, 1e-7));
    }
}
