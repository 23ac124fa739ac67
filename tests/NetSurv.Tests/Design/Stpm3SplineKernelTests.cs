using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Design;

/// <summary>Natural splines, B-splines and winsorising.</summary>
public class Stpm3SplineKernelTests
{
    private static readonly Cohort Relative = Cohort.From(Patients.Draw(800), Patients.Relative);

    private static double[] Row(Basis basis, double x) => [.. Enumerable.Range(0, basis.Count).Select(j => basis.At(x).Values.At(j, 0))];

    private static BasisVariable Learn(string formula, params double[] values) => (BasisVariable)new DesignBuilder(
        Patients.Numbers(("x", values)), null, [], RunContext.Default).Build(Formula.Parse(formula, "the formula")).Design.Variables[0];

    /// <summary>The recursion of Cox and de Boor, and its derivatives, on knots with their repeats.</summary>
    private static double SlowBSpline(double[] knots, int i, int degree, double x, int derivative = 0)
    {
        if (degree == 0)
            return knots[i] <= x && (x < knots[i + 1] || (x == knots[^1] && knots[i] < x && knots[i + 1] == x)) ? 1 : 0;
        double Part(int j, double factor) => knots[j + degree] == knots[j]
            ? 0
            : factor / (knots[j + degree] - knots[j]) * SlowBSpline(knots, j, degree - 1, x, Math.Max(0, derivative - 1));

        return derivative > 0 ? Part(i, degree) - Part(i + 1, degree) : Part(i, x - knots[i]) + Part(i + 1, knots[i + degree + 1] - x);
    }

    [Fact]
    public void ANaturalSplineHasStatasValues()
    {
        Assert.Equal(
            [0.1353584302, 0.2790696609, 0.4306740545], Row(new NaturalSpline([38, 66, 76, 89]), 70), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal([-3], Row(new NaturalSpline([1, 5]), -3));
    }

    [Theory]
    [InlineData(new[] { 0.0, 1, 2, 4, 7, 8 })]
    [InlineData(new[] { 0.0, 0.01, 0.02, 0.05, 1, 5000 })]
    public void ANaturalSplineMatchesItsSlowTwinEvenWhereKnotsAreClose(double[] knots)
    {
        double[] repeated = [knots[0], knots[0], knots[0], .. knots, knots[^1], knots[^1], knots[^1]];
        double lower = -SlowBSpline(repeated, 1, 3, knots[0], 2) / SlowBSpline(repeated, 2, 3, knots[0], 2);
        double upper = -SlowBSpline(repeated, 6, 3, knots[^1], 2) / SlowBSpline(repeated, 5, 3, knots[^1], 2);
        foreach (double x in knots.Concat(knots.Zip(knots.Skip(1), (from, to) => from + 0.3 * (to - from))))
        {
            double[] b = [.. Enumerable.Range(0, 8).Select(i => SlowBSpline(repeated, i, 3, x))];
            double[] slow =
                [(b[0] + b[1] + b[2]) / 3, (b[1] + lower * b[2]) / (1 + lower), b[3], b[4], (b[6] + upper * b[5]) / (1 + upper)];
            Assert.Equal(slow, Row(new NaturalSpline(knots), x), (expected, actual) => Math.Abs(expected - actual) < 1e-11);
        }
    }

    [Theory]
    [InlineData(new[] { 1.0, 5 })]
    [InlineData(new[] { 1.0, 2, 5 })]
    [InlineData(new[] { 1.0, 2, 3, 5 })]
    [InlineData(new[] { 1.0, 2, 2.5, 3, 4, 5 })]
    public void SlopesMatchNumericalDerivativesAndOneSumIsAStraightLine(double[] knots)
    {
        var natural = new NaturalSpline(knots);
        foreach (double x in new[] { -2, 0.9, 1.3, 2.2, 3.7, 4.9, 8 })
        {
            foreach (var basis in new Basis[] { natural, new Winsorised(1.2, 4, natural) })
            {
                double[] above = Row(basis, x + 1e-6), below = Row(basis, x - 1e-6);
                for (int j = 0; j < basis.Count; j++)
                    Assert.Equal((above[j] - below[j]) / 2e-6, basis.At(x).Slopes.At(j, 0), 1e-7);
            }
            Assert.Equal(1, natural.MonotoneWeights.Select((weight, j) => weight * natural.At(x).Slopes.At(j, 0)).Sum(), 1e-10);
        }
    }

    [Fact]
    public void KnotsArePlacedAfterWinsorising()
    {
        double[] values = [1, 2, 3, 4, 5, 6, 7, 8, 9, 1000];
        var spline = Learn("bs(x, 3, degree=2, winsor=(15, 80))", values);
        Assert.Equal(["x_bs1", "x_bs2", "x_bs3"], spline.ColumnNames);
        Assert.Equal([2, 5.5, 8.5], spline.Basis.AllKnots);
        Assert.Equal([0, 0, 1], Row(spline.Basis, 1e6));
        Assert.Equal([0, 0, 0], Row(spline.Basis, -5));
        Assert.Equal([1, 4, 7, 1000], Learn("ns(x, df=3)", values).Basis.AllKnots);
        Assert.Equal([1, 1000], Learn("bs(x, 3)", values).Basis.AllKnots);
        Assert.Equal(4, Learn("bs(x, knots=(0, 5, 1000))", values).Basis.Count);
    }

    [Theory]
    [InlineData("bs(x, 2)", "at least 3 degrees of freedom")]
    [InlineData("bs(x, 4, degree=0)", "from 1 to 10")]
    [InlineData("ns(x, 3, degree=2)", "Write ns(x, 4)")]
    [InlineData("ns(x, 3, knots=(1, 2, 3))", "Write ns(x, 4)")]
    [InlineData("ns(x, 3, winsor=(0.02, 0.98))", "in percent")]
    [InlineData("rcs(x, 3, winsor=(98, 2))", "rising order")]
    [InlineData("ns(x, 2, winsor=(30, 60))", "both are 2")]
    [InlineData("ns(x, 2) + ns(x, 1)", "both have a coefficient named x_ns1")]
    public void ASplineThatCannotBeMadeIsRefused(string formula, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Learn(formula, 1, 2, 2, 2, 2, 2, 3)).Message);

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(5, false)]
    [InlineData(4, true)]
    public void NaturalAndRestrictedSplinesWithTheSameKnotsGiveTheSameModel(int df, bool onLogHazard)
    {
        Model Fit(bool natural)
        {
            SplineOptions options = onLogHazard
                ? new LogHazardOptions { Baseline = natural ? LogHazardBaseline.Ns : LogHazardBaseline.Rcs }
                : new FlexibleOptions { Baseline = natural ? FlexibleBaseline.Ns : FlexibleBaseline.Rcs };
            string covariates = $"x + {(natural ? "ns" : "rcs")}(age, 3, winsor=(5, 95))";
            return Model.Fit(Relative, options with { Covariates = covariates, Df = df, TimeDependent = "x", TimeDependentDf = "2" });
        }

        var (natural, restricted) = (Fit(true), Fit(false));
        Patients.AssertClose(restricted.LogLikelihood, natural.LogLikelihood, 1e-9);
        var options = new PredictionOptions(Quantity.Survival) { Times = [0.001, 2, 15], At = ["x=1,age=90"] };
        foreach (var (expected, actual) in restricted.Predict(options).Rows.Zip(natural.Predict(options).Rows))
        {
            Patients.AssertClose(expected.Estimate.Value, actual.Estimate, 1e-6);
            Patients.AssertClose(expected.StandardError.Value, actual.StandardError, 1e-6);
        }
    }

    [Fact]
    public void AVariableMayHaveAnotherSplineInItsTimeDependentEffect()
    {
        var options = new FlexibleOptions { Covariates = "ns(age, 3)", TimeDependent = "ns(age, 2)", TimeDependentDf = "1" };
        var model = Model.Fit(Relative, options);
        var copied = Cohort.From(Patients.Draw(800), Patients.Relative with { Let = ["copy=age"] });
        Patients.AssertClose(Model.Fit(copied, options with { TimeDependent = "ns(copy, 2)" }).LogLikelihood, model.LogLikelihood, 1e-12);
        Assert.Contains("age_ns2:_rcs1", model.Coefficients().Select(coefficient => coefficient.Term));
        Assert.DoesNotContain(model.Notes, note => note.Code == Code.NoMainEffect);
        Assert.Contains(Model.Fit(Relative, options with { Covariates = "x" }).Notes, note => note.Code == Code.NoMainEffect);
        Assert.Throws<InputException>(() => Model.Fit(Relative, options with { Stratify = "ns(age, 1)" }));
    }

    [Fact]
    public void AnAllCauseModelStartsFromAPositiveHazardAndCanBeSearched()
    {
        var cohort = Cohort.From(Patients.Draw(300), Patients.AllCause);
        var selection = ModelSelection.Run(cohort, new(new FlexibleOptions { Baseline = FlexibleBaseline.Ns }));
        Assert.Equal(6, selection.Candidates.Count(candidate => candidate.Model is not null));
    }
}
