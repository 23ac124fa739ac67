using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class LikelihoodKernelTests
{
    public static TheoryData<string> Individual =>
        ["hazard", "odds", "normal", "theta", "cure", "cubic", "fp", "step", "smooth", "log-hazard", "bspline", "multiplicative"];

    /// <summary>A fitted form, and parameters a little off its maximum, with delayed entry, weights and an offset.</summary>
    private static (ModelForm Form, Cohort Cohort, double[] Parameters) Setting(string family)
    {
        var cohort = Cohort.From(Draw(500), Relative with { Entry = family == "binomial" ? null : "entry", Weights = "count" });
        var model = Model.Fit(
            cohort, Family(family) is var options ? options with { Covariates = options.Covariates + " + offset(0.1 * sex)" } : null);
        return (model.Form, model.Form.Restrict(cohort),
            [.. OffTheBoundary(model).State.Coefficients.Select(value => 0.99 * value)]);
    }

    private static double[] Moved(double[] parameters, int j, double by) =>
        [.. parameters.Select((value, i) => i == j ? value + by : value)];

    [Theory]
    [MemberData(nameof(Individual))]
    public void TheValueMatchesTheSlowTwin(string family)
    {
        var (form, cohort, parameters) = Setting(family);
        cohort = cohort.Take([.. Enumerable.Range(0, 203)]);
        AssertClose(new SlowModel(form, cohort, parameters).LogLikelihood(),
            ((LikelihoodFitter)form.Fitter()).Likelihood(cohort, RunContext.Default).Evaluate(parameters).Value, 2e-7);
    }

    [Theory]
    [MemberData(nameof(Individual))]
    [InlineData("grouped")]
    [InlineData("binomial")]
    public void ScoreAndInformationMatchNumericalDerivatives(string family)
    {
        var (form, cohort, parameters) = Setting(family);
        var likelihood = ((LikelihoodFitter)form.Fitter()).Likelihood(cohort, RunContext.Default);
        var exact = likelihood.Evaluate(parameters);
        for (int j = 0; j < parameters.Length; j++)
        {
            double size = Math.Sqrt(Math.Abs(exact.Information[j, j])), step = 1e-4 / size;
            Evaluation above = likelihood.Evaluate(Moved(parameters, j, step)), below = likelihood.Evaluate(Moved(parameters, j, -step));
            Assert.Equal((above.Value - below.Value) / (2 * step), exact.Score[j], 1e-5 * size);
            for (int k = 0; k < parameters.Length; k++)
            {
                Assert.Equal(
                    (below.Score[k] - above.Score[k]) / (2 * step),
                    exact.Information[j, k],
                    1e-5 * size * Math.Sqrt(Math.Abs(exact.Information[k, k])));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Individual))]
    public void RowScoresAreTheScoresOfSingleRows(string family)
    {
        var (form, cohort, parameters) = Setting(family);
        double[] scores = ((LikelihoodFitter)form.Fitter()).Likelihood(cohort, RunContext.Default).RowScores(parameters);
        for (int row = 0; row < cohort.Count; row += 17)
        {
            var ofRow = ((LikelihoodFitter)form.Fitter()).Likelihood(cohort.Take([row]), RunContext.Default);
            foreach (var (j, score) in ofRow.Evaluate(parameters).Score.Index())
                AssertClose(score, scores[row * parameters.Length + j], 1e-6);
        }
    }

    [Theory]
    [InlineData(-40)]
    [InlineData(-3)]
    [InlineData(29.9)]
    [InlineData(30.1)]
    [InlineData(60)]
    public void TheNormalScaleHoldsInBothTails(double predictor)
    {
        var work = new Tile(ScaleRules.Columns, 3);
        work.Load(ScaleRules.Linear, [predictor - 1e-4, predictor, predictor + 1e-4]);
        ScaleRules.Of(Scale.Normal).Apply(work, 1);
        AssertClose((work.At(ScaleRules.Cumulative, 2) - work.At(ScaleRules.Cumulative, 0)) / 2e-4, work.At(ScaleRules.First, 1), 1e-7);
    }
}
