using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class InvariantTests
{
    private static readonly Table Data = Draw(700);

    public static TheoryData<string> Families =>
        ["hazard", "odds", "cure", "step", "smooth", "grouped", "binomial", "log-hazard", "multiplicative"];

    private static Model Fit(FitOptions options, CohortOptions cohort = null, Table data = null) =>
        Model.Fit(Cohort.From(data ?? Data, cohort ?? Relative), options);

    [Theory]
    [MemberData(nameof(Families))]
    public void WeightsEqualRepeatedRows(string family)
    {
        var cohort = Relative with { Robust = family is not ("grouped" or "binomial") };
        var options = Family(family) is var plain && family == "hazard" ? plain with { Covariates = "x + rcs(age, 3)" } : plain;
        AssertSameFit(Fit(options, cohort, Repeated(Data)), Fit(options, cohort with { Weights = "count" }));
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void RowOrderDoesNotMatter(string family) =>
        AssertSameFit(Fit(Family(family)), Fit(Family(family), data: Data.Take([.. Enumerable.Range(0, Data.RowCount).Reverse()])));

    [Theory]
    [MemberData(nameof(Families))]
    public void SplittingRowsChangesNoFitWithFixedKnots(string family)
    {
        // The orthogonalisation is over all rows, so it alone would differ.
        var options = Family(family) is var given && given is SplineOptions splines ? splines with { Orthogonalise = false } : given;
        var cohort = Relative with { Robust = family is not ("grouped" or "binomial") };
        AssertSameFit(Fit(options, cohort), Fit(options, cohort with { Split = "band=0.3,1,2.5" }), 1e-6);
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("step")]
    [InlineData("grouped")]
    [InlineData("log-hazard")]
    [InlineData("multiplicative")]
    public void ThreadsChangeNoBit(string family)
    {
        var data = Draw(family == "log-hazard" ? 9000 : 20_000);
        ModelState With(int threads) =>
            new RunContext { Threads = threads } is var run ? Model.Fit(Cohort.From(data, Relative, run), Family(family), run).State : null;

        var (one, many) = (With(1), With(5));
        Assert.Equal(
            [one.Fit.LogLikelihood, .. one.Coefficients, .. one.Covariance],
            (double[])[many.Fit.LogLikelihood, .. many.Coefficients, .. many.Covariance]);
    }

    [Fact]
    public void ALargeCohortStartsFromASampleAndFindsTheSameMaximum()
    {
        var options = new FlexibleOptions { Covariates = "x + age", Df = 2 };
        var many = Data.With(Column.FromNumbers("count", Enumerable.Repeat(220.0, Data.RowCount)));
        var (large, weighted) = (Fit(options, data: Repeated(many)), Fit(options, Relative with { Weights = "count" }, many));
        AssertSameFit(weighted, large);
        Assert.True(large.Iterations < weighted.Iterations);
    }

    [Fact]
    public void OneDfIsTheLogHazardModelLinearInLogTime()
    {
        var cohort = Relative with { Entry = "entry" };
        var (flexible, smooth) = (Fit(new FlexibleOptions { Covariates = "x + age", Df = 1 }, cohort),
            Fit(new LogHazardOptions { Covariates = "x + age", Df = 1 }, cohort));
        AssertClose(flexible.LogLikelihood, smooth.LogLikelihood, 1e-9);
        AssertClose(flexible["x"].Estimate.Value, smooth["x"].Estimate, 1e-7);
        AssertClose(flexible["x"].StandardError.Value, smooth["x"].StandardError, 1e-6);
        var request = new PredictionOptions(Quantity.Survival) { At = ["x=1,age=70"], Times = [1e-7, 0.01, 3, 40] };
        Assert.All(
            flexible.Predict(request).Rows.Zip(smooth.Predict(request).Rows),
            pair => AssertClose(pair.First.Lower.Value, pair.Second.Lower, 1e-6));
    }

    [Theory]
    [InlineData("1")]
    [InlineData("x")]
    public void ALateEntryNeedsNoIntegralFromTimeZero(string entry)
    {
        // After year 1 the hazard of x = 1 is 0.8 / t^1.5, whose integral from zero is infinite.
        var random = new RandomStream(8);
        double[] x = [.. Enumerable.Range(0, 4000).Select(row => row % 2.0)];
        double[] times =
            [.. x.Select(late => late == 0 ? 3 * random.Exponential() : Math.Pow(Math.Max(0.2, 1 - random.Exponential() / 1.6), -2))];
        var data = Numbers(("x", x), ("time", times), ("dead", [.. times.Select(time => time < 24.9 ? 1.0 : 0)]));
        var options = new LogHazardOptions { Df = 1, Covariates = "x", TimeDependent = "x", TimeDependentDf = "1", Orthogonalise = false };
        var (plain, robust) =
            (Fit(options, AllCause with { Entry = entry }, data), Fit(options, AllCause with { Entry = entry, Robust = true }, data));
        Assert.InRange(plain["_rcs1"].Estimate.Value + plain["x:_rcs1"].Estimate.Value, -1.6, -1.4);
        Assert.InRange(robust["x:_rcs1"].StandardError.Value / plain["x:_rcs1"].StandardError.Value, 0.9, 1.1);
        AssertClose(new SlowModel(plain.Form, Cohort.From(data, plain.CohortOptions), plain.State.Coefficients).LogLikelihood(),
            plain.LogLikelihood, 1e-7);
        double? survival = plain.Predict(new(Quantity.Survival) { At = ["x=1"], Given = 1, Times = [4] }).Rows.Single().Estimate;
        Assert.True(entry == "x" ? survival is null : Math.Abs(survival.Value - Math.Exp(-0.8)) < 0.03);
    }

    [Fact]
    public void OnlyOnTheLogHazardDoesARatioIgnoreOtherTimeDependentEffects()
    {
        PredictionResult Ratio(Model model, int age) =>
            model.Predict(new(Quantity.Hazard) { At = [$"x=1,age={age},stage=1"], Versus = "x=0", Contrast = Contrast.Ratio, Times = [2] });
        double Gap(Model model) => Math.Abs(Ratio(model, 50).Rows.Single().Estimate.Value - Ratio(model, 80).Rows.Single().Estimate.Value);

        var (smooth, flexible) = (Fit(Family("log-hazard")), Fit((FlexibleOptions)Family("hazard") with { TimeDependent = "x + age" }));
        Assert.True(Gap(smooth) < 1e-12 && Gap(flexible) > 1e-4);
        Assert.DoesNotContain(Ratio(smooth, 50).Notes, note => note.Text.Contains("also depends"));
        Assert.Contains(Ratio(flexible, 50).Notes, note => note.Text.Contains("also depends on age"));
    }

    [Fact]
    public void ThetaOneIsTheOddsScaleAndThetaNearZeroTheHazardScale()
    {
        AssertSameFit(Fit(Family("odds")), Fit((FlexibleOptions)Family("theta") with { Theta = 1 }));
        AssertSameFit(Fit(Family("hazard")), Fit((FlexibleOptions)Family("theta") with { Theta = 1e-10 }));
    }

    [Fact]
    public void AGivenRateEqualsTheLifeTablesOwn()
    {
        var cohort = Cohort.From(Data, Relative);
        var merged = Data.With(Column.FromNumbers("rate", Enumerable.Range(0, cohort.Count).Select(cohort.ExpectedRate)));
        AssertSameFit(Fit(Family("hazard")), Fit(Family("hazard"), AllCause with { ExpectedRate = "rate" }, merged));
    }

    [Theory]
    [InlineData(null, "count")]
    [InlineData("clinic", null)]
    public void SandwichErrorsMatchNumericalRowScores(string? cluster, string? samplingWeights)
    {
        var cohort = Cohort.From(Draw(150), Relative with { Entry = "entry", Cluster = cluster, SamplingWeights = samplingWeights });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "x", Df = 2 });
        double[] at = model.State.Coefficients;
        SlowModel Moved(int j, double by) => new(model.Form, cohort, [.. at.Select((value, i) => i == j ? value + by : value)]);

        var sides = at.Select((_, j) => (Above: Moved(j, 1e-4), Below: Moved(j, -1e-4))).ToList();
        var units = Enumerable.Range(0, cohort.Count).GroupBy(row => cluster is null ? row : cohort.Data[cluster].Values[row])
            .Select(rows => sides.Select(side => rows.Sum(row => side.Above.OfRow(row) - side.Below.OfRow(row)) / 2e-4).ToArray()).ToList();
        var bread = new Cholesky(((LikelihoodFitter)model.Form.Fitter()).Likelihood(cohort, RunContext.Default).Evaluate(at).Information);
        double variance = units.Sum(score => Math.Pow(bread.Solve(score)[0], 2)) * units.Count / (units.Count - 1);
        AssertClose(Math.Sqrt(variance), model["x"].StandardError, 1e-5);
    }
}
