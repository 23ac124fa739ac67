using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

/// <summary>Reference adjustment, life expectancy, attributable fractions and each row's own point.</summary>
public class RegistryQuantityTests
{
    private static readonly Table Data = Draw(600), Few = Data.Take([0, 1, 2, 3, 4]);
    private static readonly Model Flexible = Model.Fit(Cohort.From(Data, Relative), Family("hazard"));
    private static readonly Model Multiplicative = Model.Fit(Cohort.From(Data, Relative), Family("multiplicative"));

    private static double?[] Values(PredictionOptions options, Table data = null, Model model = null) =>
        [.. (model ?? Flexible).Predict(options, data ?? Few).Rows.Select(row => row.Estimate)];

    private static double Mean(Quantity quantity, double time, double? given = null) =>
        Values(new(quantity) { Times = [time], Average = true, Given = given })[0].Value;

    /// <summary>The same rate at every age, for both sexes and in any year.</summary>
    private static PopulationTable Constant(double rate)
    {
        double[] ages = [.. Enumerable.Range(0, 110).Select(age => (double)age)];
        return PopulationTable.FromTable(Numbers(("age", ages), ("rate", [.. ages.Select(_ => rate)])));
    }

    [Fact]
    public void AReferenceEqualToTheCohortsOwnTableChangesNothing()
    {
        foreach (var quantity in Enum.GetValues<Quantity>().Where(quantity => QuantityRules.Of(quantity).Has(Needs.LifeTable)))
        {
            foreach (var (model, average) in new[] { (Flexible, false), (Flexible, true), (Multiplicative, true) })
            {
                var own = new PredictionOptions(quantity) { Times = [1, 7], Average = average };
                IEnumerable<(double?, double?)> Of(PredictionOptions options) =>
                    model.Predict(options, Few).Rows.Select(row => (row.Estimate, row.Upper));
                Assert.Equal(Of(own), Of(own with { Reference = PopulationTable.UnitedStates }));
            }
        }
    }

    [Fact]
    public void AReferenceReplacesTheOtherCausesAndLeavesTheExcessHazard()
    {
        foreach (var model in new[] { Flexible, Multiplicative })
        {
            double Of(Quantity quantity, PopulationTable reference = null) =>
                Values(new(quantity) { Times = [3], Reference = reference }, model: model)[0].Value;

            AssertClose(Of(Quantity.Survival) * Math.Exp(-0.06), Of(Quantity.AllCauseSurvival, Constant(0.02)), 1e-12);
            AssertClose(Of(Quantity.Hazard) + 0.02, Of(Quantity.AllCauseHazard, Constant(0.02)), 1e-12);
            AssertClose(0.02 * Of(Quantity.LifeExpectancy, Constant(0.02)), Of(Quantity.CrudeOther, Constant(0.02)), 1e-12);
            Assert.Equal(Code.OptionWithoutEffect, Assert.Throws<InputException>(() => Of(Quantity.Survival, Constant(0.02))).Code);
        }
    }

    [Fact]
    public void LifeExpectancyAndTheAllCauseHazardBelongToTheAllCauseCurve()
    {
        var sum = new FineSum(0, 1, 6);
        var alive = Values(new(Quantity.AllCauseSurvival) { Times = sum.Times, Average = true });
        AssertClose(sum.Of(i => alive[i].Value), Mean(Quantity.LifeExpectancy, 6), 1e-6);
        AssertClose(Mean(Quantity.ExpectedLife, 6) - Mean(Quantity.LifeLost, 6), Mean(Quantity.LifeExpectancy, 6), 1e-12);
        AssertClose(Mean(Quantity.LifeLost, 6) / Mean(Quantity.ExpectedLife, 6), Mean(Quantity.LifeLostShare, 6), 1e-12);

        double lost = Mean(Quantity.LifeLost, 6, given: 1);
        AssertClose(lost / (lost + Mean(Quantity.LifeExpectancy, 6, given: 1)), Mean(Quantity.LifeLostShare, 6, given: 1), 1e-12);
        double fall = Math.Log(Mean(Quantity.AllCauseSurvival, 2.34499) / Mean(Quantity.AllCauseSurvival, 2.34501));
        AssertClose(fall / 2e-5, Mean(Quantity.AllCauseHazard, 2.345), 1e-7);
    }

    [Fact]
    public void TheAttributableFractionIsOneLessTheRatioToTheRowsAsObserved()
    {
        var unexposed = new PredictionOptions(Quantity.Failure) { Times = [2], Average = true, At = ["x=0"] };
        double ratio = Values(unexposed, Data)[0].Value / Values(unexposed with { At = [] }, Data)[0].Value;
        var fraction = Flexible.Predict(unexposed with { Versus = "observed", Contrast = Contrast.Fraction }, Data).Rows.Single();
        var typed = Flexible.Predict(unexposed with { VersusPattern = CovariatePattern.Observed, Contrast = Contrast.Ratio }, Data)
            .Rows.Single();

        AssertClose(1 - ratio, fraction.Estimate, 1e-12);
        AssertClose(ratio, typed.Estimate, 1e-12);
        AssertClose(1 - ratio + 1.959963985 * typed.StandardError.Value, fraction.Upper, 1e-9);
        Assert.Throws<InputException>(() => Values(unexposed with { At = [], Versus = "observed", Contrast = Contrast.Ratio }));
        Assert.Throws<InputException>(() =>
            Flexible.Predict(unexposed with { Average = false, Versus = "observed", Contrast = Contrast.Ratio }));
    }

    [Theory]
    [InlineData(Quantity.Survival)]
    [InlineData(Quantity.LifeLost)]
    [InlineData(Quantity.Centile)]
    public void AColumnGivesEachRowItsOwnPoint(Quantity quantity)
    {
        double[] points = [4, 0.5, double.NaN, 20, 4];
        var data = Few.With(Column.FromNumbers("own", points));
        bool isCentile = quantity == Quantity.Centile;
        var options = new PredictionOptions(quantity) { TimesColumn = isCentile ? null : "own", CentilesColumn = isCentile ? "own" : null };

        foreach (var (row, result) in Flexible.Predict(options, data).Rows.Index())
        {
            if (double.IsNaN(points[row]))
            {
                Assert.Equal((null, null), (result.Time, result.Estimate));
                continue;
            }
            var alone =
                new PredictionOptions(quantity) { Times = isCentile ? null : [points[row]], Centiles = isCentile ? [points[row]] : null };
            Assert.Equal(points[row], result.Time);
            AssertClose(Values(alone)[row].Value, result.Estimate, 1e-12);
        }
        var negative = Assert.Throws<InputException>(() => Values(options, data.With(Column.FromNumbers("own", [1, 1, -1, 1, 1]))));
        Assert.Equal(3, negative.Problem.Line);
        Assert.Throws<InputException>(() => Values(options with { Average = true }, data));
    }
}
