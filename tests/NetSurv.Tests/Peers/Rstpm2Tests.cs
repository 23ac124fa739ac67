namespace NetSurv.Tests.Peers;

/// <summary>Against R's rstpm2. Its splines have another basis, so the fits are compared by what no basis changes.</summary>
public sealed class Rstpm2Tests : PeerComparison
{
    private const string Model = $"{Population} --covariates 'age + treated' --knots 0.5,2,4 --tvc treated --knotstvc 1.5 --save ~/m.json";
    private const string Pattern = $"--at age=70,treated=1 {Times}";

    // The likelihood is the same, but rstpm2 ends its BFGS search when that stops changing, and takes its Hessian by differences.
    // The maximum is flat, so it fixes only half as many digits of the estimates.
    private const double Maximum = 1e-10;
    private const double Search = 1e-5;

    [Theory]
    [InlineData("hazard", $"{Registry} --scale hazard")]
    [InlineData("odds", $"{Registry} --scale odds")]
    [InlineData("normal", $"{Registry} --scale normal")]
    [InlineData("theta", $"{Registry} --scale theta --theta 2")]
    [InlineData("late", $"{LateEntry} --event dead")]
    public void FitsAndPredictionsEqualStpm2(string variant, string options)
    {
        string name = $"flexible {variant}";
        var fit = Run($"fit flexible {options} {Model}");
        AssertFieldAgrees(name, fit, "logLikelihood", Maximum);
        AssertAgrees(name, "estimate", Coefficients(fit, "estimate", "age"), Search);
        AssertAgrees(name, "se", Coefficients(fit, "se", "age"), Search);

        foreach (string quantity in new[] { "xb", "survival", "hazard" })
            AssertRowsAgree($"{name} {quantity}", Run($"predict ~/m.json {quantity} {Pattern}"), Search);
        AssertRowsAgree($"{name} ratio", Run($"predict ~/m.json hazard {Pattern} --versus treated=0 --contrast ratio"), Search);
        AssertRowsAgree($"{name} difference", Run($"predict ~/m.json survival {Pattern} --versus treated=0 --contrast difference"), Search);
    }

    [Fact]
    public void RestrictedMeanAndAverageSurvivalEqualStpm2()
    {
        Run($"fit flexible {Registry} {Model}");
        AssertRowsAgree("flexible hazard rmst", Run("predict ~/m.json rmst --at age=70,treated=1 --times 6"), Search);
        AssertRowsAgree("flexible hazard average", Run("predict ~/m.json survival --average --data ~/registry.csv --times 3"), Search);
    }
}
