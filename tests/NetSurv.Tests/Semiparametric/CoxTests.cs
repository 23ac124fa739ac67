using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Semiparametric;

public class CoxTests
{
    private static readonly CoxOptions OfX = new() { Covariates = "x" };

    private static Model Fit(Table data, FitOptions options, CohortOptions cohort = null) =>
        Model.Fit(Cohort.From(data, cohort ?? AllCause), options);

    [Fact]
    public void ThreeDeathsByHand()
    {
        // L = r / (2r + 1) x 1 / (r + 1), which peaks at r = 1 / sqrt 2.
        var model = Fit(Numbers(("time", [3, 1, 2]), ("dead", [1, 1, 1]), ("x", [1, 1, 0])), OfX);
        double r = Math.Sqrt(0.5);
        AssertClose(Math.Log(r), model["x"].Estimate, 1e-9);
        AssertClose(Math.Log(r / (2 * r + 1) / (r + 1)), model.LogLikelihood, 1e-9);
        AssertClose(1 / Math.Sqrt(2 * r / Math.Pow(2 * r + 1, 2) + r / Math.Pow(r + 1, 2)), model["x"].StandardError, 1e-5);
        Assert.Equal([1 / (2 * r + 1), 1 / (r + 1), 1 / r], BaselineHazard.Of(model).Rows.Select(row => row.Increment), (a, b) =>
            Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(Ties.Breslow, 2)]
    [InlineData(Ties.Efron, 2.449489742783178)]
    public void ATieByHand(Ties ties, double ratio)
    {
        // Breslow's L is r / (r + 2)^2, and Efron's r / ((r + 2) (r + 3) / 2). The tie is one of rounding.
        var data = Numbers(("time", [0.3, 0.1 + 0.2, 0.3]), ("dead", [1, 1, 0]), ("x", [1, 0, 0]));
        AssertClose(Math.Log(ratio), Fit(data, OfX with { Ties = ties })["x"].Estimate, 1e-9);
    }

    [Theory]
    [InlineData(Ties.Efron, 0, false, false, false)]
    [InlineData(Ties.Efron, 0.25, true, true, true)]
    [InlineData(Ties.Efron, 0.5, false, false, true)]
    [InlineData(Ties.Breslow, 0.25, true, false, true)]
    [InlineData(Ties.Breslow, 0, true, true, false)]
    public void TheFitAndItsSandwichMatchTheDefinition(Ties ties, double step, bool late, bool stratified, bool varying)
    {
        var options = AllCause with { Entry = late ? "entry" : null, SamplingWeights = "count / 1.7", Cluster = "clinic" };
        var cohort = Cohort.From(SlowCox.Draw(400, step), options);
        var slow = new SlowCox(cohort, ties, stratified, varying);
        var model = Model.Fit(cohort, slow.Configure(OfX));
        var expected = slow.Evaluate(model.State.Coefficients);
        AssertClose(expected.Value, model.LogLikelihood, 1e-10);
        Assert.All(expected.Score, score => AssertClose(0, score, 1e-7));
        var sandwich = slow.Sandwich(model.State.Coefficients, new Cholesky(expected.Information).Inverse(), cohort.Data["clinic"].Values);
        Assert.All(sandwich.Values.Zip(model.Covariance.Values), pair => AssertClose(1e3 * pair.First, 1e3 * pair.Second, 1e-5));
    }

    [Theory]
    [InlineData(0, "0")]
    [InlineData(0.001, "entry")]
    [InlineData(0.5, "0")]
    [InlineData(0.5, "entry")]
    public void ManyBlocksHaveTheRightDerivativesOnAnyThreads(double step, string entry)
    {
        var cohort = Cohort.From(SlowCox.Draw(40_000, step), AllCause with { Entry = entry });
        var slow = new SlowCox(cohort, Ties.Breslow, stratified: true, varying: true);
        var form = (CoxForm)(slow.Configure(OfX) with { Ties = Ties.Efron }).Build(cohort, [], RunContext.Default);
        var likelihood = new PartialLikelihood(form, cohort, new() { Threads = 3 });
        double[] point = [0.3, 0.03, -0.2, 0.1];
        var exact = likelihood.Evaluate(point);
        Assert.Equal(exact.Information.Values,
            new PartialLikelihood(form, cohort, new() { Threads = 1 }).Evaluate(point).Information.Values);
        for (int j = 0; j < point.Length; j++)
        {
            Evaluation Moved(double by) => likelihood.Evaluate([.. point.Select((value, i) => value + (i == j ? by : 0))]);
            var (above, below) = (Moved(1e-5), Moved(-1e-5));
            AssertClose((above.Value - below.Value) / 2e-5, exact.Score[j], 1e-5);
            for (int i = 0; i < point.Length; i++)
                AssertClose((below.Score[i] - above.Score[i]) / 2e-5, exact.Information[i, j], 1e-5);
        }

        // The totals of some risk sets, summed row by row.
        likelihood.SetParameters(point);
        for (int k = 0; k < likelihood.Sets.StratumStarts[1]; k += 1 + likelihood.Sets.StratumStarts[1] / 5)
        {
            double time = likelihood.Sets.Times[k],
                centre = SlowCox.Risk(slow.Terms(likelihood.Design.Centres[0], likelihood.Design.Centres[1], time), point);
            var atRisk = slow.Rows.Where(row => slow.Stratum(row) == 1 && cohort.Entry[row] < time && time <= cohort.Exit[row]);
            AssertClose(atRisk.Sum(row => SlowCox.Risk(slow.Terms(row, time), point)) / centre, likelihood.Totals[k], 1e-11);
        }
    }

    [Theory]
    [InlineData(false, Ties.Efron)]
    [InlineData(false, Ties.Breslow)]
    [InlineData(true, Ties.Efron)]
    public void WeightsSplittingOrderAndOriginChangeNoFit(bool em, Ties ties)
    {
        var data = SlowCox.Draw(700, 0.05).With(Column.FromNumbers("id", Enumerable.Range(0, 700).Select(id => (double)id)));
        var cohort = (em ? Relative : AllCause) with { Entry = "entry", Robust = true };
        var fit = new SlowCox(Cohort.From(data, cohort), ties, stratified: true, varying: true)
            .Configure(em ? new EmOptions() : (SemiparametricOptions)OfX);
        AssertSameFit(Fit(Repeated(data), fit, cohort), Fit(data, fit, cohort with { Weights = "count" }));
        var whole = Fit(data, fit, cohort);
        AssertSameFit(whole, Fit(data, fit, cohort with { Split = "band=0.5,1,2.2", SplitFrom = "count / 10" }));
        AssertSameFit(whole, Fit(new([.. data.Take([.. Enumerable.Range(0, 700).Reverse()]).Columns]), fit, cohort));
        AssertSameFit(whole, Fit(data, fit, cohort with { Let = ["x=x + 1990"] }), 1e-6);

        var twice = data.Take([.. Enumerable.Range(0, 1400).Select(row => row / 2)]);
        var halves = new Table([.. twice.Columns, Column.FromNumbers("late", Enumerable.Range(0, 1400).Select(row => row % 2.0))]);
        var rows = cohort with { Entry = "max(entry, 2 * late)", CensorAt = ["if(late, 99, 2)"], Cluster = "id" };
        AssertSameFit(whole, Fit(halves, fit, rows));
    }

    [Fact]
    public void IntervalsEqualACovariateThatChangesWithTime()
    {
        var data = SlowCox.Draw(500, 0.25);
        var split = Fit(data, new CoxOptions { Covariates = "x + I(x * (band == \"1\")) + I(x * (band == \"3\"))" },
            AllCause with { Split = "band=1,3" });
        var model = Fit(data, OfX with { TimeDependent = "x", Breaks = [0, 1, 3, 20, 30] });
        AssertSameFit(split, model, terms: ["x", "x:_interval=2", "x:_interval=3"]);
        Assert.Contains(model.Notes, note => note.Text.Contains("no deaths after 20 years"));

        // Deaths well past the last break get an interval; those just past it do not.
        AssertSameFit(model, Fit(data, OfX with { TimeDependent = "x", Breaks = [1, 3] }));
        var capped = AllCause with { CensorAt = ["5"] };
        AssertSameFit(
            Fit(data, OfX with { TimeDependent = "x", Breaks = [1, 5] }, capped),
            Fit(data, OfX with { TimeDependent = "x", Breaks = [1, 4.99] }, capped));
    }

    [Fact]
    public void AnOffsetAtAnEstimateLeavesTheOthers()
    {
        var data = Draw(400);
        var both = Fit(data, new CoxOptions { Covariates = "x + age" });
        var one = Fit(data, new CoxOptions { Covariates = $"x + offset({NetSurv.Words.Exact(both["age"].Estimate.Value)} * age)" });
        AssertClose(both["x"].Estimate.Value, one["x"].Estimate, 1e-8);
        AssertClose(both.LogLikelihood, one.LogLikelihood, 1e-10);
        AssertClose(BaselineHazard.Of(both).Rows.Last().CumulativeHazard, BaselineHazard.Of(one).Rows.Last().CumulativeHazard, 1e-8);
    }

    [Fact]
    public void TermsThatNoRiskSetCanTellApartAreOmitted()
    {
        var cohort = AllCause with { Split = "band=2", Let = ["twin=2 * x + sex", "same=7.1"] };
        var model = Fit(Draw(400), new CoxOptions { Covariates = "x + twin + sex + same + band + x:factor(sex)", Strata = "sex" }, cohort);
        Assert.Equal(["x", "x:sex=2"], model.Coefficients().Where(term => term.Status == TermStatus.Estimated).Select(term => term.Term));
        AssertClose(Fit(Draw(400), OfX, AllCause with { Where = "sex == 1" })["x"].Estimate.Value, model["x"].Estimate, 1e-8);
    }

    [Theory]
    [InlineData("stage == 3", "stage=3")]
    [InlineData("stage == 1", "stage=2,stage=3")]
    public void ALevelWithoutDeathsIsUnbounded(string level, string terms)
    {
        var model = Fit(Draw(3000), new CoxOptions { Covariates = "x + factor(stage)" },
            AllCause with { Event = $"dead & !({level})", Entry = "entry" });
        Assert.Equal(terms.Split(','), model.Coefficients().Where(term => term.Status == TermStatus.Unbounded).Select(term => term.Term));
        Assert.Equal(0, model.Bootstrap(Cohort.From(Draw(3000), model.CohortOptions), new(4)).State.Bootstrap.Failed);
        var without = Fit(Draw(3000), new CoxOptions { Covariates = "x + factor(stage)" },
            AllCause with { Where = $"!({level})", Entry = "entry" });
        AssertClose(without["x"].Estimate.Value, model["x"].Estimate, 1e-7);
    }

    [Fact]
    public void ALateEntryOfHugeRiskLeavesEarlierRiskSetsExact()
    {
        // Those with the offset enter at 2 and dwarf the rest from then on.
        var cohort = AllCause with { Entry = "2 * (sex == 2)", Let = ["huge=30 * (sex == 2)"] };
        var data = Cohort.From(Draw(300), cohort with { Event = "dead & (sex == 2 | time < 2)" });
        var parts = Model.Fit(Cohort.From(Draw(300), data.Options with { CensorAt = ["if(sex == 1, 2, 99)"] }), OfX);
        AssertClose(parts["x"].Estimate.Value, Model.Fit(data, new CoxOptions { Covariates = "x + offset(huge)" })["x"].Estimate, 1e-8);
    }

    [Fact]
    public void ALargeCohortStartsFromASampleAndEndsAtTheSamePlace()
    {
        var data = SlowCox.Draw(1000, 0.1);
        var many = new Table([.. data.Take([.. Enumerable.Range(0, 160_000).Select(row => row % 1000)]).Columns]);
        var fit = new CoxOptions { Covariates = "x + age", Strata = "stage, sex" };
        AssertSameFit(Fit(data, fit, AllCause with { Weights = "160" }), Fit(many, fit));

        // A wild value that the sample misses must not spoil the start.
        var wild = many.With(Column.FromNumbers("age", many["age"].Values.Select((age, row) => row == 5 ? 99_999 : age)));
        Assert.All(Fit(wild, fit).Coefficients(), term => Assert.Equal(TermStatus.Estimated, term.Status));
    }

    [Fact]
    public void OnlyLikelihoodsOfOneKindCompare()
    {
        var data = SlowCox.Draw(300, 0.25);
        var (small, large) = (Fit(data, OfX), Fit(data, OfX with { TimeDependent = "x", Breaks = [1] }));
        var test = ModelComparison.Of([Fit(data, new CoxOptions()), small, large]).Rows[2].Test;
        Assert.Equal((2 * (large.LogLikelihood - small.LogLikelihood), 1), (test.Statistic, test.Df));
        FitOptions[] others = [OfX with { Ties = Ties.Breslow }, OfX with { Strata = "sex" }, new FlexibleOptions { Df = 1 }];
        foreach (var other in others.Select(options => Fit(data, options)))
            Assert.Contains("different kinds", Assert.Throws<InputException>(() => ModelComparison.Of([small, other])).Message);
    }
}
