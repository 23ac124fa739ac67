namespace NetSurv.Tests.Peers;

/// <summary>Against R's survival package.</summary>
public sealed class SurvivalPackageTests : PeerComparison
{
    // The formulas are the same, so only rounding and the end of Newton's method differ.
    private const double SameMethod = 1e-8;

    [Theory]
    [InlineData("efron", "")]
    [InlineData("breslow", "")]
    [InlineData("efron strata", "--strata sex")]
    [InlineData("breslow strata", "--strata sex")]
    [InlineData("efron robust", "--strata sex --robust")]
    [InlineData("breslow robust", "--strata sex --robust")]
    [InlineData("efron cluster", "--strata sex --cluster clinic")]
    [InlineData("breslow cluster", "--strata sex --cluster clinic")]
    [InlineData("efron weights", "--strata sex --sampling-weights weight")]
    [InlineData("breslow weights", "--strata sex --sampling-weights weight")]
    public void CoxEqualsCoxph(string variant, string options)
    {
        string name = $"cox {variant}";
        string ties = variant.Split(' ')[0];
        var fit = Run($"fit cox {LateEntry} --event dead --covariates 'age + treated' --ties {ties} {options}");

        // Our sandwich has Stata's factor G / (G - 1) for G units, and R's has none.
        double patients = fit.GetProperty("observations").GetDouble();
        double factor = variant.Split(' ')[^1] switch
        {
            "robust" or "weights" => patients / (patients - 1),
            "cluster" => 10.0 / 9,
            _ => 1,
        };
        double[] errors = [.. Coefficients(fit, "se", "age", "treated").Select(error => error / Math.Sqrt(factor))];

        AssertAgrees(name, "estimate", Coefficients(fit, "estimate", "age", "treated"), SameMethod);
        AssertAgrees(name, "se", errors, SameMethod);
        AssertFieldAgrees(name, fit, "logLikelihood", SameMethod);
    }

    [Theory]
    [InlineData("kaplan-meier", "--event dead")]
    [InlineData("kaplan-meier weights", "--event dead --sampling-weights weight --robust")]
    [InlineData("aalen-johansen disease", "--event 'dead & cause == 1' --competing 'dead & cause == 0'")]
    [InlineData("aalen-johansen other", "--event 'dead & cause == 0' --competing 'dead & cause == 1'")]
    public void CurvesEqualSurvfit(string name, string options) =>
        AssertRowsAgree(name, Run($"curve {LateEntry} {options} --by treated {Times}"), SameMethod);

    // survdiff takes no delayed entry.
    [Fact]
    public void TheLogRankTestEqualsSurvdiff() =>
        AssertFieldAgrees("log-rank", Run($"curve {InMonths} --event dead --by treated").GetProperty("test"), "chi2", SameMethod);

    [Fact]
    public void AWeibullFitToDeathsWithinIntervalsEqualsSurvreg()
    {
        var fit = Run("fit flexible ~/registry.csv --let 'yearly=dead & hospital <= 7' --time 'if(yearly, floor(time) + 1, time)' " +
            "--last-alive 'if(yearly, floor(time), time)' --event dead --df 1 --covariates 'age + treated' --save ~/m.json");
        AssertAgrees("weibull", "estimate", Coefficients(fit, "estimate", "age", "treated"), SameMethod);
        AssertFieldAgrees("weibull", fit, "logLikelihood", SameMethod);

        // survreg has other parameters, but the delta method gives the same limits in either.
        AssertRowsAgree("weibull centile", Run("predict ~/m.json centile --centiles 10,25,50 --at age=70,treated=1"), SameMethod);
    }
}
