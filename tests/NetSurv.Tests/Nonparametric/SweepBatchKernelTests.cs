using NetSurv.Cohorts;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

public class SweepBatchKernelTests
{
    [Theory]
    [InlineData(null)]
    [InlineData("late")]
    public void BirthdaysTakenInBatchesGiveWhatTheyGiveOneByOne(string? entry)
    {
        // Between yearly exits lie hundreds of birthdays and new years. Between daily readings there are hardly any.
        var options = Samples.Plain with { Time = "floor(time) + 1", Entry = entry, Weights = "copies" };
        var cohort = Cohort.From(Samples.Patients(400, 2, false), options);
        double[] daily = [.. Enumerable.Range(1, 8 * 400).Select(day => day / 400.0)];
        var oneByOne = SurvivalCurve.Estimate(cohort, new() { Times = daily }).Rows.Where(row => double.IsInteger(row.Time));
        var inBatches = SurvivalCurve.Estimate(cohort, new() { Times = [1, 2, 3, 4, 5, 6, 7, 8] }).Rows;
        Assert.Equal(8, oneByOne.Count());
        Assert.All(oneByOne.Zip(inBatches), pair =>
        {
            Assert.Equal(pair.First.Estimate.Value, pair.Second.Estimate.Value, 1e-11);
            Assert.Equal(pair.First.StandardError.Value, pair.Second.StandardError.Value, 1e-11);
        });
    }
}
