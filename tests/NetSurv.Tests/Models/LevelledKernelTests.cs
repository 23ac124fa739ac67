using NetSurv.Cohorts;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class LevelledKernelTests
{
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
}
