using System.Text.Json;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Nonparametric;

public sealed class CommandTests : IDisposable
{
    private const string Observed = "~/cohort.csv --origin dx --exit exit --event dead";
    private const string Cohort = Observed + " --population us --age age";

    private readonly Scratch scratch = new();

    public CommandTests() => scratch.Run(
        "simulate cohort --patients 600 --covariate 'age=uniform(35, 98)' --covariate 'sex=categorical(male: 1, female: " +
        "1)' --covariate n=1 " +
        "--covariate 'dx=uniform(1990-01-01, " +
        "2004-12-31)' --lambda 0.05 --gamma 1 --origin dx --censor-at 2005-12-31 --population us --out ~/cohort.csv");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("lifetable", "lo_cr_e2", "--breaks 0,0.5|--ht|--by sex|--level 80|--standardise icss1|--standardise icss1 --brenner")]
    [InlineData("lifetable", "cp", "--standardise sex --standard-weights 1,2|--standardize sex --standard-weights 2,1|--period " +
        "2000-01-01..2004-12-31")]
    [InlineData("curve --times 5", "lower", "--method ederer1|--method ederer2|--method hakulinen --potfu 2005-12-31|--level 80|--by " +
        "sex|--standardise icss2")]
    [InlineData("curve --times 5 --method expected", "estimate", "--potfu 2005-12-31|--max-age 70")]
    [InlineData("smr", "lower", "--breaks 0,1|--by 'cut(age, 70)'|--level 80|--robust|--cluster sex")]
    public void EveryOptionChangesTheResult(string command, string column, string variants)
    {
        double[] values = [.. variants.Split('|').Prepend("").Select(
            options => Rows($"{command} {Cohort} {options}")[0].GetProperty(column).GetDouble())];
        Assert.Equal(values.Length, values.Distinct().Count());
    }

    [Fact]
    public void TextIsForPeopleAndJsonHasEverything()
    {
        string text = scratch.Run($"lifetable {Cohort} --by sex --potfu 2005-12-31").Output;
        Assert.StartsWith("Life table (actuarial)\n\nRows read", text, StringComparison.Ordinal);
        Assert.All(
            ["sex=female\nStart", "Exp. deaths", "95% CI", "Hakulinen"], part => Assert.Contains(part, text, StringComparison.Ordinal));
        var curve = scratch.Json($"curve {Cohort} --by sex");
        Assert.Equal(1, curve.GetProperty("test").GetProperty("df").GetInt32());
        Assert.Equal(600, curve.GetProperty("cohort").GetProperty("rowsUsed").GetInt32());
        Assert.Equal(
            [0, 0.2, 0.4, 0.6], curve.GetProperty("rows").EnumerateArray().Take(4).Select(row => row.GetProperty("time").GetDouble()));
    }

    [Fact]
    public void WithoutALifeTableSurvivalIsObserved()
    {
        Assert.Equal(JsonValueKind.Null, Rows($"lifetable {Observed}")[0].GetProperty("cr_e2").ValueKind);
        Assert.Equal(
            Rows($"lifetable {Cohort}")[3].GetProperty("cp").GetDouble(), Rows($"lifetable {Observed}")[3].GetProperty("cp").GetDouble());
        Assert.Contains("Kaplan-Meier", scratch.Run($"curve {Observed}").Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("lifetable --breaks 0:5", "cr_e2")]
    [InlineData("lifetable --breaks 0:5 --brenner", "cr_e2")]
    [InlineData("curve --times 5", "estimate")]
    [InlineData("curve --times 5 --brenner", "estimate")]
    public void EmptyAndThinStrataAreNamed(string command, string column)
    {
        string line = $"{command} {Cohort} --standardise icss1 --where 'age > 54.5'";
        Assert.Equal(JsonValueKind.Null, Rows(line)[0].GetProperty(column).ValueKind);
        Assert.All(
            ["no patients in (age <45)", "in (age 45-<55)"],
            part => Assert.Contains(part, scratch.Run(line).Messages, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("lifetable --breaks 0:8")]
    [InlineData("curve --times 8")]
    public void OneVeryOldSurvivorIsWarnedOf(string command)
    {
        string line = $"{command} ~/old.csv --time 9 --event 0 --population us --age age --year 1990 --let sex=1";
        scratch.Write("old.csv", "age\n" + string.Concat(Enumerable.Repeat("60\n", 30)));
        Assert.DoesNotContain("effective sample size", scratch.Run(line).Messages, StringComparison.Ordinal);
        scratch.Write("old.csv", "age\n99\n" + string.Concat(Enumerable.Repeat("60\n", 30)));
        Assert.Contains("effective sample size", scratch.Run(line + " --quiet").Messages, StringComparison.Ordinal);
    }

    [Fact]
    public void ExplainListsOnePatientsCells()
    {
        scratch.Write("table.csv", "age,year,rate\n60,2000,0.1\n61,2000,0.2\n60,2001,0.3\n61,2001,0.4\n");
        scratch.Write("two.csv", "age,t\n60,1\n60.5,2\n");
        var path = scratch.Json(
            "population explain ~/two.csv --time t --event 1 --entry 0.25 --split band=1 --population ~/table.csv --age age --year " +
            "2000.25 --row 2");
        string[] columns = ["end", "age", "tableAge", "year", "tableYear", "rate"];
        Assert.Equal(
            ["0.25 60 60 2000 2000 0.1", "0.5 60 60 2000 2000 0.1", "0.75 61 61 2000 2000 0.2", "1.5 61 61 2001 2001 0.4",
                "1.75 62 61 2001 2001 0.4", "2 62 61 2002 2001 0.4"],
            path.GetProperty("rows").EnumerateArray().Select(
                row => string.Join(' ', columns.Select(name => row.GetProperty(name).GetRawText()))));
        Assert.Equal(Math.Exp(-0.6), path.GetProperty("rows")[5].GetProperty("expectedSurvival").GetDouble(), 1e-14);
        Assert.Equal(0.575, path.GetProperty("expectedDeaths").GetDouble(), 1e-14);
    }

    [Theory]
    [InlineData("lifetable", "--breaks 1", "at least two")]
    [InlineData("lifetable", "--breaks 0,2,1", "rising")]
    [InlineData("lifetable", "--breaks 0:3650:365", "in years")]
    [InlineData("lifetable", "--brenner", "--standardise")]
    [InlineData("lifetable", "--by sex --cluster sex", "only one value in sex=female")]
    [InlineData("lifetable", "--by n", "own column")]
    [InlineData("lifetable", "--by sex,SEX", "twice")]
    [InlineData("lifetable", "--split band=1 --by band --potfu 2005-12-31", "--split")]
    [InlineData("curve", "--method incidence", "needs --competing")]
    [InlineData("curve", "--method ederer2 --competing 0", "only with --method incidence")]
    [InlineData("curve", "--competing dead", "both --event")]
    [InlineData("curve", "--competing 2*(1-dead)", "0 or 1")]
    [InlineData("curve", "--reference us", "only with --method all-cause")]
    [InlineData("curve", "--contrast ratio", "needs --versus")]
    [InlineData("curve", "--versus sex=male", "needs --by")]
    [InlineData("curve", "--by sex --versus sex=mal", "Did you mean male?")]
    [InlineData("curve", "--by sex --versus age=70", "as in 'sex=female'")]
    [InlineData("curve", "--by sex --versus sex=male --where 'sex==\"male\"'", "no group besides")]
    [InlineData("curve", "--method hakulinen", "--potfu")]
    [InlineData("curve", "--potfu 2005-12-31", "only with")]
    [InlineData("curve", "--times -1", "0 or more")]
    [InlineData("population explain", "--row 601", "1 to 600")]
    [InlineData("population explain", "--row 1 --where 'id > 1'", "outside --where")]
    public void BadOptionsAreRefused(string command, string options, string message) =>
        scratch.Refuses($"{command} {Cohort} {options}", message);

    [Theory]
    [InlineData("smr")]
    [InlineData("curve --method ederer2")]
    [InlineData("curve --bhazard 0.1")]
    [InlineData("lifetable --bhazard 0.1")]
    public void RelativeMeasuresNeedALifeTable(string command) => scratch.Refuses($"{command} {Observed}", "--population");

    private JsonElement Rows(string commandLine) => scratch.Json(commandLine).GetProperty("rows");
}
