using NetSurv.Tests.Support;

namespace NetSurv.Tests.Semiparametric;

public sealed class CommandTests : IDisposable
{
    private const string Cox = "fit cox ~/p.csv --time time --event dead", Em = "fit em ~/p.csv @~/p.args";

    private readonly Scratch scratch = Patients.Folder();

    public void Dispose() => scratch.Dispose();

    private double Estimate(string command) => scratch.Json(command).GetProperty("coefficients")[0].GetProperty("estimate").GetDouble();

    [Fact]
    public void EveryOptionOfTheFitsHasAnEffect()
    {
        string[] shared = ["", "--ties breslow", "--strata sex", "--strata 'sex, cut(age, 60)'", "--tvc x --breaks 1",
            "--tvc x --breaks 2"];
        string[] commands = [.. shared.Select(option => $"{Cox} {option}"),
            .. shared.Concat(["--bandwidth 20", "--cause 'clinic > 5'"]).Select(option => $"{Em} {option}")];
        var estimates = commands.Select(command =>
            Estimate($"{command} --covariates 'x + rcs(age, 2)' --let 'time=floor(time * 20 + 1) / 20'"));
        Assert.Equal(commands.Length, estimates.Select(estimate => Math.Round(estimate, 7)).Distinct().Count());
        Assert.Equal(3, scratch.Json($"{Em} --covariates x --tvc x --breaks 0,1,3").GetProperty("ratios").GetArrayLength());
    }

    [Fact]
    public void EmHasNoCriteriaAndFailsWithExitThree()
    {
        var fit = scratch.Json($"{Em} --covariates x --save ~/m.json");
        Assert.Equal(System.Text.Json.JsonValueKind.Null, fit.GetProperty("aic").ValueKind);
        Assert.DoesNotContain("AIC", scratch.Run(Em).Output);
        scratch.Refuses("compare ~/m.json ~/m.json", "maximises no likelihood");
        Assert.Equal([3, 3], new[] { Em, Cox }.Select(command => scratch.Run($"{command} --covariates x --iterate 0").ExitCode));
    }

    [Fact]
    public void CoxSetsTheLifeTableAsideAndStillKnowsItsRows()
    {
        scratch.Write("d.csv", "start,time,dead,x,age,sex\n" + string.Join('\n', Enumerable.Range(1, 60)
            .Select(i => $"200{i % 5}-01-01,{i % 7 + 1},{Math.Min(1, i % 4)},{i % 3},{(i == 9 ? "" : "70")},1")));
        var outcome = scratch.Run("fit cox ~/d.csv --time time --event dead --population us --age age --year start --censor-at " +
            "2008-01-01 --covariates x --bootstrap 5 --save ~/m.json");
        Assert.Contains("does not use expected mortality", outcome.Messages);
        Assert.Equal(2, scratch.Json("check ~/m.json ~/d.csv").GetProperty("rows").GetArrayLength());
        scratch.Refuses("predict ~/m.json life-lost --at x=1", "needs a life table");
        scratch.Refuses("predict ~/m.json hazard --at x=1", "step function as its baseline");
    }

    [Fact]
    public void KnownCausesReachPredictionsAndTheBootstrap()
    {
        double excess = scratch.Json($"{Em} --covariates x --let 'known=if(clinic < 9, clinic < 6, log(-1))' --cause known --save ~/m.json")
            .GetProperty("excessDeaths").GetDouble();
        double[] shares = [.. scratch.Json("predict ~/m.json cause-probability --data ~/p.csv").GetProperty("rows").EnumerateArray()
            .Select(row => row.GetProperty("estimate")).Where(value => value.ValueKind == System.Text.Json.JsonValueKind.Number)
            .Select(value => value.GetDouble())];
        Assert.Equal(excess, shares.Sum(), 1e-9);
        Assert.True(shares.Contains(0) && shares.Contains(1) && shares.Any(share => share is > 0 and < 1));
        Assert.Contains("Add --bootstrap", scratch.Run("predict ~/m.json survival --at x=1 --times 1").Messages);
        Assert.True(scratch.Json("predict ~/m.json rmst --at x=1 --times 5 --bootstrap 10 --data ~/p.csv")
            .GetProperty("rows")[0].GetProperty("se").GetDouble() > 0);
    }

    [Fact]
    public void BaselinesResidualsAndBridgesAreWrittenOut()
    {
        int deaths = (int)scratch.Json($"{Em} --covariates 'x + age' --strata sex --save ~/m.json").GetProperty("events").GetDouble();
        string[] listed = scratch.Run("baseline ~/m.json --format csv").Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(("sex,time,atRisk,deaths,increment,cumhazard,survival,excessDeaths,hazard,smoothed", deaths + 1),
            (listed[0].TrimEnd(), listed.Length));
        double First(string option) => scratch.Json($"baseline ~/m.json {option}").GetProperty("rows")[0].GetProperty("hazard").GetDouble();
        Assert.True(First("--centred") > 2 * First(""));

        double Statistic(string options) => scratch.Json($"check ~/m.json ~/p.csv {options}")
            .GetProperty("rows")[0].GetProperty("statistic").GetDouble();
        Assert.Distinct(new[] { "--residuals ~/r.csv --bridges ~/b.csv", "--rho 1", "--test cvm" }.Select(Statistic));
        string[] residuals = File.ReadAllLines(scratch.PathOf("r.csv")), bridges = File.ReadAllLines(scratch.PathOf("b.csv"));
        Assert.Equal(("term,row,time,weight,residual", "term,time,share,bridge", 3 * deaths + 1),
            (residuals[0], bridges[0], residuals.Length));
        Assert.EndsWith(",1,0", bridges[^1]);
    }

    [Theory]
    [InlineData(Cox + " --covariates x --tvc x", "--tvc and --breaks go together")]
    [InlineData(Cox + " --covariates x --breaks 1", "--tvc and --breaks go together")]
    [InlineData(Cox + " --covariates x --tvc x --breaks 2,1", "rising order")]
    [InlineData(Cox + " --covariates x --tvc x --breaks 365", "no time before the last death")]
    [InlineData(Cox + " --covariates x --tvc x --breaks 1,1.000001,3", "no deaths from 1 to 1")]
    [InlineData(Cox + " --strata 'rcs(age, 2)'", "in --strata")]
    [InlineData(Cox + " --strata time", "more than 500 levels")]
    [InlineData(Cox + " --weights 1e8", "--ties breslow")]
    [InlineData("fit em ~/p.csv --time time --event dead", "fit a cox model")]
    [InlineData(Em + " --bandwidth 0.5", "--bandwidth")]
    [InlineData(Em + " --cause stage", "must give 0 or 1")]
    [InlineData(Em + " --cause 0", "no death is due to the disease")]
    public void BadFitsAreRefused(string command, string message) => scratch.Refuses(command, message);

    [Theory]
    [InlineData("fit multiplicative ~/p.csv @~/p.args --covariates x", "check ~/m.json ~/p.csv", "not to a multiplicative model")]
    [InlineData("fit em ~/p.csv --time time --event dead --bhazard 0.01 --covariates x", "check ~/m.json ~/p.csv", "--population")]
    [InlineData(Cox, "check ~/m.json ~/p.csv", "nothing to check")]
    [InlineData(Cox + " --covariates x", "check ~/m.json ~/other.csv", "needs the data that the model was fitted to")]
    [InlineData(Cox + " --covariates x", "check ~/m.json ~/p.csv --rho 99", "--rho")]
    [InlineData(Cox + " --covariates x", "check ~/m.json ~/p.csv --residuals ~/p.csv", "would overwrite")]
    [InlineData("fit flexible ~/p.csv @~/p.args", "baseline ~/m.json", "predict hazard")]
    public void BadUsesOfAModelAreRefused(string fit, string command, string message)
    {
        scratch.Write("other.csv", Patients.Csv(Patients.Draw(50)));
        scratch.Json($"{fit} --save ~/m.json");
        scratch.Refuses(command, message);
    }
}
