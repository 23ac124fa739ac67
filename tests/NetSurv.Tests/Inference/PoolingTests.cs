using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Prediction;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Inference;

/// <summary>Rubin's rules, and every analysis of stacked copies against the same analysis of each copy.</summary>
public class PoolingTests
{
    private static readonly Table[] Copies = Stacks.Copies(3, 400);
    private static readonly Table Stack = Stacks.Of(Copies);
    private static readonly CohortOptions Pooled = Patients.Relative with { Imputation = "copy" };
    private static readonly FlexibleOptions Flexible = new() { Covariates = "factor(stage) + x", Df = 2 };

    private static double LogLog(double survival) => Math.Log(-Math.Log(survival));

    private static (double Mean, double Variance) ByHand(IEnumerable<(double Value, double Error)> copies)
    {
        var all = copies.ToList();
        double mean = all.Average(copy => copy.Value), between = all.Sum(copy => Math.Pow(copy.Value - mean, 2)) / (all.Count - 1);
        return (mean, all.Average(copy => copy.Error * copy.Error) + (1 + 1.0 / all.Count) * between);
    }

    private static void Refused(Action action, string message) => Assert.Contains(message, Assert.Throws<InputException>(action).Message);

    [Fact]
    public void RubinsRulesByHand()
    {
        // U = 4, B = 1, T = 4 + 4/3, and the missing values' share is 1/4. So df is 2 / (1/4)^2, or with 11 complete df 1 / (1/32 + 14/99).
        Estimate[] copies = [new(1, 2), new(2, 2), new(3, 2)];
        var pooled = Rubin.Pool(copies, IntervalScale.Plain);
        Assert.Equal(
            [2, Math.Sqrt(16 / 3.0), 32], [pooled.Value, pooled.Error, pooled.DegreesOfFreedom], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(1 / (1 / 32.0 + 14 / 99.0), Rubin.Pool(copies, IntervalScale.Plain, completeDf: 11).DegreesOfFreedom, 1e-12);
        Assert.Equal(0.25 + 0.75 * 2 / 35, Rubin.MissingInformation(0.25, 32), 1e-12);
        Assert.Equal(Math.Cbrt(6), Rubin.Pool(copies, IntervalScale.Log).Value, 1e-12);
        Assert.Equal(1, Rubin.Pool([new(-1, 1), new(3, 1)], IntervalScale.Log).Value);
        Assert.True(double.IsNaN(Rubin.Pool([new(1, 1), Estimate.Missing], IntervalScale.Log).Value));
    }

    [Fact]
    public void PooledTestsByHand()
    {
        // One parameter: r = (4/3) 1 / 4, F = 2^2 / (4 (1 + r)), and the denominator has 2 (1 + 1/r)^2 degrees of freedom.
        var wald = Rubin.WaldTest([2], new(1, [4]), new(1, [1]), copies: 3);
        Assert.Equal(0.75, wald.Statistic, 1e-12);
        Assert.Equal(32, wald.DenominatorDf.Value, 1e-9);

        // The roots 3, 4 and 5 give r = 4/3, F = (50/3 - 2 r) / (1 + r) = 6, and 2 (1 + 3/4)^2 degrees of freedom.
        var test = Rubin.PoolTests([new(9, 1), new(16, 1), new(25, 1)]);
        Assert.Equal(6, test.Statistic, 1e-12);
        Assert.Equal(6.125, test.DenominatorDf.Value, 1e-12);
        Assert.Equal(new ChiSquaredTest(9, 2), Rubin.PoolTests([new(9, 2), new(9, 2)]));

        // With 2 degrees of freedom in the numerator, p = (1 + 2 F / d)^(-d / 2).
        Assert.Equal(Math.Pow(1.6, -5), new ChiSquaredTest(6, 2) { DenominatorDf = 10 }.P, 1e-12);
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("step")]
    [InlineData("cox")]
    public void CoefficientsAreThoseOfTheCopiesPooled(string family)
    {
        var options = family == "cox" ? new CoxOptions { Covariates = "factor(stage) + x" } : Patients.Family(family);
        var pooled = Model.Fit(Cohort.From(Stack, Pooled), options);
        var fits = Copies.Select(copy => Model.Fit(Cohort.From(copy, Patients.Relative), options)).ToList();
        foreach (var row in pooled.Coefficients())
        {
            var (mean, variance) = ByHand(fits.Select(fit => (fit[row.Term].Estimate.Value, fit[row.Term].StandardError.Value)));
            Patients.AssertClose(mean, row.Estimate, 1e-6, row.Term);
            Patients.AssertClose(Math.Sqrt(variance), row.StandardError, 1e-5, row.Term);
        }
        Assert.Equal((400, 3), (pooled.Account.Observations, pooled.Imputations));
        Assert.True(double.IsNaN(pooled.Aic) && pooled.WaldTest.DenominatorDf > 0);
        Assert.True(pooled["stage=3"].MissingInformation > pooled["x"].MissingInformation);
        Assert.True(pooled["stage=3"].Upper - pooled["stage=3"].Estimate > 1.96 * pooled["stage=3"].StandardError);
    }

    [Fact]
    public void OneDesignIsLearntFromAllTheCopies()
    {
        var shifted =
            Stacks.Of([.. Copies.Select((copy, k) => copy.With(Column.FromNumbers("z", copy["age"].Values.Select(age => age + k))))]);
        var options = Flexible with { Covariates = "ns(z, 2)" };
        var knots = ((NetSurv.Design.BasisVariable)Model.Fit(Cohort.From(shifted, Pooled), options).Form.Terms.Covariates.Variables[0])
            .Basis.AllKnots;
        Assert.Equal((Copies[0]["age"].Values.Min(), Copies[0]["age"].Values.Max() + 2), (knots[0], knots[^1]));
    }

    [Fact]
    public void TheOriginalIsSetAsideAndNeitherOrderNorEpisodesMatter()
    {
        var expected = Model.Fit(Cohort.From(Stack, Pooled), Flexible);
        var withOriginal = Stacks.Of([Patients.Draw(400), .. Copies], firstNumber: 0);
        withOriginal = withOriginal.With(Column.FromNumbers("id", Enumerable.Range(0, 1600).Select(row => row % 400.0)));
        var interleaved = new Table([.. withOriginal.Take([.. Enumerable.Range(0, 1600).OrderBy(row => row % 400)]).Columns]);
        var actual =
            Model.Fit(Cohort.From(interleaved, Pooled with { Id = "id", Split = "band=0,1,3,20" }), Flexible, new() { Threads = 1 });
        foreach (var (a, b) in expected.Coefficients().Zip(actual.Coefficients()))
            Patients.AssertClose(a.StandardError.Value + a.Estimate.Value, b.StandardError + b.Estimate, 1e-7, a.Term);
        Assert.Contains(actual.Notes, note => note.Text.Contains("400 rows of the original data are set aside"));
    }

    [Fact]
    public void APredictionIsPooledOnItsIntervalsScaleAndEachCopyAveragesItsOwnRows()
    {
        var pooled = Model.Fit(Cohort.From(Stack, Pooled), Flexible);
        var fits = Copies.Select(copy => Model.Fit(Cohort.From(copy, Patients.Relative), Flexible)).ToList();
        var pattern = new PredictionOptions(Quantity.Survival) { Times = [3], At = ["stage=3,x=1"] };
        double mean = fits.Average(fit => LogLog(fit.Predict(pattern).Rows.Single().Estimate.Value));
        Patients.AssertClose(mean, LogLog(pooled.Predict(pattern).Rows.Single().Estimate.Value), 1e-6);

        var average = new PredictionOptions(Quantity.Survival) { Times = [3], Average = true };
        var (logMean, variance) = ByHand(fits.Zip(Copies, (fit, copy) => fit.Predict(average, copy).Rows.Single())
            .Select(row => (Math.Log(row.Estimate.Value), row.StandardError.Value / row.Estimate.Value)));
        var actual = pooled.Predict(average with { Per = 100 }, Stack).Rows.Single();
        Patients.AssertClose(100 * Math.Exp(logMean), actual.Estimate, 1e-6);
        Patients.AssertClose(100 * Math.Exp(logMean) * Math.Sqrt(variance), actual.StandardError, 1e-5);

        var eachRow = new PredictionOptions(Quantity.Survival) { Times = [3], Keep = ["age"] };
        Assert.Equal(400, pooled.Predict(eachRow, Stack).Rows.Count());
        Refused(() => pooled.Predict(eachRow with { Keep = ["stage"] }, Stack), "only columns that were not imputed");
        Refused(() => pooled.Predict(average, Stacks.Of(Copies[..2])), "pooled over 3 imputed copies");
        var reversed = Stacks.Of([Copies[0], Copies[1], Copies[2].Take([.. Enumerable.Range(0, 400).Reverse()])]);
        Refused(() => pooled.Predict(eachRow, reversed), "not in the order");
    }

    [Fact]
    public void CurvesAndLifeTablesArePooledOnTheirIntervalsScale()
    {
        var cohorts = Copies.Select(copy => Cohort.From(copy, Patients.Relative)).ToList();
        void AssertPooled(IEnumerable<(double Value, double Error)> copies, double value, double error)
        {
            var (mean, variance) = ByHand(copies.Select(copy => (LogLog(copy.Value), copy.Error / (copy.Value * Math.Log(copy.Value)))));
            Patients.AssertClose(mean, LogLog(value), 1e-10);
            Patients.AssertClose(Math.Sqrt(variance), -error / (value * Math.Log(value)), 1e-10);
        }

        var options = new CurveOptions { By = ["stage"], Times = [0, 3] };
        var curve = SurvivalCurve.Estimate(Cohort.From(Stack, Pooled), options);
        var rows = cohorts.Select(cohort => SurvivalCurve.Estimate(cohort, options).Rows[^1]);
        AssertPooled(
            rows.Select(row => (row.Estimate.Value, row.StandardError.Value)),
            curve.Rows[^1].Estimate.Value,
            curve.Rows[^1].StandardError.Value);
        Assert.Equal((1, 1), (curve.Rows[0].Estimate, curve.Rows[0].Upper));
        Assert.NotNull(curve.Test.DenominatorDf);

        var intervals = new LifeTableOptions { By = ["stage"], Breaks = [0, 1, 3] };
        var last = LifeTable.Estimate(Cohort.From(Stack, Pooled), intervals).Rows[^1];
        var lasts = cohorts.Select(cohort => LifeTable.Estimate(cohort, intervals).Rows[^1]).ToList();
        AssertPooled(
            lasts.Select(row => (row.PoharPerme.Value.Estimate, row.PoharPerme.Value.StandardError)),
            last.PoharPerme.Value.Estimate,
            last.PoharPerme.Value.StandardError);
        Assert.Equal(lasts.Average(row => row.Deaths), last.Deaths, 1e-10);
    }

    [Fact]
    public void CopiesThatAgreeGiveTheResultsOfOne()
    {
        var (one, same) = (Cohort.From(Copies[0], Patients.Relative), Cohort.From(Stacks.Of([Copies[0], Copies[0]]), Pooled));
        static void AssertSame(NetSurv.Results.ResultDocument expected, NetSurv.Results.ResultDocument actual) => Assert.Equal(
            expected.Table.Rows.SelectMany(row => row),
            actual.Table.Rows.SelectMany(row => row),
            (a, b) => a is double x && b is double y ? Math.Abs(x - y) < 1e-9 : Equals(a, b));

        var intervals = new LifeTableOptions { Breaks = [0, 1, 3], PotentialFollowUp = "10" };
        AssertSame(LifeTable.Estimate(one, intervals).ToDocument(), LifeTable.Estimate(same, intervals).ToDocument());
        CurveOptions[] curves =
        [
            new() { Method = CurveMethod.Ederer2 }, new() { Method = CurveMethod.Expected }, new() { Method = CurveMethod.CrudeDisease },
            new() { By = ["x"], Versus = "x=0", Contrast = CurveContrast.Ratio }, new() { By = ["x"], Versus = "x=0" },
        ];
        foreach (var options in curves.Select(options => options with { Times = [1, 4] }))
            AssertSame(SurvivalCurve.Estimate(one, options).ToDocument(), SurvivalCurve.Estimate(same, options).ToDocument());
    }

    [Fact]
    public void AReportIsPooledInEveryPart()
    {
        var report = NetSurv.Reports.Report.Create(Stack, Pooled, new() { By = ["stage"], Covariates = "factor(stage) + age" });
        Assert.DoesNotContain(report.Notes, note => note.Code == Code.Incomplete);
        Assert.Equal(3, report.Model.Imputations);
        string page = report.ToHtml();
        Assert.Contains("Wald tests of time dependence", page);
        Assert.Contains("uses only the first copy", page);
        var commands =
            report.Parts.SelectMany(part => part.Commands).Where(line => !line.StartsWith("netsurv predict", StringComparison.Ordinal));
        Assert.All(commands, line => Assert.Contains(line.Contains("select") ? "`copy` == 1" : "--imputation copy", line));
    }

    [Fact]
    public void BadCopiesAreRefusedByName()
    {
        Table Changed(string column, int row, double value) =>
            Stack.With(Column.FromNumbers(column, Stack[column].Values.Select((old, at) => at == row ? value : old)));
        void Fit(Table table) => Model.Fit(Cohort.From(table, Pooled), Flexible);

        Refused(() => Fit(Stacks.Of([Copies[0]])), "a single imputed copy");
        Refused(() => Fit(Changed("copy", 1199, 2)), "copy 1 has 400 rows, but copy 2 has 401");
        Refused(() => Fit(Changed("copy", 5, 1.5)), "row 6");
        Refused(() => Fit(Stacks.Of([Patients.Draw(500), .. Copies], firstNumber: 0)), "mi convert flong");
        Refused(() => Fit(Changed("time", 805, double.NaN)), "row 806: the time, time, is missing");
        Refused(() => Fit(Changed("dead", 3, double.NaN)), "the event, dead, is missing");
        Refused(() => Fit(Changed("stage", 400, 4)), "stage=4 can be estimated in copy 2 but not in copy 1");
        Refused(
            () => SurvivalCurve.Estimate(Cohort.From(Changed("stage", 400, 4), Pooled), new() { By = ["stage"] }), "stage=4 is in copy 2");
    }

    [Fact]
    public void ACopyThatFailsIsNamedAndNothingIsPooled()
    {
        // The first copy starts at its own maximum, so only the others run out of iterations.
        var first = Model.Fit(Cohort.From(Copies[0], Patients.Relative), Flexible);
        var options = Flexible with { From = first, Iterations = 0, Tolerance = 1e-6 };
        var failure = Assert.Throws<ConvergenceException>(() => Model.Fit(Cohort.From(Stack, Pooled), options));
        Assert.StartsWith("Nothing is pooled, because copy 2 of 3 failed.", failure.Message);
    }

    [Fact]
    public void WhatCannotBePooledIsRefusedWithTheReason()
    {
        var cohort = Cohort.From(Stack, Pooled);
        var model = Model.Fit(cohort, Flexible);
        Refused(() => ModelComparison.Of([model, model]), "no AIC or likelihood-ratio test");
        Refused(() => ModelSelection.Run(cohort, new(new FlexibleOptions())), "likelihoods, which cannot be pooled");
        Refused(() => model.Bootstrap(cohort, new(20)), "imputed anew");
        Refused(() => model.Predict(new(Quantity.Survival) { Average = true, Bootstrap = new(20) }, Stack), "imputed anew");
        Refused(() => FitCheck.Of(model, cohort), "has no residuals");
        Refused(() => MortalityRatio.Estimate(cohort, new()), "cannot be pooled");
    }

    [Fact]
    public void AStackThatIsTakenForOneDataSetGetsAWarning()
    {
        var table = Stack.With(Stack["copy"].Renamed(".imp"));
        Assert.Contains(Cohort.From(table, Patients.Relative).Notes, note => note is { Code: Code.ImputedCopies, IsWarning: true });
        Assert.DoesNotContain(Cohort.From(table, Patients.Relative with { Where = "`.imp` == 1" }).Notes, note => note.IsWarning);
    }

    [Fact]
    public void ManyRowsWithoutACovariateGetANoteOnTheirMortality()
    {
        // Of 4 rows, the one without x dies after half a year; the others have 1 death in 10 years.
        var table = Patients.Numbers(("time", [0.5, 2, 3, 5]), ("dead", [1, 1, 0, 0]), ("x", [double.NaN, 1, 1, 1]));
        var note = SurvivalCurve.Estimate(Cohort.From(table, Patients.AllCause), new() { By = ["x"] }).Notes
            .Single(note => note.Code == Code.MissingCovariate);
        Assert.Contains(
            "25% of rows that are left out for a missing x have 200 deaths per 100 person-years, against 10 in the rest", note.Text);
        var few = Copies[0].With(Column.FromNumbers("x", Copies[0]["x"].Values.Select((x, row) => row < 20 ? double.NaN : x)));
        Assert.DoesNotContain(Model.Fit(Cohort.From(few, Patients.Relative), Flexible).Notes, own => own.Code == Code.MissingCovariate);
    }
}
