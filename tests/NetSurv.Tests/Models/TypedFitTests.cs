using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Models;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class TypedFitTests
{
    private static readonly Cohort People = Cohort.From(Draw(600), AllCause);
    private static readonly FlexibleOptions Varying =
        new() { Covariates = "x + factor(stage)", Df = 2, TimeDependent = "x + factor(stage)" };

    [Fact]
    public void TypedDegreesOfFreedomGiveTheSameFitAsText()
    {
        var typed = Varying with { TimeDependentDf = DegreesOfFreedom.Of(1).For("x", 3).For("stage=3", 2) };
        AssertSameFit(Model.Fit(People, Varying with { TimeDependentDf = "x:3,stage=3:2,1" }), Model.Fit(People, typed));
        Assert.Equal("TimeDependentDf", Assert.Throws<InputException>(() => DegreesOfFreedom.Of(0)).Problem.Option);
    }

    [Fact]
    public void TypedKnotsIgnoreTheCulture()
    {
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            var typed = Varying with { TimeDependentKnots = EffectNumbers.Of(1.5).For("x", 0.5, 2.5) };
            AssertSameFit(Model.Fit(People, Varying with { TimeDependentKnots = "1.5 x:0.5,2.5" }), Model.Fit(People, typed));
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void TheCovarianceMatrixFollowsTheCoefficientTable()
    {
        var model = Model.Fit(People, new FlexibleOptions { Covariates = "x + age + I(2 * x)", Df = 1 });
        double[,] matrix = model.CovarianceMatrix();
        Assert.Equal(5, matrix.GetLength(0));
        Assert.Equal(model.CovarianceOf("x", "_cons"), matrix[0, 4]);
        Assert.Equal(model["age"].StandardError.Value, Math.Sqrt(matrix[1, 1]));
        Assert.True(double.IsNaN(matrix[2, 0]) && double.IsNaN(matrix[0, 2]));
    }
}
