using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Prediction;
using NetSurv.Reports;

namespace NetSurv.Tests.Reports;

public sealed class LibraryTests
{
    [Fact]
    public void ValueLabelsStandInPlaceOfCodes()
    {
        var data = Patients(400);
        var options = new CohortOptions { Time = "t", Event = "d" };
        var cohort = Cohort.From(data, options);
        var model = Model.Fit(
            cohort, new FlexibleOptions { Covariates = "factor(arm)", Df = 1, TimeDependent = "factor(arm)", TimeDependentDf = "1" });
        string[] drawn =
        [
            Figure.Of(cohort, new CurveOptions { By = ["arm"] }).ToSvg(),
            Figure.Of(LifeTable.Estimate(cohort, new() { By = ["arm"] })).ToSvg(),
            Figure.Of(model.Predict(new(Quantity.Hazard) { At = ["arm=2"], Versus = "arm=1", Contrast = Contrast.Ratio })).ToSvg(),
            Figure.Of(model, cohort, new ModelFigureOptions { Kind = ModelFigure.TimeDependence }).ToSvg(),
            Figure.Of(Model.Fit(cohort, new CoxOptions { Covariates = "arm" }), cohort).ToSvg(),
        ];
        Assert.All(drawn, svg => Assert.Matches("Surgery.*Watching|Watching.*Surgery", new Picture(svg).Prose));
        Assert.Contains(
            ">Surgery</option>", Report.Create(data, options, new() { By = ["arm"], Df = 1 }).ToHtml(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(300, 1e-12)]
    [InlineData(45_000, 0.004)]
    public void ACohortsMeanIsTheAverageOverItsRows(int count, double tolerance)
    {
        // x is replaced by --let, which must not be applied twice.
        var data = Patients(count);
        var cohort = Cohort.From(data, new() { Time = "t", Event = "d", Let = ["x=2*x"], Weights = "1 + (x > 1)" });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "x", Df = 1 });
        var wanted = new PredictionOptions(Quantity.Survival) { Times = [1] };
        var means = new CohortMeans([model], cohort, ["arm"]);
        var exact = model.Predict(wanted with { Average = true, By = "arm" }, data).Rows;
        Assert.All(
            means.Predict(model, wanted, new()).Rows.Zip(exact),
            pair => Assert.Equal(pair.Second.Estimate.Value, pair.First.Estimate.Value, tolerance));
        Assert.Equal(count > 40_000, means.Notes.Length > 0);
    }

    [Fact]
    public void AFigureOfAModelNeedsItsOwnCohort()
    {
        var options = new CohortOptions { Time = "t", Event = "d" };
        var model = Model.Fit(Cohort.From(Patients(200), options), new FlexibleOptions { Df = 1 });
        var error = Assert.Throws<InputException>(() => Figure.Of(model, Cohort.From(Patients(201), options)));
        Assert.Contains("needs the data that the model was fitted to", error.Message, StringComparison.Ordinal);
    }

    private static Table Patients(int count)
    {
        var random = new RandomStream(3);
        double[] x = [.. Enumerable.Range(0, count).Select(_ => random.Uniform())],
            times = [.. x.Select(value => random.Exponential() / Math.Exp(2 * value - 1.5))];
        return new(
            Column.FromNumbers("x", x),
            Column.FromNumbers("t", times.Select(time => Math.Min(time, 4))),
            Column.FromNumbers("d", times.Select(time => time < 4 ? 1.0 : 0)),
            Column.FromNumbers(
                "arm", x.Select((_, row) => 1.0 + row % 2), new Dictionary<double, string> { [1] = "Watching", [2] = "Surgery" }));
    }
}
