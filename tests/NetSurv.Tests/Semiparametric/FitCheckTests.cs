using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Semiparametric;

public class FitCheckTests
{
    private static FitOptions Options(string family) => family switch
    {
        "cox" => new CoxOptions { Covariates = "x + age", Ties = Ties.Breslow, Strata = "sex", TimeDependent = "x", Breaks = [1, 3] },
        "em" => new EmOptions { Covariates = "x + age", Strata = "sex" },
        _ => Family(family) with { Covariates = "x + age" },
    };

    [Theory]
    [InlineData("cox", 0.125, 1)]
    [InlineData("em", 0.125, 0)]
    [InlineData("em", 0, 1)]
    [InlineData("step", 0.125, 0.5)]
    [InlineData("odds", 0, 0)]
    [InlineData("log-hazard", 0, 1)]
    public void ResidualsAndBridgesMatchTheDefinition(string family, double step, double rho)
    {
        // Whole ages put birthdays on death times.
        var data = SlowCox.Draw(200, step);
        data = data.With(Column.FromNumbers("age", data["age"].Values.Select(age => Math.Round(age))));
        var cohort = Cohort.From(data, (family == "cox" ? AllCause : Relative) with { Entry = "entry" });
        var model = Model.Fit(cohort, Options(family));
        var sets = new SlowCox(cohort, Ties.Breslow, stratified: family is "cox" or "em", varying: false).RiskSets()
            .OrderBy(set => set.Time).ToList();
        double[] times = [.. sets.Select(set => set.Time).Distinct()];
        double[] fitted = [.. model.Predict(new(family is "cox" or "em" ? Quantity.Xb : Quantity.Hazard) { Times = times }, cohort.Data)
            .Rows.Select(row => row.Estimate.Value)];
        var raw = family == "em" ? BaselineHazard.Of(model).Rows.ToDictionary(row => (row.Stratum[0], row.Time), row => row.Hazard.Value)
            : null;
        double Hazard(int row, double time, double stratum) => fitted[row * times.Length + Array.IndexOf(times, time)] is var value
            ? (cohort.Population?[row].Rate(time) ?? 0)
            + (family is "cox" or "em" ? Math.Exp(value) * (raw?[(NetSurv.Words.Exact(stratum), time)] ?? 1) : value) : 0;

        var (max, cvm) = (FitCheck.Of(model, data, new() { Rho = rho }),
            FitCheck.Of(model, data, new() { Rho = rho, Test = BridgeTest.Cvm }));
        double[] x = cohort.Data["x"].Values, age = cohort.Data["age"].Values;
        double[] linear = [.. x.Zip(age, (a, b) => model["x"].Estimate.Value * a + model["age"].Estimate.Value * b)];
        Assert.Equal(["x", "age", "overall"], max.Rows.Select(row => row.Term));
        Assert.Equal(times, max.Times);
        foreach (var (term, z) in new[] { x, age, linear }.Index())
        {
            var residuals = max.Deaths.Zip(max.Rows[term].Residuals).ToDictionary(pair => pair.First.Row, pair => pair.Second);
            List<(double Time, double Weight, double Score)> steps = [];
            foreach (var (stratum, time, atRisk, dying) in sets)
            {
                double[] hazards = [.. atRisk.Select(row => Hazard(row, time, stratum))];
                double mean = atRisk.Zip(hazards, (row, h) => h * z[row]).Sum() / hazards.Sum();
                double variance = atRisk.Zip(hazards, (row, h) => h * Math.Pow(z[row] - mean, 2)).Sum() / hazards.Sum();
                Assert.All(dying, row => AssertClose(z[row] - mean, residuals[cohort.Data.SourceRow(row) + 1], 1e-9));
                if (variance > 1e-12)
                {
                    steps.Add((time, dying.Length * Math.Pow(atRisk.Length, rho),
                        dying.Sum(row => z[row] - mean) / Math.Sqrt(dying.Length * variance)));
                }
            }
            double total = steps.Sum(part => part.Weight);
            double Share(double time) => steps.Where(part => part.Time <= time).Sum(part => part.Weight) / total;
            double Motion(double time) => steps.Where(part => part.Time <= time).Sum(part => part.Score * Math.Sqrt(part.Weight / total));
            double[] bridge = [.. times.Select(time => Motion(time) - Share(time) * Motion(99))];
            double Mean(int power) => times.Select((time, i) => (Share(time) - Share(time - 1e-9)) * Math.Pow(bridge[i], power)).Sum();
            Assert.All(bridge.Zip(max.Rows[term].Bridge), pair => AssertClose(pair.First, pair.Second, 1e-8));
            AssertClose(bridge.Max(Math.Abs), max.Rows[term].Statistic, 1e-8);
            AssertClose(Mean(2) - Mean(1) * Mean(1), cvm.Rows[term].Statistic, 1e-8);
        }
    }

    [Fact]
    public void TheDistributionsHaveTheirTabledPoints()
    {
        Assert.Equal([0.9639, 0.2700, 0.0500, 0.0100],
            new[] { 0.5, 1, 1.3581, 1.6276 }.Select(x => Math.Round(BrownianBridges.KolmogorovP(x), 4)));
        Assert.Equal(0.05, BrownianBridges.KolmogorovP(Math.PI * Math.Sqrt(0.187)), 2e-4);
        Assert.Equal(1.3581, FitCheck.BridgeLimit(), 1e-4);
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("em")]
    [InlineData("hazard")]
    public void WeightsEqualRepeatedRowsInALargeCohortToo(string family)
    {
        // The weighted cohort is checked in one block and at every time; the repeated one in blocks and, if smooth, in runs of times.
        var data = SlowCox.Draw(3000, 1.0 / 1024);
        data = data.With(Column.FromNumbers("count", data["count"].Values.Select(count => 10 * count)));
        var options = (family == "cox" ? AllCause : Relative) with { Entry = "entry" };
        var weighted = Cohort.From(data, options with { Weights = "count" });
        var model = Model.Fit(weighted, Options(family));
        var (exact, large) = (FitCheck.Of(model, weighted), FitCheck.Of(model, Cohort.From(Repeated(data), options)));
        Assert.Equal(family == "hazard", large.Notes.Any(note => note.Text.Contains("share each person's")));
        Assert.All(exact.Rows.Zip(large.Rows), pair =>
            Assert.Equal(pair.First.Statistic.Value, pair.Second.Statistic.Value, family == "hazard" ? 1e-3 : 1e-7));
    }

    [Fact]
    public void MovingBirthdaysToAGridHardlyChangesALargeCohortsResiduals()
    {
        var cohort = Cohort.From(Draw(30_000), Relative with { Entry = "entry / 4" });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "age", Df = 1 });
        var check = FitCheck.Of(model, cohort);
        Assert.True(check.Times.Count > 16_384);
        double[] age = cohort.Data["age"].Values;
        foreach (var (i, death) in check.Deaths.Index().Where(pair => pair.Index % 1500 == 100))
        {
            double atZero = model.Predict(new(Quantity.Hazard) { At = ["age=0"], Times = [death.Time] }).Rows.Single().Estimate.Value;
            double slope = model["age"].Estimate.Value;
            int[] atRisk =
                [.. Enumerable.Range(0, cohort.Count).Where(row => cohort.Entry[row] < death.Time && death.Time <= cohort.Exit[row])];
            double[] hazards = [.. atRisk.Select(row => cohort.Population[row].Rate(death.Time) + atZero * Math.Exp(slope * age[row]))];
            double mean = atRisk.Zip(hazards, (row, hazard) => hazard * age[row]).Sum() / hazards.Sum();
            Assert.Equal(age[Array.IndexOf(cohort.Exit, death.Time)] - mean, check.Rows[0].Residuals[i], 0.005);
        }
    }

    [Fact]
    public void EfronsResidualsSumToZeroAndSplittingChangesNoTest()
    {
        var data = SlowCox.Draw(400, 0.5);
        FitCheck Check(CohortOptions options) =>
            FitCheck.Of(Model.Fit(Cohort.From(data, options), new CoxOptions { Covariates = "x + age" }), data);
        var whole = Check(AllCause);
        Assert.All(whole.Rows, row => AssertClose(0, row.Residuals.Sum(), 1e-7));
        Assert.All(whole.Rows.Zip(Check(AllCause with { Split = "band=1,2.2" }).Rows), pair =>
            AssertClose(pair.First.P.Value, pair.Second.P, 1e-8));
        Assert.All(whole.Rows.Zip(Check(AllCause with { SamplingWeights = "7.5" }).Rows), pair =>
            AssertClose(pair.First.P.Value, pair.Second.P, 1e-8));
        Assert.Contains(whole.Notes, note => note.Text.Contains("only a guide"));
    }

    [Theory]
    [InlineData(BridgeTest.Max)]
    [InlineData(BridgeTest.Cvm)]
    public void AnEffectThatFadesIsFound(BridgeTest test)
    {
        var data = Draw(2000);
        data = data.With(Column.FromNumbers("time",
            data["time"].Values.Zip(data["x"].Values, (time, x) => x == 1 && time < 2 ? time * time / 2 : time)));
        var rows = FitCheck.Of(Model.Fit(Cohort.From(data, Relative), new EmOptions { Covariates = "x + age + stage" }), data,
            new() { Test = test }).Rows;
        Assert.Equal([true, false, false], rows.Take(3).Select(row => row.P < 0.001));
    }
}
