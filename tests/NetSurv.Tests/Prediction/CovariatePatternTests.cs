using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Prediction;

public class CovariatePatternTests
{
    private static readonly Model Fitted = Fit();
    private static readonly PredictionOptions Survival = new(Quantity.Survival) { Times = [2] };
    private static readonly CovariatePattern Somebody =
        new CovariatePattern().With("age", 70.5).With("arm", "new, stronger").With("sex", "Female").With("seen", new DateOnly(1995, 3, 1));

    private static Model Fit()
    {
        var drawn = Draw(400);
        var data = drawn.With(Column.FromText("arm", drawn["x"].Values.Select(x => x == 1 ? "new, stronger" : "old")))
            .With(Column.FromNumbers("sex", drawn["sex"].Values, new Dictionary<double, string> { [1] = "Male", [2] = "Female" }))
            .With(Column.FromDates("seen", drawn["year"].Values.Select(year => (DateOnly?)new DateOnly((int)year, 7, 1))));
        return Model.Fit(
            Cohort.From(data, Relative with { Year = "seen" }), new FlexibleOptions { Covariates = "age + arm + sex", Df = 2 });
    }

    private static double?[] Values(PredictionOptions options) => [.. Fitted.Predict(options).Rows.Select(row => row.Estimate)];

    [Fact]
    public void ADecimalCommaInTheCultureChangesNothing()
    {
        var expected =
            Values(Survival with { Quantity = Quantity.CrudeOther, At = ["age=70.5,arm='new, stronger',sex=2,seen=1995-03-01"] });
        var before = CultureInfo.CurrentCulture;
        var withComma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        withComma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = withComma;
        try
        {
            Assert.Equal(expected, Values(Survival with { Quantity = Quantity.CrudeOther, Patterns = [Somebody] }));
            Assert.Equal("age=70.5,arm=new, stronger,sex=Female,seen=1995-03-01", Somebody.ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void SeveralValuesGiveEveryCombinationAndAContrastTakesOne()
    {
        var typed = Survival with
        {
            Patterns = [new CovariatePattern().With("AGE", 1).With("arm", "old").With("age", 60, 70.5).With("sex", 1, 2)],
            VersusPattern = new CovariatePattern().With("age", 50),
            Contrast = Contrast.Ratio,
        };
        Assert.Equal(
            Values(Survival with { At = ["arm=old,age=60,70.5,sex=1,2"], Versus = "age=50", Contrast = Contrast.Ratio }), Values(typed));
        Assert.Equal(4, Values(typed).Length);
        Assert.Throws<InputException>(() => Values(typed with { Versus = "age=50" }));
    }

    [Fact]
    public void AValueOfTheWrongKindIsRefused()
    {
        string CodeOf(CovariatePattern pattern) => Assert.Throws<InputException>(() => Values(Survival with { Patterns = [pattern] })).Code;

        Assert.Equal(Code.InvalidOption, CodeOf(Somebody.With("age", "70,5")));
        Assert.Equal(Code.InvalidOption, CodeOf(Somebody.With("seen", 1995)));
        Assert.Equal(Code.UnknownLevel, CodeOf(Somebody.With("arm", 1)));
        Assert.Equal(Code.UnknownColumn, CodeOf(Somebody.With("height", 170)));
        Assert.Throws<ArgumentException>(() => Somebody.With("age", double.NaN));
        Assert.Throws<ArgumentException>(() => Somebody.With("age", Array.Empty<double>()));
    }
}
