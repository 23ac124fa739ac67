using MathNet.Numerics;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

public class MortalityRatioTests
{
    [Fact]
    public void IntervalsSolvedByHand()
    {
        var result = MortalityRatio.Estimate(Samples.Tiny(0.1, [0.5, 1, 3], [1, 1, 0], [0, 0, 0.5]), new() { Breaks = [0, 1, 2, 4, 5] });
        Samples.Same(
            [[2.0, 1.0, 5.0, 400.0, -Math.Log(0.975) / 0.2], [1.0, 1.0, 10.0, 900.0, -Math.Log(0.975) / 0.1], [1.0, 0.0, 0.0, -100.0, 0.0],
                [0.0, 0.0, null, null, null]],
            result.Rows.Select(row => new object?[] { row.PersonYears, row.Observed, row.Estimate, row.ExcessRate, row.Lower }));
        Assert.Equal(1000 * (-Math.Log(0.025) - 0.1), result.Rows[2].ExcessUpper!.Value, 1e-8);
        Samples.Says(result.Notes, "missing in 1 row");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(37)]
    [InlineData(99_000)]
    [InlineData(101_000)]
    public void PoissonLimitsLeaveTheRightTails(double count)
    {
        var (lower, upper) = PoissonLimits.Of(count, 90);
        Assert.Equal(0.05, SpecialFunctions.GammaLowerRegularized(count, lower), 1e-8);
        Assert.Equal(0.95, SpecialFunctions.GammaLowerRegularized(count + 1, upper), 1e-8);
    }

    [Fact]
    public void SandwichLimitsSolvedByHand()
    {
        var data = new Table(
            Column.FromNumbers("time", [1, 2, 3, 4]), Column.FromNumbers("w", [2, 1, 1, 2]), Column.FromNumbers("c", [1, 2, 1, 2]));
        var options = new CohortOptions { Time = "time", Event = "time < 3", Population = Samples.Rates(0.1), Age = "50" };
        double LogError(CohortOptions cohort) =>
            MortalityRatio.Estimate(Cohort.From(data, cohort), new()).Rows[0] is var row
                ? Math.Log(row.Upper!.Value / row.Estimate!.Value) / 1.959963984540054
                : 0;

        // The ratio is 2 with and without weights, so the residuals d - 2 x 0.1 t are 0.8, 0.6, -0.6 and -0.8.
        Assert.Equal(Math.Sqrt(4 / 3.0 * 2) / 2, LogError(options with { Robust = true, Split = "band=1.5" }), 1e-12);
        Assert.Equal(Math.Sqrt(2 * 0.08) / 2, LogError(options with { Cluster = "c" }), 1e-12);
        Assert.Equal(Math.Sqrt(4 / 3.0 * (8 * 0.64 + 0.72)) / 3, LogError(options with { SamplingWeights = "w" }), 1e-12);
        Assert.Equal(Math.Sqrt(6 / 5.0 * (4 * 0.64 + 0.72)) / 3, LogError(options with { Weights = "w", Robust = true }), 1e-12);
    }
}
