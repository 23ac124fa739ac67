using NetSurv.Cohorts;
using NetSurv.Inference;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Inference;

public sealed class ComparisonTests : IDisposable
{
    private readonly Support.Scratch scratch = Folder();

    public void Dispose() => scratch.Dispose();

    private string Compare(string one, string other)
    {
        foreach (var (file, options) in new[] { ("a", one), ("b", other) })
            scratch.Json($"fit {options.Split(' ', 2)[0]} ~/p.csv @~/p.args {options.Split(' ', 2)[1]} --save ~/{file}.json");
        return "compare ~/a.json ~/b.json";
    }

    [Theory]
    [InlineData("flexible --df 3", "flexible --df 3 --covariates factor(stage)", "2")]
    [InlineData("flexible --covariates x --tvc x", "flexible --covariates x", "3")]
    [InlineData("flexible --df 1", "flexible --df 3", "2")]
    [InlineData("flexible --df 2", "flexible --df 4", "2")]
    [InlineData("flexible --covariates age", "flexible --covariates 'rcs(age, 3)'", "2")]
    [InlineData("flexible --covariates stage", "flexible --covariates factor(stage)", "1")]
    [InlineData("piecewise --breaks 0,1,4", "piecewise --breaks 0:4", "2")]
    [InlineData("piecewise --breaks 0:4 --baseline fp --powers 0", "piecewise --breaks 0:4", "2")]
    [InlineData("flexible --let g=age>60 --covariates g", "flexible --let 'g = age > 60' --covariates g+x", "1")]
    [InlineData("flexible --let g=age>60 --covariates g", "flexible --let g=age>75 --covariates g+x", "null")]
    [InlineData("flexible --df 3", "flexible --df 4", "null")]
    [InlineData("flexible --covariates x", "flexible --covariates age+sex", "null")]
    [InlineData("flexible --scale odds", "flexible --covariates x", "null")]
    [InlineData("flexible --df 2", "log-hazard --df 4 --split band=1", "null")]
    [InlineData("flexible --cluster clinic", "flexible --cluster clinic --covariates x", "null")]
    public void TestsOnlyNestedModels(string one, string other, string df) =>
        Assert.Equal(df, scratch.Json(Compare(one, other)).GetProperty("rows")[1].GetProperty("df").GetRawText());

    [Theory]
    [InlineData("flexible --where x==1", "different data")]
    [InlineData("flexible --censor-at 5", "different data")]
    [InlineData("flexible --max-age 70", "other expected mortality")]
    [InlineData("piecewise --breaks 0,1,10 --method grouped", "different kinds")]
    public void RefusesWhatDoesNotCompare(string other, string message) => scratch.Refuses(Compare("flexible --df 2", other), message);

    [Fact]
    public void TheStatisticIsTwiceTheGain()
    {
        var cohort = Cohort.From(Draw(300), Relative);
        Model[] models =
            [Model.Fit(cohort, new FlexibleOptions()), Model.Fit(cohort, new FlexibleOptions { Covariates = "factor(stage)" })];
        var test = ModelComparison.Of(models).Rows[1].Test;
        Assert.Equal(2 * (models[1].LogLikelihood - models[0].LogLikelihood), test.Statistic);
        Assert.Equal(Math.Exp(-test.Statistic / 2), test.P, 1e-12);
    }
}
