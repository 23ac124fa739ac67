using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Semiparametric;

public class EmTests
{
    private static readonly EmOptions Usual = new() { Covariates = "x + age + factor(stage)" };

    private static Table WithCauses(Table data) =>
        data.With(Column.FromNumbers("cause", data["clinic"].Values.Select(clinic => clinic < 8 ? 1 : clinic < 11 ? 0 : double.NaN)));

    private static Model Fit(Table data, FitOptions options, CohortOptions cohort = null) =>
        Model.Fit(Cohort.From(data, cohort ?? Relative), options);

    private static void Says(Model model, string part) => Assert.Contains(model.Notes, note => note.Text.Contains(part));

    [Theory]
    [InlineData(Ties.Breslow, 0, null, false, false, false)]
    [InlineData(Ties.Efron, 0.125, 3.0, true, false, true)]
    [InlineData(Ties.Breslow, 0.125, null, false, true, true)]
    public void TheFixedPointIsThatOfThePapersSteps(Ties ties, double step, double? bandwidth, bool known, bool stratified, bool varying)
    {
        var data = WithCauses(SlowCox.Draw(150, step));
        var cohort = Cohort.From(data, Relative with { Entry = varying ? "entry" : null, Cluster = known ? "clinic" : null });
        var slow = new SlowCox(cohort, ties, stratified, varying);
        var model = Model.Fit(cohort, slow.Configure(
            new EmOptions { Bandwidth = bandwidth, Cause = known ? "cause" : null, Tolerance = 1e-16 }));
        var (coefficients, information) = slow.Em(bandwidth, [.. cohort.Data["cause"].Values.Select(cause => known ? cause : double.NaN)]);
        var covariance = new Cholesky(information).Inverse();
        covariance = known ? slow.Sandwich(coefficients, covariance, cohort.Data["clinic"].Values) : covariance;
        Assert.All(coefficients.Zip(model.State.Coefficients), pair => AssertClose(pair.First, pair.Second, 1e-5));
        Assert.All(covariance.Values.Zip(model.Covariance.Values), pair => AssertClose(pair.First, pair.Second, 1e-5));
        AssertClose(slow.Shares.Sum(), model.Statistics["excessDeaths"], 1e-6);

        var rows = model.Predict(new(Quantity.CauseProbability), data).Rows.ToList();
        Assert.Equal(Enumerable.Range(0, cohort.Count).Select(cohort.Outcomes.IsDeath), rows.Select(row => row.Estimate is not null));
        Assert.All(rows.Zip(slow.Shares), pair => AssertClose(pair.Second, pair.First.Estimate ?? 0, 1e-5));
        AssertClose(model.Statistics["excessDeaths"], rows.Sum(row => row.Estimate), 1e-12);
    }

    [Fact]
    public void TheKernelSumKeepsItsDigitsAsTheHazardFalls()
    {
        var random = new RandomStream(3);
        double now = 80;
        double[] times = [.. Enumerable.Range(0, 3000).Select(_ => now += 1e-5 * random.Exponential())];
        double[] jumps = [.. times.Select((_, k) => random.Uniform() * Math.Pow(10, -0.08 * k))];
        var kernel = new KernelSum(times);
        foreach (var (k, time) in times.Index())
        {
            double width = new[] { 2e-4, 2e-5, 6e-4, 1e-4 }[k / 750];
            double exact = Enumerable.Range(0, k).Sum(v => jumps[v] * Math.Max(0, 1 - Math.Pow((time - times[v]) / width, 2)));
            Assert.InRange(kernel.Next(width), exact * (1 - 1e-9), exact * (1 + 1e-9));
            kernel.Add(jumps[k]);
        }
    }

    [Fact]
    public void WithoutExpectedDeathsOrWithAllCausesKnownItIsACoxModel()
    {
        var data = SlowCox.Draw(400, 0.1);
        var cox = new CoxOptions { Covariates = Usual.Covariates };
        AssertSameFit(Fit(data, cox, AllCause), Fit(data, Usual, AllCause with { ExpectedRate = "0" }), 1e-5);
        var known = Fit(data, Usual with { Cause = "clinic < 25" });
        AssertSameFit(Fit(data, cox, AllCause with { Event = "dead & clinic < 25" }), known, 1e-5);
        Says(known, "known to be from the disease");
    }

    [Fact]
    public void OneDeathByHand()
    {
        // At time 2 of 4 at risk the window is 2, so h = 1.5 (w / 4) / 2, and w = h / (h + 0.1) gives w = 7 / 15.
        var model = Fit(Numbers(("time", [2, 3, 3, 3]), ("dead", [1, 0, 0, 0])), new EmOptions(), AllCause with { ExpectedRate = "0.1" });
        var row = BaselineHazard.Of(model).Rows.Single();
        Assert.Equal([7.0 / 15, 7.0 / 60, 7.0 / 80], new[] { row.ExcessDeaths.Value, row.Increment, row.Hazard.Value }, (a, b) =>
            Math.Abs(a - b) < 1e-12);
        Says(model, "only 1 distinct death time");
    }

    [Fact]
    public void ALargeCohortGivesTheTruthWhateverTheThreads()
    {
        var cohort = Cohort.From(Draw(40_000), Relative);
        var model = Model.Fit(cohort, Usual, new() { Threads = 3 });
        Assert.Equal(model.State.Covariance, Model.Fit(cohort, Usual, new() { Threads = 1 }).State.Covariance);
        Assert.All(new[] { 0.5, 0.02, 0.4, 0.8 }.Zip(model.Coefficients()), pair =>
            Assert.Equal(pair.First, pair.Second.Estimate.Value, 3 * pair.Second.StandardError.Value));
        double[] times = [0.05, 0.5, 2, 6];
        double[] At(Quantity quantity) =>
            [.. model.Predict(new(quantity) { At = ["x=0,age=65,stage=2"], Times = times }).Rows.Select(row => row.Estimate.Value)];
        Assert.All(times.Zip(At(Quantity.Survival)), pair => Assert.Equal(TrueSurvival(pair.First, 0.4), pair.Second, 0.01));
        Assert.All(times.Zip(At(Quantity.Hazard)), pair =>
            Assert.Equal(1, pair.Second / (0.14 * Math.Pow(pair.First, -0.3) * Math.Exp(0.4)), 0.1));
        Assert.DoesNotContain(model.Notes, note => note.IsWarning);
    }

    [Fact]
    public void SimulationShowsLittleBiasAndTheRightCoverageAndSize()
    {
        const int Replicates = 300;
        var results = new (Coefficient X, double P)[Replicates];
        RunContext.Default.For(Replicates, seed =>
        {
            var cohort = Cohort.From(Draw(500, seed), Relative);
            var model = Model.Fit(cohort, Usual);
            results[seed] = (model["x"], FitCheck.Of(model, cohort).Rows[0].P.Value);
        });

        // The bands allow for the error of so few replicates.
        Assert.InRange(results.Average(result => result.X.Estimate.Value), 0.475, 0.525);
        Assert.InRange(results.Average(result => result.X.Lower < 0.5 && 0.5 < result.X.Upper ? 1 : 0), 0.92, 0.98);
        Assert.InRange(results.Average(result => result.P < 0.05 ? 1 : 0), 0.015, 0.08);
    }

    [Fact]
    public void ALevelWithFewerDeathsThanExpectedIsUnbounded()
    {
        var cohort = AllCause with { ExpectedRate = "if(stage == 3, 5, 0.02)" };
        var model = Fit(Draw(1500), Usual, cohort);
        Assert.Equal(["stage=3"], model.Coefficients().Where(term => term.Status == TermStatus.Unbounded).Select(term => term.Term));
        Assert.Equal(Fit(Draw(1500), Usual, cohort with { Where = "stage < 3" })["x"].Estimate.Value, model["x"].Estimate.Value, 0.02);
    }

    [Fact]
    public void SmoothingThatIsStuckAtZeroIsGivenAStart()
    {
        // All enter at one year with one expected rate, so no single death is enough to lift the hazard from zero.
        var cohort = Cohort.From(Draw(20_000), AllCause with { Entry = "1", ExpectedRate = "0.05", Where = "x == 0 & stage < 3" });
        var model = Model.Fit(cohort, new EmOptions { Covariates = "stage" });
        Says(model, "it was started at 1");
        Assert.Equal(1, model.Statistics["excessDeaths"] / (cohort.Totals.Deaths - 0.05 * cohort.Totals.PersonYears), 0.02);
        var peer = Model.Fit(cohort, new FlexibleOptions { Covariates = "stage", Df = 3 })["stage"];
        Assert.Equal(peer.Estimate.Value, model["stage"].Estimate.Value, peer.StandardError.Value / 2);
    }

    [Fact]
    public void DoubtfulFitsSaySo()
    {
        Says(Fit(Draw(2000), new EmOptions(), AllCause with { ExpectedRate = "0.25" }), "a multiplicative model");
        Says(Fit(SlowCox.Draw(2000, 0.2), Usual), "heavily tied");
        Says(Fit(SlowCox.Draw(500, 1), Usual), "distinct death times");
        Says(Fit(SlowCox.Draw(20_000, 0.02), Usual with { Bandwidth = 1 }), "a window spans only");
        Says(Fit(SlowCox.Draw(20_000, 0.02), Usual with { Bandwidth = 1 }), "are expected");
        Assert.Contains("no excess deaths", Assert.Throws<ConvergenceException>(() =>
            Fit(Draw(100), Usual, AllCause with { ExpectedRate = "1e6" })).Message);
    }
}
