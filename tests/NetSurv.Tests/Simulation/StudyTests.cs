using NetSurv.Simulation;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Simulation;

public sealed class StudyTests : IDisposable
{
    private const string Small = "simulate study --patients 200 --age 60,85 --prevalence 0.15 --odds-ratio 0.5";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheThesissFindingsHold()
    {
        var study = SimulationStudy.Run(new() { Ages = [60, 90], Prevalences = [0.15], OddsRatios = [0.5], LastReplicate = 100 });
        StudyRow Row(double age, string quantity, string method, string table) =>
            study.Rows.Single(row => row.Scenario.Age == age && row.Estimator == new StudyEstimator(quantity, method, table));

        foreach (var row in study.Rows.Where(row => row.Estimator is { Table: "adjusted", Method: not "piecewise" }))
        {
            Assert.InRange(row.Bias!.Value.Value / row.Bias.Value.MonteCarloError!.Value, -3, 3);
            Assert.InRange(row.Coverage!.Value.Value, 0.88, 1);
        }
        Assert.Equal(0.615, Row(60, "survival", "spline", "adjusted").Truth, 1e-4);
        Assert.Equal(0.007, Row(60, "survival", "spline", "published").Difference!.Value.Value, 0.002);
        Assert.Equal(0.052, Row(90, "survival", "spline", "published").Difference!.Value.Value, 0.008);
        Assert.InRange(Row(60, "ratio", "piecewise", "adjusted").Bias!.Value.Value, 0.08, 0.3);
    }

    [Fact]
    public void PerformanceMeasuresSolvedByHand()
    {
        static StudyEstimate[] Both(double published, double adjusted) =>
            [StudyEstimate.Of(published, published - 1, published + 1), StudyEstimate.Of(adjusted, 0, 9)];
        var estimates =
            new StudyEstimates("s", [default], [3], new() { [1] = Both(2.5, 2), [2] = Both(5.5, 4), [3] = Both(double.NaN, 1) });
        var row = estimates.Summarise(0);
        Assert.Equal((2, 1), (row.Replicates, row.Failed));
        Assert.Equal(
            [new(4, 1.5), new(1, 1.5), new(0.5, 0.5), new(3.25, 3), new(1, 0.5)],
            new[] { row.Mean, row.Bias, row.Coverage, row.MeanSquaredError, row.Difference });
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("dta")]
    [InlineData("parquet")]
    public void PartsMergeIntoTheWholeToTheBit(string format)
    {
        var whole = scratch.Run($"{Small} --replicates 5 --threads 3 --format csv");
        scratch.Run($"{Small} --replicates 1:2 --threads 1 --save ~/a.{format}");
        scratch.Run($"{Small} --replicates 3:5 --save ~/b.{format}");
        Assert.Equal(new(0, whole.Output, ""), scratch.Run($"simulate merge ~/b.{format} ~/a.{format} --format csv --quiet"));
    }

    [Fact]
    public void PartsThatDoNotBelongTogetherAreRefused()
    {
        scratch.Run($"{Small} --replicates 1:2 --save ~/a.csv");
        scratch.Run($"{Small} --replicates 4:4 --save ~/b.csv");
        scratch.Run($"{Small} --replicates 3:3 --df 2 --save ~/c.csv");
        File.WriteAllLines(scratch.PathOf("cut.csv"), File.ReadLines(scratch.PathOf("a.csv")).SkipLast(10));
        Assert.Contains("the first is 3", scratch.Run("simulate merge ~/a.csv ~/b.csv").Messages, StringComparison.Ordinal);
        scratch.Refuses("simulate merge ~/a.csv ~/a.csv", "replicate 1");
        scratch.Refuses("simulate merge ~/a.csv ~/c.csv", "another study");
        scratch.Refuses("simulate merge ~/cut.csv", "not a whole part");
    }

    [Fact]
    public void EveryOptionChangesTheEstimates()
    {
        scratch.Write("table.csv", "age,rate\n0,0.01\n50,0.05\n");
        string[] variants =
        [
            "", "--key sex=female", "--year 1960", "--lambda 0.2", "--gamma 0.5", "--hazard-ratio 2", "--breaks 0:6", "--time 2", "--df 1",
            "--seed 2",
            "--level 20", "--population ~/table.csv",
        ];
        var outcomes = variants.Select(options => scratch.Run($"{Small} --replicates 2 --format csv {options}")).ToList();
        Assert.All(outcomes, outcome => Assert.True(outcome.ExitCode == 0, outcome.Messages));
        Assert.Distinct(outcomes.Select(outcome => outcome.Output));
    }

    [Fact]
    public void FailedFitsAreCounted()
    {
        var study = SimulationStudy.Run(new() { Patients = 2, Ages = [90], LastReplicate = 10 });
        Assert.All(study.Rows, row => Assert.Equal(10, row.Replicates + row.Failed));
        Assert.Contains(study.Notes, note => note.IsWarning && note.Text.Contains("estimates are missing", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--prevalence 15", "from 0 to 1")]
    [InlineData("--time 4.5", "one of --breaks")]
    [InlineData("--breaks 1:10", "start at 0")]
    [InlineData("--age 60,60", "twice")]
    [InlineData("--df 0", "--df")]
    [InlineData("--replicates 5:2", "--replicates")]
    [InlineData("--replicates 1e6", "limit")]
    [InlineData("--key region=1", "no key region")]
    [InlineData("--key sex=3", "male, female")]
    [InlineData("--save ~/part.txt", "--save")]
    public void BadDesignsAreRefused(string options, string message) => scratch.Refuses($"simulate study {options}", message);
}
