using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

/// <summary>A prediction is right, or says why it may not be.</summary>
public class PredictionTrustTests
{
    private static readonly Table Data = Draw(500);
    private static readonly FlexibleOptions Form = new() { Covariates = "x + age", Df = 2 };
    private static readonly Model Fitted = Model.Fit(Cohort.From(Data, Relative), Form);
    private static readonly PredictionOptions Mean = new(Quantity.Survival) { Times = [5], Average = true };

    /// <summary>One row for each year that a person is followed, with the last first.</summary>
    private static Table Episodes()
    {
        var episodes = Enumerable.Range(0, Data.RowCount)
            .SelectMany(row => Enumerable.Range(0, (int)Math.Ceiling(Data["time"].Values[row])).Select(year => (Row: row, Year: year)))
            .Reverse().ToList();
        var table = new Table([.. Data.Take([.. episodes.Select(episode => episode.Row)]).Columns]);
        double[] ends = table["time"].Values;
        return table.With(Column.FromNumbers("id", episodes.Select(episode => (double)episode.Row)))
            .With(Column.FromNumbers("entry", episodes.Select(episode => (double)episode.Year)))
            .With(Column.FromNumbers("dead", episodes.Select((episode, i) => ends[i] <= episode.Year + 1 ? table["dead"].Values[i] : 0)))
            .With(Column.FromNumbers("time", episodes.Select((episode, i) => Math.Min(ends[i], episode.Year + 1))));
    }

    /// <summary>The model with the slope of x's time-dependent effect so far down that survival at x = 1 turns and rises.</summary>
    private static Model Rebounding()
    {
        var model = Model.Fit(Cohort.From(Data, Relative), Form with { TimeDependent = "x", TimeDependentDf = "2" });
        int bend = Array.IndexOf(model.Form.ParameterNames, "x:_rcs2");
        return new(model.State with { Coefficients = [.. model.State.Coefficients.Select((value, j) => j == bend ? value + 1 : value)] });
    }

    [Fact]
    public void AnAverageCountsPeopleOrAsksWhoTheyAre()
    {
        var episodes = Episodes();
        double expected = Fitted.Predict(Mean, Data).Rows.Single().Estimate.Value;
        var named = Model.Fit(Cohort.From(episodes, Relative with { Entry = "entry", Id = "id" }), Form);
        var unnamed = Model.Fit(Cohort.From(episodes, Relative with { Entry = "entry" }), Form);
        bool Warns(PredictionResult result) => result.Notes.Any(note => note is { Code: Code.Episodes, IsWarning: true });

        AssertClose(expected, named.Predict(Mean, episodes).Rows.Single().Estimate, 1e-8);
        AssertClose(expected, named.Predict(Mean, Data).Rows.Single().Estimate, 1e-8);
        AssertClose(expected, Fitted.Predict(Mean with { Id = "id" }, episodes).Rows.Single().Estimate, 1e-12);
        Assert.True(Warns(unnamed.Predict(Mean, episodes)));
        Assert.False(Warns(unnamed.Predict(Mean with { Id = "id" }, episodes)));
        Assert.False(Warns(unnamed.Predict(Mean, Data)));
        Assert.Equal(Code.UnknownColumn, Assert.Throws<InputException>(() => Fitted.Predict(Mean with { Id = "id" }, Data)).Code);

        var residuals = named.Predict(new(Quantity.Martingale), episodes).Rows.ToList();
        Assert.Equal(Enumerable.Range(1, episodes.RowCount), residuals.Select(row => (int)row.Key[0]));
        AssertClose(
            Fitted.Predict(new(Quantity.Martingale), Data).Rows.Sum(row => row.Estimate.Value), residuals.Sum(row => row.Estimate), 1e-6);
    }

    [Fact]
    public void ARiseInSurvivalIsReportedEvenForOneTime()
    {
        var model = Rebounding();
        bool Warns(PredictionOptions options, Table data = null)
        {
            var result = model.Predict(options, data);
            return result.Rows.ToList().Count > 0 && result.Notes.Any(note => note is { Code: Code.NegativeHazard, IsWarning: true });
        }

        Assert.True(Warns(new(Quantity.Survival) { At = ["x=1,age=70"], Times = [8] }));
        Assert.True(Warns(new(Quantity.Rmst) { At = ["x=0,age=70"], Versus = "x=1", Contrast = Contrast.Difference, Times = [8] }));
        Assert.True(Warns(Mean with { At = ["x=1"] }, Data));
        Assert.True(Warns(new(Quantity.Survival) { Times = [8] }, Data));
        Assert.False(Warns(new(Quantity.Survival) { At = ["x=0,age=70"], Times = [8] }));
        Assert.DoesNotContain(Fitted.Predict(Mean, Data).Notes, note => note.Code == Code.NegativeHazard);
    }

    [Fact]
    public void ANegativeHazardHasNoRatio()
    {
        var options = new PredictionOptions(Quantity.Hazard) { At = ["x=1,age=70"], Times = [8] };
        Assert.True(Rebounding().Predict(options).Rows.Single().Estimate < 0);
        var ratio = Rebounding().Predict(options with { Versus = "x=0", Contrast = Contrast.Ratio });
        Assert.Null(ratio.Rows.Single().Estimate);
        Assert.Contains(ratio.Notes, note => note.Code == Code.NoEstimate);
    }

    [Fact]
    public void AFewWildReplicatesDoNotMakeANormalIntervalAbsurd()
    {
        double[] replicates = [.. Enumerable.Range(1, 198).Select(i => 1 + i / 100.0), -4000, 3000];
        var (_, lower, upper) = new BootstrapOptions(200).Summarise(2, replicates, 95, IntervalScale.Log);
        Assert.InRange(lower, 1, 1.1);
        Assert.InRange(upper, 2.9, 3);
    }

    [Fact]
    public void ACentileThatManyReplicatesNeverReachHasNoInterval()
    {
        var model = Model.Fit(Cohort.From(Data, Relative), new FlexibleOptions { Cure = true, Df = 4 });
        double failing = 100 * (1 - model.Predict(new(Quantity.Cure)).Rows.Single().Estimate.Value);
        var result = model.Predict(new(Quantity.Centile) { Centiles = [20, failing - 2], Bootstrap = new(40) }, Data);
        Assert.Equal([true, false], result.Rows.Select(row => row.Upper is not null));
        Assert.Contains(result.Notes, note => note is { Code: Code.Bootstrap, IsWarning: true });
    }

    [Fact]
    public void SizesThatMultiplyAreRefusedBeforeAnyWork()
    {
        double[] times = [.. Enumerable.Range(1, 50_000).Select(i => i / 5000.0)];
        var many = new PredictionOptions(Quantity.Survival) { At = ["x=1,age=40:90:0.01"], Times = times };
        void AssertTooLarge(PredictionOptions options, Table data = null) =>
            Assert.Equal(Code.TooLarge, Assert.Throws<InputException>(() => Fitted.Predict(options, data)).Code);

        AssertTooLarge(many);
        AssertTooLarge(many, Data);
        AssertTooLarge(many with { At = [], Average = true, By = "age" }, Data);
        AssertTooLarge(many with { At = ["x=1,age=70"], Bootstrap = new(5000) }, Data);
        AssertTooLarge(many with { At = ["x=1,age=40:90:0.001", "x=0,age=40:90:0.001"], Times = [1] });
    }

    [Fact]
    public void AnOptionWithoutEffectGetsANote()
    {
        var plain = new PredictionOptions(Quantity.Survival) { At = ["x=1,age=70"], Times = [1] };
        string[] Idle(PredictionOptions options, Table data = null) =>
            [.. Fitted.Predict(options, data).Notes.Where(note => note.Code == Code.OptionWithoutEffect)
                .Select(note => note.Problem.Option)];

        Assert.Empty(Idle(plain));
        Assert.Empty(Idle(plain with { Quantity = Quantity.CrudeOther, At = ["x=1,age=70,sex=1,year=1995"] }));
        Assert.Equal(["At"], Idle(plain with { At = ["x=1,age=70,year=1990,1995"] }));
        Assert.Equal(["Versus"], Idle(plain with { Versus = "sex=2", Contrast = Contrast.Ratio }));
        Assert.Equal(["Zeros"], Idle(plain with { Zeros = true }));
        Assert.Equal(["Given"], Idle(plain with { Given = 0 }));
        Assert.Equal(["At"], Idle(plain with { Average = true }, Data));
        Assert.Equal(["Level"], Idle(new(Quantity.Martingale) { Level = 90 }, Data));
    }

    [Fact]
    public void AnAverageOverRowsThatTheFitLeftOutSaysSo()
    {
        var young = Model.Fit(Cohort.From(Data, Relative with { Where = "age < 70" }), Form);
        string[] Codes(PredictionOptions options) => [.. young.Predict(options, Data).Notes.Select(note => note.Code)];

        Assert.Contains(young.Predict(Mean, Data).Notes, note => note is { Code: Code.RowsNotSelected, IsWarning: true });
        Assert.Contains(Code.Extrapolation, Codes(Mean));
        Assert.DoesNotContain(Code.Extrapolation, Codes(Mean with { Where = "age < 70" }));
    }

    [Fact]
    public void AnIntervalThatPassesItsQuantitysBoundIsPointedOut()
    {
        var model = Model.Fit(Cohort.From(Draw(30), AllCause), new FlexibleOptions { Covariates = "x", Df = 1 });
        var fraction = model.Predict(
            new(Quantity.Hazard) { Times = [1], At = ["x=0"], Versus = "x=1", Contrast = Contrast.Fraction, Level = 99.99 });
        Assert.True(fraction.Rows.Single().Upper > 1);
        Assert.Contains(fraction.Notes, note => note.Text.Contains("an attributable fraction cannot"));

        var early = model.Predict(new(Quantity.Rmst) { Times = [0.01], At = ["x=0"] });
        Assert.True(early.Rows.Single().Upper > 0.01);
        Assert.Contains(early.Notes, note => note.Text.Contains("years that have passed"));
        Assert.Empty(model.Predict(new(Quantity.Rmst) { Times = [5], At = ["x=1"] }).Notes);
    }
}
