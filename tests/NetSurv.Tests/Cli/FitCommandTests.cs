using System.Text.Json;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Cli;

public sealed class FitCommandTests : IDisposable
{
    private readonly Scratch scratch = Patients.Folder();

    public void Dispose() => scratch.Dispose();

    private static string Line(string options) =>
        options.Split(' ', 2) is [var family, var rest] ? $"fit {family} ~/p.csv @~/p.args {rest}" : "";

    private JsonElement Fit(string options) => scratch.Json(Line(options));

    private double LogLikelihood(string options) => Fit(options).GetProperty("logLikelihood").GetDouble();

    private static JsonElement Term(JsonElement fit, string name) =>
        fit.GetProperty("coefficients").EnumerateArray().Single(row => row.GetProperty("term").GetString() == name);

    [Theory]
    [InlineData("flexible --covariates x", "x _rcs1 _rcs2 _rcs3 _rcs4 _cons")]
    [InlineData("flexible --df 1 --noconstant --noorthog", "_rcs1")]
    [InlineData("flexible --df 1 --scale theta --covariates x+age+stage", "x age stage _rcs1 _cons _ln_theta")]
    [InlineData("flexible --df 1 --covariates x+sex --tvc x+sex --dftvc x:2,1", "x sex _rcs1 x:_rcs1 x:_rcs2 sex:_rcs1 _cons")]
    [InlineData("flexible --df 1 --covariates x --tvc x --knotstvc 0.5,2", "x _rcs1 x:_rcs1 x:_rcs2 x:_rcs3 _cons")]
    [InlineData("flexible --df 2 --stratify x", "x _rcs1 _rcs2 x:_rcs1 x:_rcs2 _cons")]
    [InlineData("flexible --df 3 --cure", "_rcs1 _rcs2 _cons")]
    [InlineData("flexible --df 2 --baseline cubic", "_cubic1 _cubic2 _cubic3 _cubic4 _cons")]
    [InlineData("flexible --baseline fp --powers 0,1 --covariates x --tvc x --tvc-powers 0", "x _fp1 _fp2 x:_fp1 _cons")]
    [InlineData("log-hazard --baseline poly --degree 2", "_poly1 _poly2 _cons")]
    [InlineData("log-hazard --baseline bspline --degree 1 --knots 1 --time-scale linear", "_bs1 _bs2 _cons")]
    [InlineData("piecewise --breaks 0,1,2,5 --covariates x --tvc x", "x _interval=2 _interval=3 x:_interval=2 x:_interval=3 _cons")]
    [InlineData("piecewise --breaks 0,1,2,5 --covariates x --tvc x --tvc-until 1", "x _interval=2 _interval=3 x:_interval=1 _cons")]
    [InlineData("piecewise --breaks 0:5:0.25 --baseline rcs --knots 1,2", "_rcs1 _rcs2 _rcs3 _cons")]
    [InlineData("piecewise --breaks 0:5:0.25 --baseline bspline --degree 2 --df 2", "_bs1 _bs2 _bs3 _cons")]
    [InlineData("piecewise --breaks 0:5:0.25 --baseline rcs --knots 3 --partition-at 1", "_early_rcs1 _late _late_rcs1 _late_rcs2 _cons")]
    [InlineData(
        "piecewise --breaks 0:5:0.25 --baseline poly --degree 1 --covariates x --tvc x --tvc-powers=-1,-1", "x _poly1 x:_fp1 x:_fp2 _cons")]
    [InlineData("multiplicative --breaks 0,1,5", "_interval=2 _cons")]
    public void OptionsGiveTheirTerms(string options, string terms) =>
        Assert.Equal(
            terms,
            string.Join(' ', Fit(options).GetProperty("coefficients").EnumerateArray().Select(row => row.GetProperty("term").GetString())));

    [Theory]
    [InlineData("flexible --df 2", "flexible --knots 50 --bknots 0,100 --knscale centile")]
    [InlineData("flexible --knots 1 --bknots 0.1,5", "flexible --knots 0 --bknots log(0.1),log(5) --knscale log --noorthog")]
    [InlineData("flexible --df 1", "flexible --baseline fp --powers 0")]
    [InlineData("flexible --df 1", "log-hazard --baseline poly --degree 1")]
    [InlineData("flexible --scale odds", "flexible --scale theta --theta 1")]
    [InlineData("flexible --df 3 --stratify x", "flexible --df 3 --covariates x --tvc x --dftvc 3")]
    [InlineData("piecewise --breaks 0:3", "piecewise --breaks 0:3 --baseline poly --degree 2")]
    [InlineData("piecewise --breaks 0,1,5", "piecewise --breaks 0,5 --split band=1 --covariates band")]
    [InlineData("piecewise --breaks 0,0.75,1,5", "piecewise --breaks 0,5 --split band=0.25 --split-from 0.75 --covariates band")]
    public void TwoWaysToWriteOneModelAgree(string one, string other) => Assert.Equal(LogLikelihood(one), LogLikelihood(other), 1e-6);

    [Theory]
    [InlineData("flexible --dftvc 2", "need --tvc")]
    [InlineData("flexible --df 3 --knots 1", "not both")]
    [InlineData("flexible --knots 1,50", "between the boundary knots")]
    [InlineData("flexible --knscale log", "none of them is given")]
    [InlineData("flexible --scale odds --theta 2", "--scale theta")]
    [InlineData("flexible --scale odds --cure", "--scale hazard")]
    [InlineData("flexible --scale odd", "Did you mean odds?")]
    [InlineData("flexible --powers 1", "--baseline fp")]
    [InlineData("flexible --seed 1", "--bootstrap")]
    [InlineData("flexible --df 2.5", "whole number")]
    [InlineData("flexible --df 2 --df 3", "more than once")]
    [InlineData("flexible --covariats x", "Did you mean --covariates?")]
    [InlineData("flexible --covariates 'fp(x, 1)'", "above 0")]
    [InlineData("flexible --covariates factor(time)", "identifier")]
    [InlineData("flexible --level 0.95", "percentage")]
    [InlineData("flexible --save ~/p.csv", "would overwrite the input")]
    [InlineData("flexible --save ~/a.json --out ~/a.json", "its own file")]
    [InlineData("flexible --where dead==0", "no deaths")]
    [InlineData("piecewise --breaks 0,2,1", "rising order")]
    [InlineData("piecewise --covariates x", "needs --breaks")]
    [InlineData("piecewise --breaks 0:5 --covariates x --tvc x --tvc-until 1.5", "inner --breaks")]
    [InlineData("piecewise --breaks 0:5 --method binomial --entry entry", "delayed entry")]
    [InlineData("piecewise --breaks 0:5 --method grouped --robust", "--method individual")]
    [InlineData("log-hazard --degree 2", "bspline or poly")]
    public void RefusesByName(string options, string message) => scratch.Refuses(Line(options), message);

    [Theory]
    [InlineData("", 3, 30.5 / 365.25)]
    [InlineData("--zero-time drop", 2, 30 / 365.25)]
    [InlineData("--zero-time drop --days-per-year 10", 2, 3)]
    public void TheRateIsDeathsOverYearsAsDeclared(string options, int deaths, double years)
    {
        scratch.Write("p.csv", "dx,exit\n2000-01-01,2000-01-01\n2000-01-01,2000-01-11\n2000-01-01,2000-01-21");
        scratch.Write("p.args", "--origin dx --exit exit --event 1");
        var constant = Term(Fit($"piecewise --breaks 0,5 {options}"), "_cons");
        Assert.Equal(Math.Log(deaths / years), constant.GetProperty("estimate").GetDouble(), 1e-6);
    }

    [Theory]
    [InlineData("aic")]
    [InlineData("bic")]
    public void SelectRanksByTheCriterionAskedFor(string criterion)
    {
        double[] values =
        [
            .. scratch.Json($"select flexible ~/p.csv @~/p.args --df 1:4 --covariates x --tvc x --dftvc 0:2 --criterion {criterion}")
                .GetProperty("rows").EnumerateArray().Select(row => row.GetProperty(criterion).GetDouble()),
        ];
        Assert.Equal(12, values.Length);
        Assert.Equal(values.Order(), values);
    }

    [Fact]
    public void AFailedFitExitsThreeAndSavesNothing()
    {
        var outcome = scratch.Run(Line("flexible --covariates x --iterate 1 --trace --save ~/m.json --format json"));
        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("Iteration 1: log likelihood", outcome.Messages);
        Assert.Contains("--iterate allows only", outcome.Messages);
        Assert.False(JsonElement.Parse(outcome.Output).GetProperty("converged").GetBoolean());
        Assert.False(File.Exists(scratch.PathOf("m.json")));
    }

    [Fact]
    public void StartingValuesAndToleranceSaveIterations()
    {
        int Iterations(string options) => Fit($"flexible --covariates x {options}").GetProperty("iterations").GetInt32();

        int unaided = Iterations("--save ~/m.json");
        Assert.Equal(0, Iterations("--from ~/m.json"));
        Assert.InRange(Iterations("--tolerance 0.5"), 1, unaided - 1);
    }

    [Theory]
    [InlineData("flexible --let twin=1-x --covariates x+twin", "twin", "omitted", "collinearity")]
    [InlineData("flexible --let 'rare=clinic<3&dead==0' --covariates x+rare --tvc rare", "rare", "unbounded", "no deaths in rare=1")]
    [InlineData(
        "piecewise --let 'dead=dead&(time<1|time>2)' --breaks 0:3 --covariates x", "_interval=2", "unbounded", "interval 2 (1 to 2 years)")]
    [InlineData(
        "piecewise --let 'dead=dead&(time<1|x==0)' --breaks 0:2 --covariates x --tvc x --method grouped",
        "x:_interval=2",
        "unbounded",
        "x in interval 2")]
    public void ATermThatCannotBeEstimatedIsNamedAndHasNoNumber(string options, string term, string status, string warning)
    {
        var fit = Fit(options);
        Assert.Equal(status, Term(fit, term).GetProperty("status").GetString());
        Assert.Equal(JsonValueKind.Null, Term(fit, term).GetProperty("estimate").ValueKind);
        Assert.InRange(Term(fit, "x").GetProperty("se").GetDouble(), 0.05, 0.5);
        Assert.Contains(warning, scratch.Run(Line(options) + " --quiet").Messages);
    }

    [Theory]
    [InlineData("flexible --excess-hazard free --let 'dead=dead&time<1|dead&clinic==0' --df 3", "excess hazard is negative from")]
    [InlineData("flexible --excess-hazard free --let 'dead=dead&(time<1|x==0|clinic==0)' --df 3 --stratify x",
        "for some patients' covariates")]
    [InlineData("flexible --let 'dead=dead&clinic==0' --df 1", "no more than the")]
    [InlineData("flexible --let 'time=floor(time)+1' --df 5", "merged")]
    [InlineData("flexible --tvc x", "no main effect")]
    [InlineData("flexible --let 'z=x/(clinic>0)' --covariates z", "rows left out: no value for z")]
    [InlineData("flexible --cluster stage", "only 3 clusters")]
    [InlineData("piecewise --breaks 0,1,5,20,30", "from 0 to 20 years")]
    public void SaysWhatIsDoubtful(string options, string message) => Assert.Contains(message, scratch.Run(Line(options)).Messages);

    [Fact]
    public void TheTableShowsRatiosAndLimitsAtTheLevelAskedFor()
    {
        var x = Term(Fit("flexible --covariates x --level 90 --eform"), "x");
        double estimate = x.GetProperty("estimate").GetDouble();
        Assert.Equal(estimate + 1.6448536270 * x.GetProperty("se").GetDouble(), x.GetProperty("upper").GetDouble(), 1e-9);
        Assert.Equal(Math.Exp(estimate), x.GetProperty("ratio").GetDouble());
        string text = scratch.Run(Line("flexible --covariates x")).Output;
        Assert.All(["Expected deaths", "Excess hazard ratio", "Knots of the baseline", "Wald test"], part => Assert.Contains(part, text));
        Assert.Contains(
            FormattableString.Invariant($"{Math.Exp(estimate):F7}"), scratch.Run(Line("flexible --covariates x --eform")).Output);
        Assert.Empty(scratch.Run(Line("flexible --covariates x --quiet --out ~/fit.csv")).Output);
        Assert.StartsWith("term,estimate,se,z,p,lower,upper", File.ReadAllText(scratch.PathOf("fit.csv")));
    }

    [Fact]
    public void RatiosByIntervalSumTheirTerms()
    {
        var fit = Fit("piecewise --breaks 0,1,5 --covariates x --tvc x");
        double both = Term(fit, "x").GetProperty("estimate").GetDouble() + Term(fit, "x:_interval=2").GetProperty("estimate").GetDouble();
        Assert.Equal(Math.Exp(both), fit.GetProperty("ratios")[1].GetProperty("ratio").GetDouble(), 1e-12);
    }

    [Fact]
    public void TheDemoPrintsCommandsThatGiveItsResults()
    {
        string shown = scratch.Run("demo --out ~/demo").Output;
        string[] commands =
            [.. shown.Split('\n').Where(line => line.StartsWith("$ netsurv ", StringComparison.Ordinal) && !line.Contains(" report "))];
        Assert.Equal(2, commands.Length);
        Assert.All(
            commands,
            command => Assert.Contains(
                scratch.Run(command["$ netsurv ".Length..]).Output is { Length: > 100 } output ? output : "nothing", shown));
        scratch.Write("cohort.csv", "mine");
        scratch.Refuses("demo --out ~/", "which it did not make");
    }
}
