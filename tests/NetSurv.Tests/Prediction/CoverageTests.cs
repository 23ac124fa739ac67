using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

public class CoverageTests(ITestOutputHelper output)
{
    [Fact]
    public void LimitsCoverAKnownTruth()
    {
        const int Replicates = 1000;
        var covered = new int[3];
        RunContext.Default.For(Replicates, seed =>
        {
            var (data, run) = (Draw(1000, 100 + seed), RunContext.Default.Inner);
            var model = Model.Fit(Cohort.From(data, Relative, run), Family("hazard"), run);
            double standardised = Enumerable.Range(0, data.RowCount)
                .Average(row => TrueSurvival(5, LogRatio(1, data["age"].Values[row], data["stage"].Values[row])));
            (PredictionResult Result, double Truth)[] checks =
            [
                (model.Predict(new(Quantity.Survival) { At = ["x=0,age=70,stage=2"], Times = [5] }), TrueSurvival(5, LogRatio(0, 70, 2))),
                (model.Predict(
                    new(Quantity.Hazard) { At = ["x=1,age=70,stage=2"], Versus = "x=0", Contrast = Contrast.Ratio, Times = [1] }),
                    Math.Exp(0.5)),
                (model.Predict(new(Quantity.Survival) { At = ["x=1"], Times = [5], Average = true }, data, run), standardised),
            ];
            foreach (var (i, (result, truth)) in checks.Index())
                Interlocked.Add(ref covered[i], result.Rows.Single() is var row && row.Lower <= truth && truth <= row.Upper ? 1 : 0);
        });
        output.WriteLine($"Covered of {Replicates}: survival {covered[0]}, hazard ratio {covered[1]}, standardised survival {covered[2]}");
        Assert.All(covered, count => Assert.InRange(count, 0.93 * Replicates, 0.97 * Replicates));
    }
}
