using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Penalised;

public class MomentKernelTests
{
    private static readonly CohortOptions LateAndWeighted = Relative with { Entry = "entry", Weights = "count" };

    /// <summary>
    /// ExposureKernel gives each row's curve its own walk through the panels, and is itself checked against a slow twin.
    /// </summary>
    [Theory]
    [InlineData("te(_t, age, year, k=3) + x + offset(sex / 10)")]
    [InlineData("s(sqrt(_t), k=4) + ti(sqrt(_t), age, k=(4,3)) + factor(stage):log(_t)")]
    [InlineData("s(log(_t), k=4) + age")]
    public void MatchesTheKernelThatWalksEachRow(string formula)
    {
        var cohort = Cohort.From(Draw(700), LateAndWeighted);
        var form = (PenalisedForm)new PenalisedOptions { Covariates = formula }.Build(cohort, [], RunContext.Default);
        var panels = form.Panels(0, finePanelsBelow: 0);
        var slow = new ExposureLikelihood(form.Terms, panels, cohort, RunContext.Default);
        var fast = new MomentLikelihood(form.Terms, panels, cohort, RunContext.Default);
        double[] parameters = Near(slow.Start());

        var expected = slow.Evaluate(parameters);
        var actual = fast.Evaluate(parameters);
        AssertSame([expected.Value, .. expected.Score, .. expected.Information.Values],
            [actual.Value, .. actual.Score, .. actual.Information.Values]);
        AssertSame(slow.CrossProducts().Values, fast.CrossProducts().Values);
        AssertSame(slow.RowScores(parameters), fast.RowScores(parameters));
    }

    [Theory]
    [InlineData("penalised", false)]
    [InlineData("penalised", true)]
    [InlineData("step", false)]
    [InlineData("theta", false)]
    [InlineData("theta", true)]
    public void TheBorderHoldsTheDerivativesInTheClustersEffects(string family, bool rounded)
    {
        bool isPenalised = family == "penalised";
        var plain = isPenalised ? new PenalisedOptions() : Family(family);
        var options = plain with { Covariates = isPenalised ? "te(_t, age, k=3) + re(stage)" : "x + re(stage)" };
        var cohort = Cohort.From(Draw(300), LateAndWeighted with { Rounded = rounded ? TimeUnit.Month : null });
        var form = options.Build(cohort, [], RunContext.Default);
        var likelihood = new ClusteredLikelihood(form, cohort, RunContext.Default);
        double[] start = ((LikelihoodFitter)form.Fitter()).Likelihood(cohort, RunContext.Default).Start();
        Derivatives.AssertMatchNumerical(parameters => Whole(likelihood.Evaluate(parameters)), [.. Near(start), 0.3, -0.2, 0.1]);
    }

    [Fact]
    public void ABorderedMatrixIsSolvedAndInvertedAsTheWholeMatrixIs()
    {
        var bordered = new Evaluation(0, [1, -2, 3, 0.5, -1], new(2, [9, 1, 1, 7]))
        { Border = new([2, 3, 4], [[1, -1, 0.5], [0.3, 2, -1]]) };
        var whole = new Cholesky(Whole(bordered).Information);
        var factor = new InformationFactor(bordered.Information, bordered.Border, [0, 1]);
        AssertSame(whole.Solve(bordered.Score), factor.Solve(bordered.Score));
        Assert.Equal(Enumerable.Range(0, 5).Sum(j => 2 * Math.Log(whole.Diagonal(j))), factor.LogDeterminant, 12);

        var inverse = whole.Inverse();
        var covariance = factor.Inverse();
        AssertSame([.. Enumerable.Range(0, 5).Select(j => inverse[j, j])], covariance.Variances());
        Assert.Equal(inverse.Quadratic([0, 2, -1, 0, 3]), covariance.Variance([1, 2, 4], [2, -1, 3]), 12);

        double[] p = [1, 2, 3, 3, 3];
        double[] q = [0.5, 0, 2, 2, 2];
        double trace = inverse.Values.Select((entry, cell) => entry * entry * p[cell / 5] * q[cell % 5]).Sum();
        Assert.Equal(trace, covariance.TraceOfProducts(p, q), 12);
    }

    private static double[] Near(double[] start) => [.. start.Select((value, j) => value + 0.01 * Math.Sin(j + 1))];

    private static Evaluation Whole(Evaluation bordered)
    {
        int size = bordered.Score.Length;
        var columns = Enumerable.Range(0, size)
            .Select(j => bordered.InformationTimes([.. Enumerable.Range(0, size).Select(i => i == j ? 1.0 : 0)]));
        return new(bordered.Value, bordered.Score, new(size, [.. columns.SelectMany(column => column)]));
    }

    private static void AssertSame(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        foreach (var (a, b) in expected.Zip(actual))
            AssertClose(a, b, 1e-8);
    }
}
