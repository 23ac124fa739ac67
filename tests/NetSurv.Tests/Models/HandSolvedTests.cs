using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Population;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

/// <summary>Six patients, unsorted and with a tie, against a constant expected rate of 0.1.</summary>
public class HandSolvedTests
{
    private static readonly Cohort Six = Cohort.From(
        Numbers(("time", [3, 0.5, 1.5, 0.5, 0.25, 1.75]), ("dead", [1, 1, 1, 1, 0, 0])),
        AllCause with { Population = new PopulationTable("flat", [], [new([], [], [0], [0.1])]), Age = "50" });

    [Fact]
    public void PiecewiseExcessIsDeathsOverPersonTimeLessTheExpectedRate()
    {
        // Year 1 has 2 deaths in 4.25 person-years; year 2 has 1 in 2.25. The death at 3 is past the last break.
        var model = Model.Fit(Six, new PiecewiseOptions { Breaks = [0, 1, 2] });
        double first = 2 / 4.25 - 0.1, second = 1 / 2.25 - 0.1;
        AssertClose(Math.Log(first), model["_cons"].Estimate, 1e-9);
        AssertClose(Math.Log(second / first), model["_interval=2"].Estimate, 1e-9);
        AssertClose(Math.Sqrt(2) / 4.25 / first, model["_cons"].StandardError, 1e-5);
        AssertClose(2 * Math.Log(2 / 4.25) + Math.Log(1 / 2.25) - 4.25 * first - 2.25 * second, model.LogLikelihood, 1e-12);
        AssertClose(-2 * model.LogLikelihood + 2 * Math.Log(3), model.Bic, 1e-12);
    }

    [Fact]
    public void SaturatedGroupedModelsReproduceTheirCells()
    {
        var grouped = Model.Fit(Six, new PiecewiseOptions { Breaks = [0, 1, 2], Method = PiecewiseMethod.Grouped });
        AssertClose(Math.Log(2 / 4.25 - 0.1), grouped["_cons"].Estimate, 1e-9);
        AssertClose(Math.Log(2 * Math.Exp(-2)) - 1, grouped.LogLikelihood, 1e-12);
        AssertClose(0, grouped.Statistics["deviance"] + grouped.Statistics["pearson"], 1e-9);

        // n' = 6 - 1/2 in year 1, and 3.5 of them survive.
        var binomial = Model.Fit(Six, new PiecewiseOptions { Breaks = [0, 1, 2], Method = PiecewiseMethod.Binomial });
        AssertClose(Math.Log(-Math.Log(3.5 / 5.5) - 0.1), binomial["_cons"].Estimate, 1e-9);
        AssertClose(0, binomial.Statistics["deviance"] + binomial.Statistics["pearson"], 1e-9);
    }

    [Fact]
    public void GroupedStatisticsCompareFittedWithObservedDeaths()
    {
        // A fixed doubling for the last two patients leaves two cells and one parameter.
        var cohort = Cohort.From(Numbers(("time", [1, 1, 1, 1]), ("dead", [1, 1, 1, 0]), ("twice", [0, 0, 1, 1])), AllCause);
        var model = Model.Fit(
            cohort, new PiecewiseOptions { Breaks = [0, 2], Method = PiecewiseMethod.Grouped, Covariates = "offset(log(2) * twice)" });
        AssertClose(1 + 0.5, model.Statistics["pearson"], 1e-8);
        AssertClose(2 * (2 * Math.Log(2) + Math.Log(0.5)), model.Statistics["deviance"], 1e-8);
    }

    [Fact]
    public void TheMortalityRatioIsObservedOverExpected()
    {
        var model = Model.Fit(Six, new MultiplicativeOptions());
        AssertClose(Math.Log(4 / 0.75), model["_cons"].Estimate, 1e-9);
        AssertClose(0.5, model["_cons"].StandardError, 1e-6);
        AssertClose(Math.Log(2 / 0.425), Model.Fit(Six, new MultiplicativeOptions { Breaks = [0, 1, 2] })["_cons"].Estimate, 1e-9);
    }

    [Fact]
    public void OneDfSolvesTheWeibullsScoreEquations()
    {
        var model = Model.Fit(Six.AllCause(), new FlexibleOptions { Df = 1, Orthogonalise = false });
        double shape = model["_rcs1"].Estimate.Value, scale = Math.Exp(model["_cons"].Estimate.Value), logs = Math.Log(3 * 0.5 * 1.5 * 0.5);
        AssertClose(4, scale * Six.Exit.Sum(t => Math.Pow(t, shape)), 1e-9);
        AssertClose(4 / shape + logs, scale * Six.Exit.Sum(t => Math.Pow(t, shape) * Math.Log(t)), 1e-9);
        AssertClose(model.LogLikelihood + logs, model.LogLikelihoodLogTime, 1e-12);
    }

    [Fact]
    public void KnotsLieAtTheDeathsCentilesInLogTime() =>
        Assert.Equal(
            [0.5, Math.Sqrt(0.5 * 1.5), 3], Model.Fit(Six, new LogHazardOptions { Df = 2 }).Knots, (a, b) => Math.Abs(a - b) < 1e-12);
}
