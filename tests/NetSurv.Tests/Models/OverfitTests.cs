using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Results;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

/// <summary>Fits that converge although they should not be trusted.</summary>
public class OverfitTests
{
    private static readonly FlexibleOptions Large = new() { Covariates = "x + ns(age, 3) + factor(stage)", Df = 3 };

    private static Note[] Warnings(CohortOptions cohort, int patients, FitOptions options, string code) =>
        [.. Model.Fit(Cohort.From(Draw(patients), cohort), options).Notes.Where(note => note.Code == code && note.IsWarning)];

    private static Note[] KnotWarnings(string formula) =>
        Warnings(Relative, 300, new PenalisedOptions { Covariates = formula }, Code.FewKnots);

    [Fact]
    public void FewerThanTwoDeathsForEachParameterAreWarnedOf()
    {
        Assert.Matches(
            @"about \d+ excess deaths .* far too few for 10 parameters", Warnings(Relative, 25, Large, Code.TooLittleData).Single().Text);
        Assert.Empty(Warnings(Relative, 100, Large, Code.TooLittleData));
    }

    [Fact]
    public void FrequencyWeightsAddDeathsButSamplingWeightsDoNot()
    {
        Assert.Empty(Warnings(Relative with { Weights = "100" }, 25, Large, Code.TooLittleData));
        Assert.Single(Warnings(Relative with { SamplingWeights = "100" }, 25, Large, Code.TooLittleData));
        Assert.Empty(Warnings(Relative with { SamplingWeights = "0.01" }, 100, Large, Code.TooLittleData));
    }

    [Theory]
    [InlineData("s(log(_t), knots=(0.1, 1, 2, 5))", "far past that: 5. Its knots= are values of log(_t), not times")]
    [InlineData("rcs(sqrt(_t), knots=(0.1, 2, 9))", "far past that: 9. Its knots= are values of sqrt(_t), not times")]
    [InlineData("s(_t, knots=(0, 6, 60))", "far past that: 60. Its knots= are years")]
    public void KnotsInTheWrongUnitsOfTimeAreWarnedOf(string formula, string expected) =>
        Assert.Contains(KnotWarnings(formula), note => note.Text.Contains(expected));

    [Fact]
    public void AKnotJustPastFollowUpIsNot() =>
        Assert.DoesNotContain(KnotWarnings("s(log(_t), knots=(-4, 0, 2.5))"), note => note.Text.Contains("far past"));

    [Fact]
    public void AHugeRatioIsWrittenWithAnExponent()
    {
        var text = new CellText(new("ratio") { Format = "F3" }, []);
        Assert.Equal(("2.500", "4.08401e+100"), (text.Of(2.5), text.Of(4.084006e100)));
    }
}
