using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Semiparametric;

public class TwoSidedKernelTests
{
    private static readonly EmOptions TwoSided = new() { Covariates = "x + age", Smoothing = EmSmoothing.TwoSided };

    [Fact]
    public void OneDeathByHand()
    {
        // One of 4 dies at time 2, and the half-width is 2. Follow-up from 0 to 3 holds 1/2 + 11/32 of the kernel, so
        // h = 0.75 (w / 4) / (2 x 27/32) = w / 9, and w = h / (h + 0.1) gives w = 0.1.
        var cohort = Cohort.From(Numbers(("time", [2, 3, 3, 3]), ("dead", [1, 0, 0, 0])), AllCause with { ExpectedRate = "0.1" });
        var model = Model.Fit(cohort, TwoSided with { Covariates = null, Bandwidth = 1 });
        Assert.Equal(0.1, model.Statistics["excessDeaths"], 1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.125)]
    public void TheHazardIsThePlainKernelSumOfTheIncrementsThatItGives(double step)
    {
        var data = SlowCox.Draw(400, step);
        var cohort = Cohort.From(data, Relative);
        var model = Model.Fit(cohort, TwoSided);
        var rows = BaselineHazard.Of(model).Rows.ToList();
        var windows = new SmoothingWindows([.. rows.Select(row => row.Time)], null);
        foreach (var (i, row) in rows.Index())
        {
            double width = Math.Max(windows.OfQuarter(i), Math.Min(1, row.Time / 2));
            double Kernel(double time) => Math.Max(0, 1 - Math.Pow((time - row.Time) / width, 2));

            double from = Math.Max(0, row.Time - width), to = Math.Min(cohort.Exit.Max(), row.Time + width);
            double area = (to - from) * (Kernel(from) + 4 * Kernel((from + to) / 2) + Kernel(to)) / 6;
            Assert.Equal(1, row.Hazard.Value * area / rows.Sum(other => other.Increment * Kernel(other.Time)), 1e-7);
        }
        AssertClose(
            model.Statistics["excessDeaths"], model.Predict(new(Quantity.CauseProbability), data).Rows.Sum(row => row.Estimate), 1e-10);
    }

    [Fact]
    public void ItLeavesAboutTheExpectedDeathsToOtherCausesAsTheBackwardKernelDoesNot()
    {
        var cohort = Cohort.From(Support.OldPatients.Draw(1, 5000), Relative);
        double excess = cohort.Totals.Deaths - cohort.Totals.ExpectedDeaths.Value;
        Assert.InRange(Model.Fit(cohort, TwoSided).Statistics["excessDeaths"] / excess, 0.99, 1.01);
        Assert.InRange(Model.Fit(cohort, TwoSided with { Smoothing = EmSmoothing.OneSided }).Statistics["excessDeaths"] / excess, 1.015, 2);
    }

    [Fact]
    public void WeightsStrataAndNoExcessAreHandled()
    {
        var data = SlowCox.Draw(300, 0.125);
        var stratified = TwoSided with { Strata = "sex" };
        AssertSameFit(
            Model.Fit(Cohort.From(Repeated(data), Relative), stratified),
            Model.Fit(Cohort.From(data, Relative with { Weights = "count" }), stratified),
            1e-6);
        var healthy = Cohort.From(data, AllCause with { ExpectedRate = "100" });
        Assert.Contains("no excess deaths", Assert.Throws<ConvergenceException>(() => Model.Fit(healthy, TwoSided)).Message);
    }
}
