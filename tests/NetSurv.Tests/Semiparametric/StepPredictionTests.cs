using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Semiparametric;

public class StepPredictionTests
{
    private const string Somebody = "x=1,age=70.3,sex=2", Placed = Somebody + ",year=1995.6";

    private static (Model Model, SlowCox Slow, Table Data) Fit(bool em, int count = 300, double step = 0.125)
    {
        var data = SlowCox.Draw(count, step);
        var cohort = Cohort.From(data, (em ? Relative : AllCause) with { Entry = "entry" });
        var slow = new SlowCox(cohort, Ties.Efron, stratified: true, varying: true);
        using var file = new MemoryStream();
        ModelFile.Write(Model.Fit(cohort, slow.Configure(em ? new EmOptions() : (SemiparametricOptions)new CoxOptions())), file);
        file.Position = 0;
        return (ModelFile.Read(file), slow, data);
    }

    private static PredictionRow One(Model model, Quantity quantity, double time, double? given = null) =>
        model.Predict(new(quantity) { At = [model.IsExcess ? Placed : Somebody], Times = [time], Given = given }).Rows.Single();

    /// <summary>A person's cumulative hazard, from the listed baseline.</summary>
    private static Func<double, double> Cumulative(Model model, SlowCox slow, double x, double age, double sex)
    {
        var rows = BaselineHazard.Of(model).Rows.Where(row => row.Stratum[0] == NetSurv.Words.Exact(sex)).ToList();
        double sum = 0;
        double[] times = [.. rows.Select(row => row.Time)];
        double[] sums = [0, .. rows.Select(row =>
            sum += row.Increment * SlowCox.Risk(slow.Terms(x, age, row.Time), model.State.Coefficients))];
        return time => sums[Array.BinarySearch(times, time) is var found && found >= 0 ? found + 1 : ~found];
    }

    /// <summary>Midpoints of steps so short that the jumps and birthdays hardly matter.</summary>
    private static double Integral(double from, double to, Func<double, double> function) =>
        Enumerable.Range(0, 100_000).Sum(i => function(from + (to - from) * (i + 0.5) / 100_000)) * (to - from) / 100_000;

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(6.01)]
    public void CoxErrorsAddTheBaselinesVarianceToTheCoefficients(double time)
    {
        var (model, slow, _) = Fit(em: false);
        double[] b = model.State.Coefficients;
        var steps = slow.Steps(b).Where(step => step.Time <= time).ToList();

        // A weighted sum of some people's survival, with the delta method over the coefficients and every jump.
        (double, double) Slow(params (double Weight, double X, double Age, double Sex)[] people)
        {
            double Jump(SlowCox.Step step, int i) =>
                step.Stratum == people[i].Sex ? SlowCox.Risk(slow.Terms(people[i].X, people[i].Age, step.Time), b) / step.Total : 0;
            int[] all = [.. Enumerable.Range(0, people.Length)];
            double[] parts = [.. all.Select(i => people[i].Weight * Math.Exp(-steps.Sum(step => Jump(step, i))))];
            double[] gradient = [.. b.Select((_, j) => all.Sum(i => parts[i] * steps.Sum(step =>
                Jump(step, i) * (slow.Terms(people[i].X, people[i].Age, step.Time)[j] - step.Mean[j]))))];
            return (parts.Sum(),
                Math.Sqrt(model.Covariance.Quadratic(gradient) + steps.Sum(step => Math.Pow(all.Sum(i => parts[i] * Jump(step, i)), 2))));
        }

        void Same((double Value, double Error) expected, PredictionOptions options, Table data = null)
        {
            var row = model.Predict(options with { Times = [time] }, data).Rows.Single();
            AssertClose(expected.Value, row.Estimate, 1e-10);
            AssertClose(expected.Error, row.StandardError, 1e-7);
        }

        var survival = new PredictionOptions(Quantity.Survival) { At = [Somebody] };
        Same(Slow((1, 1, 70.3, 2)), survival);
        Same(Slow((1, 1, 70.3, 2), (-1, 0, 70.3, 2)), survival with { Versus = "x=0", Contrast = Contrast.Difference });
        Same(Slow((1, 1, 70.3, 2), (-1, 1, 70.3, 1)), survival with { Versus = "sex=1", Contrast = Contrast.Difference });
        var three = Numbers(("x", [0, 1, 1]), ("age", [50, 60, 80]), ("sex", [1, 2, 1]));
        Same(Slow((1 / 3.0, 0, 50, 1), (1 / 3.0, 1, 60, 2), (1 / 3.0, 1, 80, 1)), survival with { At = [], Average = true }, three);
    }

    [Theory]
    [InlineData(false, 300, 0.125)]
    [InlineData(true, 300, 0.125)]
    [InlineData(false, 5000, 0)]
    [InlineData(true, 5000, 0)]
    public void EveryQuantityFollowsFromTheBaseline(bool em, int count, double step)
    {
        var (model, slow, data) = Fit(em, count, step);
        var cumulative = Cumulative(model, slow, 1, 70.3, 2);
        double Survival(double time) => Math.Exp(-cumulative(time));
        void Same(double expected, Quantity quantity, double? given = null, double tolerance = 1e-10) =>
            AssertClose(expected, One(model, quantity, 4, given).Estimate, tolerance, quantity.ToString());

        Same(cumulative(4), Quantity.Cumhazard);
        Same(Survival(4), Quantity.Survival);
        Same(Survival(4) / Survival(1), Quantity.Survival, given: 1);
        Same(1 - Survival(4), Quantity.Failure);
        Same(1 / Survival(4) - 1, Quantity.Cumodds);
        Same(NetSurv.Numerics.Normal.Quantile(1 - Survival(4)), Quantity.Normal);
        Same(Math.Log(SlowCox.Risk(slow.Terms(1, 70.3, 4), model.State.Coefficients)), Quantity.Xb);
        Same(Math.Log(SlowCox.Risk(slow.Terms(1, 70.3, 4), model.State.Coefficients)), Quantity.Xbnobaseline);
        Same(Integral(0, 4, Survival), Quantity.Rmst, tolerance: 1e-5);
        Same(Integral(1, 4, Survival) / Survival(1), Quantity.Rmst, given: 1, tolerance: 1e-5);
        Assert.Equal((1, 1), (One(model, Quantity.Survival, 0).Estimate, One(model, Quantity.Survival, 1e-9).Estimate));

        double median = model.Predict(new(Quantity.Centile) { At = [Somebody], Given = 0.5 }).Rows.Single().Estimate.Value;
        Assert.True(Survival(median) <= Survival(0.5) / 2 && Survival(median - 1e-9) > Survival(0.5) / 2);
        var few = data.Take([0, 1, 2, 3]);
        var curves = Enumerable.Range(0, 4).Select(row =>
            Cumulative(model, slow, few["x"].Values[row], few["age"].Values[row], few["sex"].Values[row])).ToList();
        double average = model.Predict(new(Quantity.Rmst) { Average = true, Times = [5] }, few).Rows.Single().Estimate.Value;
        AssertClose(curves.Average(curve => Integral(0, 5, time => Math.Exp(-curve(time)))), average, 1e-5);

        var cohort = Cohort.From(few, model.CohortOptions);
        foreach (var (i, row) in model.Predict(new(Quantity.Martingale), few).Rows.Index())
        {
            var (curve, entry, exit) = (curves[(int)row.Key[0] - 1], cohort.Entry[i], cohort.Exit[i]);
            double expected = cohort.Population?[i].CumulativeHazard(entry, exit) ?? 0;
            AssertClose((cohort.Outcomes.IsDeath(i) ? 1 : 0) - (curve(exit) - curve(entry)) - expected, row.Estimate, 1e-10);
        }
        if (!em)
            return;

        var line = new LifeLine(PopulationTable.UnitedStates.Grid(1), 70.3, 1995.6);
        double Expected(double time) => Math.Exp(-line.CumulativeHazard(0, time));
        double other = Integral(0, 4, time => Expected(time) * Survival(time) * line.Rate(time)),
            hazard = One(model, Quantity.Hazard, 4).Estimate.Value;
        Same(Expected(4), Quantity.ExpectedSurvival);
        Same(Integral(0, 4, Expected), Quantity.ExpectedLife, tolerance: 1e-8);
        Same(Expected(4) * Survival(4), Quantity.AllCauseSurvival);
        Same(other, Quantity.CrudeOther, tolerance: 1e-5);
        Same(1 - Expected(4) * Survival(4) - other, Quantity.CrudeDisease, tolerance: 1e-5);
        Same(Integral(0, 4, time => Expected(time) * (1 - Survival(time))), Quantity.LifeLost, tolerance: 1e-5);
        Same(hazard * Survival(4), Quantity.Density);
        Same(hazard / (hazard + line.Rate(4)), Quantity.CauseProbability);
        var listed = BaselineHazard.Of(model).Rows.Last();
        AssertClose(listed.Smoothed.Value * SlowCox.Risk(slow.Terms(1, 70.3, listed.Time), model.State.Coefficients),
            One(model, Quantity.Hazard, listed.Time).Estimate, 1e-10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OnlyLimitsThatHoldAllTheUncertaintyArePrinted(bool em)
    {
        var (model, _, data) = Fit(em);
        var ratio = new PredictionOptions(Quantity.Hazard)
        {
            At = [Somebody],
            Versus = "x=0",
            Contrast = Contrast.Ratio,
            Times = [1, 2, 50]
        };
        var rows = model.Predict(ratio).Rows.ToList();
        AssertClose(Math.Exp(model["x"].Lower.Value), rows[0].Lower, 1e-10);
        AssertClose(Math.Exp(model["x"].Estimate.Value + model["x:_interval=2"].Estimate.Value), rows[1].Estimate, 1e-10);
        Assert.NotNull(rows[2].Upper);
        Assert.Equal(em, One(model, Quantity.Survival, 2).Lower is null);
        Assert.All(new[] { One(model, Quantity.Rmst, 2), One(model, Quantity.Survival, 2, given: 1) }, row =>
            Assert.Null(row.StandardError));
        if (em)
            Assert.Null(model.Predict(ratio with { Versus = "sex=1" }).Rows.First().Lower);
        else
            Assert.Throws<InputException>(() => model.Predict(ratio with { Versus = "sex=1" }));

        // The bootstrap's errors are near the delta method's, which for EM are those of a model with a known form.
        var cohort = Cohort.From(data, model.CohortOptions);
        var survival = new PredictionOptions(Quantity.Survival) { At = [Somebody], Times = [2] };
        var peer = em ? Model.Fit(cohort, new PiecewiseOptions
        {
            Covariates = "x + age + factor(sex)",
            Breaks = [0, 1, 3, 11],
            TimeDependent = "x + factor(sex)"
        }) : model;
        double error = model.Predict(survival with { Bootstrap = new(200) }, data).Rows.Single().StandardError.Value;
        Assert.InRange(error / peer.Predict(survival).Rows.Single().StandardError.Value, 0.8, 1.3);
        var x = model.Bootstrap(cohort, new(200))["x"];
        Assert.InRange(x.BootstrapError.Value / x.StandardError.Value, 0.8, 1.3);
    }

    [Fact]
    public void ClustersAndSamplingWeightsLeaveTheBaselineToTheBootstrap()
    {
        var data = Draw(200).With(Column.FromNumbers("id", Enumerable.Range(0, 200).Select(id => (double)id)));
        double? Error(CohortOptions options) => Model.Fit(Cohort.From(data, options), new CoxOptions { Covariates = "x" })
            .Predict(new(Quantity.Survival) { At = ["x=1"], Times = [1] }).Rows.Single().StandardError;

        Assert.Null(Error(AllCause with { Cluster = "clinic" }));
        Assert.Null(Error(AllCause with { SamplingWeights = "count" }));
        AssertClose(Error(AllCause with { Robust = true }).Value, Error(AllCause with { Cluster = "id", Split = "band=1,2" }), 1e-8);
    }

    [Fact]
    public void StrataAreFoundThroughDerivedColumnsAndMayBeMissing()
    {
        var cohort = Cohort.From(Draw(300), AllCause with { Let = ["old=age > 65"], Where = "!(old & sex == 2)" });
        var model = Model.Fit(cohort, new CoxOptions { Covariates = "x", Strata = "old + sex" });
        var ratio = new PredictionOptions(Quantity.Hazard)
        {
            At = ["x=1,old=1,sex=1"],
            Versus = "old=0",
            Contrast = Contrast.Ratio,
            Times = [1]
        };
        Assert.Contains("one stratum", Assert.Throws<InputException>(() => model.Predict(ratio)).Message);
        Assert.Contains("no baseline for old=1, sex=2",
            Assert.Throws<InputException>(() => model.Predict(new(Quantity.Survival) { At = ["x=1,age=70,sex=2"] })).Message);
    }
}
