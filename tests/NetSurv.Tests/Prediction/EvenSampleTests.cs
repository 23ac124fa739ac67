using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

public class EvenSampleTests
{
    [Fact]
    public void ItsMeansAreTheCohortsToATwentiethOfAPercent()
    {
        var data = Draw(50_000);
        var cohort = Cohort.From(data, Relative with { Weights = "count" });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "x + age + stage", Df = 1 });
        var inputs = new CohortRules(cohort.Options).PopulationInputs().Concat(model.Form.Terms.Covariates.Expressions);
        var sample = EvenSample.Of(cohort, Groups.OfValues(data["x"].Values), inputs);
        Assert.InRange(sample.Count, 19_000, 20_000);
        Assert.Equal(cohort.Weights.Sum(), sample.Weights.Sum(), 1e-6);

        var means = new CohortMeans([model], sample, ["x"], withLifeTable: true);
        foreach (var quantity in new[] { Quantity.CrudeDisease, Quantity.CrudeOther })
        {
            var wanted = new PredictionOptions(quantity) { Times = [8], Average = true, By = "x" };
            Assert.All(
                model.Predict(wanted, data).Rows.Zip(means.Predict(model, wanted, RunContext.Default).Rows),
                pair => Assert.Equal(pair.First.Estimate.Value, pair.Second.Estimate.Value, 5e-4));
        }
    }

    [Fact]
    public void AFiguresMeanLeavesOutSurvivorsWhoEnterLate()
    {
        var data = Draw(1000);
        var cohort = Cohort.From(data, Relative with { Entry = "if(clinic < 10, 0, 3)" });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "x + stage", Df = 1 });
        var wanted = new PredictionOptions(Quantity.Survival) { Times = [5], Average = true };
        AssertClose(
            model.Predict(wanted with { Where = "clinic < 10" }, data).Rows.Single().Estimate.Value,
            new CohortMeans([model], cohort, []).Predict(model, wanted, RunContext.Default).Rows.Single().Estimate,
            1e-10);
    }
}
