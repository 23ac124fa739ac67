using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Nonparametric;

namespace NetSurv.Tests.Nonparametric;

public class StandardPopulationTests
{
    private static readonly Cohort Patients = Cohort.From(Samples.Patients(400), Samples.Plain);

    [Fact]
    public void ABuiltInStandardEqualsItsAgeGroupsAndItsName()
    {
        var spelledOut = StandardPopulation.OfAgeGroups("age", [45, 55, 65, 75], [7, 12, 23, 29, 29]);
        double named = Survival(new() { Standardise = "icss1" });

        Assert.Equal(named, Survival(new() { Standard = StandardPopulation.Icss1 }));
        Assert.Equal(named, Survival(new() { Standard = spelledOut }), 12);
        Assert.NotEqual(named, Survival(new() { Standard = StandardPopulation.Icss3 }), 3);
    }

    [Fact]
    public void CutsWithDecimalsDoNotDependOnTheCulture()
    {
        var before = CultureInfo.CurrentCulture;
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(
                Survival(new() { Standardise = "age >= 70.5", StandardWeights = [1, 3] }),
                Survival(new() { Standard = StandardPopulation.OfAgeGroups("age", [70.5], [1, 3]) }));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void AnotherStandardReplacesTheWeightsToo()
    {
        var own = new CurveOptions { Standard = StandardPopulation.OfStrata("sex", [1, 2]) };

        Assert.Equal([1, 2], own.StandardWeights!);
        Assert.Null((own with { Standard = StandardPopulation.Icss2 }).StandardWeights);
        Assert.Null((own with { Standard = null }).Standardise);
    }

    [Fact]
    public void AStandardIsValidOnceItIsMade()
    {
        Assert.Throws<ArgumentException>("cuts", () => StandardPopulation.OfAgeGroups("age", [70, 60], [1, 1, 1]));
        Assert.Throws<ArgumentException>("weights", () => StandardPopulation.OfAgeGroups("age", [70], [1, 1, 1]));
        Assert.Throws<ArgumentException>("weights", () => StandardPopulation.OfStrata("sex", [1, -1]));
    }

    private static double Survival(CurveOptions options) =>
        SurvivalCurve.Estimate(Patients, options with { Times = [3] }).Rows[0].Estimate!.Value;
}
