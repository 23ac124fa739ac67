using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class IntervalKernelTests
{
    /// <summary>Women's deaths are exact. Men's lie between visits, which are a year apart in some clinics and a week in others.</summary>
    private static readonly CohortOptions Visits = Relative with
    {
        Let = ["gap=if(clinic < 25, 1, 0.02)", "seen=if(sex == 2, time, gap * floor(time / gap))"],
        Time = "if(dead & sex == 1, seen + gap, time)",
        LastAlive = "seen",
        Entry = "entry",
        Weights = "count",
    };

    [Theory]
    [InlineData("hazard")]
    [InlineData("odds")]
    [InlineData("normal")]
    [InlineData("theta")]
    [InlineData("cure")]
    [InlineData("fp")]
    [InlineData("step")]
    [InlineData("smooth")]
    [InlineData("log-hazard")]
    [InlineData("bspline")]
    [InlineData("multiplicative")]
    public void TheValueMatchesTheSlowTwinAndTheDerivativesMatchTheValue(string family)
    {
        var options = Family(family);
        var whole = Cohort.From(Draw(500), Visits);
        var model = Model.Fit(whole, options with { Covariates = options.Covariates + " + offset(0.1 * sex)" });
        double[] parameters = [.. OffTheBoundary(model).State.Coefficients.Select(value => 0.99 * value)];
        var cohort = model.Form.Restrict(whole);
        Likelihood Of(Cohort rows) => ((LikelihoodFitter)model.Form.Fitter()).Likelihood(rows, RunContext.Default);

        var few = cohort.Take([.. Enumerable.Range(0, 101)]);
        AssertClose(new SlowModel(model.Form, few, parameters).LogLikelihood(), Of(few).Evaluate(parameters).Value, 2e-7);
        Derivatives.AssertMatchNumerical(Of(cohort).Evaluate, parameters);

        double[] scores = Of(cohort).RowScores(parameters);
        for (int row = 0; row < cohort.Count; row += 23)
        {
            foreach (var (j, score) in Of(cohort.Take([row])).Evaluate(parameters).Score.Index())
                AssertClose(score, scores[row * parameters.Length + j], 1e-6);
        }
    }

    /// <summary>
    /// Of 10 people, 4 die within the first year and the rest are censored at its end. The likelihood is binomial, so the total hazard
    /// is -ln 0.6, of which the expected rate takes 0.1.
    /// </summary>
    [Fact]
    public void OneIntervalIsABinomialTrial()
    {
        var table = Numbers(("dead", [1, 0]), ("count", [4, 6]));
        var options = new CohortOptions { Time = "1", LastAlive = "0", Event = "dead", Weights = "count", ExpectedRate = "0.1" };
        var model = Model.Fit(Cohort.From(table, options), new PiecewiseOptions { Breaks = [0, 1] });
        AssertClose(Math.Log(-Math.Log(0.6) - 0.1), model["_cons"].Estimate, 1e-9);
        AssertClose(4 * Math.Log(0.4) + 6 * Math.Log(0.6) + 6 * 0.1, model.LogLikelihood, 1e-12);
        Assert.Equal(model.LogLikelihood, model.LogLikelihoodLogTime);
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("step")]
    [InlineData("log-hazard")]
    [InlineData("multiplicative")]
    public void VeryShortIntervalsGiveTheExactFit(string family)
    {
        var table = Draw(400);
        var exact = Model.Fit(Cohort.From(table, Relative with { Robust = true }), Family(family));
        var narrow = Relative with { Time = "time + dead * 1e-6", LastAlive = "max(0, time - 1e-6)", Robust = true };
        foreach (var (a, b) in exact.Coefficients().Zip(Model.Fit(Cohort.From(table, narrow), Family(family)).Coefficients()))
        {
            AssertClose(a.Estimate.Value, b.Estimate, 2e-3, a.Term);
            AssertClose(a.StandardError.Value, b.StandardError, 2e-3, a.Term);
        }
    }

    /// <summary>Deaths are known only to the year. The midpoints miss the steep first year, and the intervals do not.</summary>
    [Fact]
    public void WholeYearsGiveTheTrueShape()
    {
        var table = Draw(8000, seed: 3);
        var years = Relative with { Time = "floor(time)", Rounded = TimeUnit.Year, CensorAt = ["4"] };
        var weibull = new FlexibleOptions { Df = 1, Covariates = "x + age + stage", Orthogonalise = false };
        var shape = Model.Fit(Cohort.From(table, years), weibull)["_rcs1"];
        Assert.InRange(0.7, shape.Lower.Value, shape.Upper.Value);

        var midpoints = years with { Time = "floor(time) + 0.5", Rounded = null };
        Assert.True(Model.Fit(Cohort.From(table, midpoints), weibull)["_rcs1"].Lower > 0.8);
    }

    [Fact]
    public void BreaksMustSuitTheIntervals()
    {
        var cohort = Cohort.From(Draw(1000), Relative with { Time = "floor(time)", Rounded = TimeUnit.Year });
        string Refusal(FitOptions options) => Assert.Throws<InputException>(() => Model.Fit(cohort, options)).Code;

        Assert.Equal("intervals", Refusal(new PiecewiseOptions { Breaks = [0, 0.5, 1, 2] }));
        Assert.Equal("intervals", Refusal(new MultiplicativeOptions { Breaks = [0, 0.5, 1] }));
        Assert.Contains(Model.Fit(cohort, new PiecewiseOptions { Breaks = [0, 1, 2.5] }).Notes, note => note.Code == "midpoints");
        Assert.DoesNotContain(Model.Fit(cohort, new PiecewiseOptions { Breaks = [0, 1, 3] }).Notes, note => note.IsWarning);
    }

    [Theory]
    [InlineData("floor(12 * time) / 12", "If they are completed months, give")]
    [InlineData("(floor(12 * time) + 0.5) / 12", "take the half off")]
    [InlineData("floor(time)", "whole years")]
    [InlineData("time", null)]
    public void AFitSuggestsRoundingWhereTiesMatter(string time, string? advice)
    {
        var cohort = Cohort.From(Draw(1500), Relative with { Time = time });
        var ties = Model.Fit(cohort, new FlexibleOptions { Df = 1 }).Notes.Except(cohort.Notes).Where(note => note.Code == "tied-times");
        if (advice is null)
            Assert.Empty(ties);
        else
            Assert.Contains(advice, ties.Single().Text, StringComparison.Ordinal);
        Assert.Equal(time.StartsWith("floor", StringComparison.Ordinal), cohort.Notes.Any(note => note.Code == "tied-times"));
    }

    [Fact]
    public void OtherMethodsTakeTheMidpointsAndSaySo()
    {
        var table = Draw(300);
        var months = AllCause with { Time = "floor(12 * time) / 12", Rounded = TimeUnit.Month };
        var midpoints = AllCause with { Time = "floor(12 * time) / 12 + 1 / 24" };
        foreach (var options in (FitOptions[])[new CoxOptions { Covariates = "x" }, Family("grouped")])
        {
            var model = Model.Fit(Cohort.From(table, months), options);
            AssertSameFit(Model.Fit(Cohort.From(table, midpoints), options), model);
            Assert.Contains(model.Notes, note => note is { Code: "midpoints", IsWarning: false });
        }
        Assert.DoesNotContain(Model.Fit(Cohort.From(table, months), Family("hazard")).Notes, note => note.Code == "midpoints");
    }
}
