using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Inference;

/// <summary>The likelihoods and draws that an imputation is made of.</summary>
public class ImputationKernelTests
{
    [Theory]
    [InlineData("hazard", false)]
    [InlineData("odds", true)]
    [InlineData("cure", false)]
    public void TheRowsLikelihoodsSumToTheModels(string family, bool rounded)
    {
        var table = Patients.Draw(500);
        var options = rounded
            ? Patients.Relative with { Time = "floor(12 * time) / 12", Rounded = TimeUnit.Month }
            : Patients.Relative with { Entry = "entry" };
        var cohort = Cohort.From(table, options);
        var model = Model.Fit(cohort, Patients.Family(family));
        double[] rows = new RowLikelihoods((FlexibleForm)model.Form, cohort).At(cohort.Data, model.State.Coefficients);
        Patients.AssertClose(model.LogLikelihood, rows.Sum(), 1e-10);

        int[] some = [3, 4, 77, 200];
        var part = cohort.Take(some);
        double[] own = new RowLikelihoods((FlexibleForm)model.Form, part).At(part.Data, model.State.Coefficients);
        Assert.Equal(rows.Gather(some), own, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void TheMultinomialLikelihoodMatchesItsSlowTwinAndItsDerivatives()
    {
        var table = Patients.Draw(333);
        var (design, covariates) = new DesignBuilder(table, null, [], RunContext.Default).Build(Formula.Parse("x + entry", "the formula"));
        var kernel = new MultinomialKernel(
            ModelTerms.Of(design, covariates[0], null, [], constant: true), design.Bind(table), table["stage"].Values, [1, 2, 3]);
        double[] b = [0.3, -0.4, 0.2, -0.7, 0.5, 0.1];
        double slow = Enumerable.Range(0, table.RowCount).Sum(row =>
        {
            double x = table["x"].Values[row], entry = table["entry"].Values[row];
            double[] odds = [1, Math.Exp(b[0] * x + b[1] * entry + b[2]), Math.Exp(b[3] * x + b[4] * entry + b[5])];
            return Math.Log(odds[(int)table["stage"].Values[row] - 1] / odds.Sum());
        });
        Patients.AssertClose(slow, kernel.Evaluate(b, RunContext.Default).Value, 1e-12);
        Derivatives.AssertMatchNumerical(parameters => kernel.Evaluate(parameters, RunContext.Default), b);
    }

    [Fact]
    public void ValuesAreChosenInProportionToTheirWeights()
    {
        const int Rows = 40_000;
        var choice = new WeightedChoice(new double[Rows + 1], new(1));
        (double, double)[] offers = [(1, Math.Log(2) - 900), (2, double.NegativeInfinity), (3, Math.Log(7) - 900), (4, -900)];
        foreach (var (value, logWeight) in offers)
        {
            for (int row = 0; row < Rows; row++)
                choice.Offer(row, value, logWeight);
        }
        double[] shares = [.. new[] { 1.0, 2, 3, 4 }.Select(value => choice.Chosen.Count(value) / (double)Rows)];
        Assert.Equal([0.2, 0, 0.7, 0.1], shares, (expected, actual) => Math.Abs(expected - actual) < 0.008);
        Assert.Equal(0, choice.Chosen[Rows]);
    }

    [Fact]
    public void ParametersHaveTheirCovarianceAndStayOffACliff()
    {
        var random = new RandomStream(1);
        var covariance = new Symmetric(3, [4, 1, 0, 1, 1, 0, 0, 0, 0]);
        var maximum = new Maximum([1, 2, 0], 0, covariance, 1, null, new bool[3]);
        double[][] draws = [.. Enumerable.Range(0, 20_000).Select(_ => ParameterDraw.From(maximum, _ => 0, random))];
        Assert.Equal(4, draws.Average(draw => Math.Pow(draw[0] - 1, 2)), 0.15);
        Assert.Equal(1, draws.Average(draw => (draw[0] - 1) * (draw[1] - 2)), 0.06);
        Assert.All(draws, draw => Assert.Equal(0, draw[2]));

        // A level without events: the log likelihood is -exp(b), and Newton's method has stopped at b = -8.
        var flat = new Maximum([-8], 0, new(1, [Math.Exp(8)]), 1, null, [true]);
        Assert.All(Enumerable.Range(0, 500), _ => Assert.True(ParameterDraw.From(flat, b => -Math.Exp(b[0]), random)[0] < 2));

        double[] squares = [.. Enumerable.Range(0, 20_000).Select(_ => random.ChiSquared(3))];
        Assert.Equal(3, squares.Average(), 0.06);
        Assert.Equal(6, squares.Average(value => Math.Pow(value - 3, 2)), 0.3);
    }
}
