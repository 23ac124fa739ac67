using System.Globalization;

namespace NetSurv.Tests.Peers;

/// <summary>Against R's relsurv.</summary>
public sealed class RelsurvTests : PeerComparison
{
    // With an expected hazard of H since the last exit, a death multiplies relsurv's curve by 1 - 1/Y + H, and ours by (1 - 1/Y) exp(H).
    // The terms H / Y sum to about the cumulative expected hazard over the number at risk: 0.17 / 600 at six years.
    private const double ProductOfSteps = 3e-4;

    // Between exits, relsurv integrates in steps of a tenth of a day, and we integrate a group's share by the trapezoid rule.
    private const double Integration = 1e-5;

    // rsadd takes a death's expected rate as the mean over the next day, which differs on the eve of a birthday or a new year.
    // That alone moves these estimates by 6e-5 of themselves.
    private const double RateOfNextDay = 1e-4;

    [Theory]
    [InlineData("pohar-perme")]
    [InlineData("ederer2")]
    public void CurvesEqualRsSurv(string method)
    {
        string times = string.Join(',', Recorded(method, "time").Select(time => time.ToString(CultureInfo.InvariantCulture)));
        AssertRowsAgree(method, Run($"curve {Registry} {Population} --method {method} --times {times}"), ProductOfSteps);
    }

    [Theory]
    [InlineData("treated")]
    [InlineData("stage")]
    public void TheTestBetweenGroupsEqualsRsDiff(string groups)
    {
        var test = Run($"curve {Registry} {Population} --by {groups}").GetProperty("test");
        AssertFieldAgrees($"net test {groups}", test, "chi2", Integration);
    }

    [Fact]
    public void ThePiecewiseModelEqualsRsadd()
    {
        var fit = Run($"fit piecewise {Registry} {Population} --let 'decades=(age - 70) / 10' --covariates 'decades + treated' " +
            "--breaks 0,1,2,4,7 --save ~/m.json");
        AssertAgrees("piecewise", "estimate", Coefficients(fit, "estimate", "decades", "treated"), RateOfNextDay);
        AssertAgrees("piecewise", "se", Coefficients(fit, "se", "decades", "treated"), RateOfNextDay);
        AssertRowsAgree("piecewise hazard", Run("predict ~/m.json hazard --at age=70,treated=0 --times 0.5,1.5,3,6"), RateOfNextDay);
    }
}
