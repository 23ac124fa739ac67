using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class CureKernelTests
{
    public static MatrixTheoryData<CureForm, CureLink, bool> Kinds =>
        new(Enum.GetValues<CureForm>(), Enum.GetValues<CureLink>(), [false, true]);

    /// <summary>The parameters of pi (x, constant), ln lambda (x, stage, constant) and ln gamma (stage, constant).</summary>
    private static double[] Parameters(CureLink link) => [-0.15, link == CureLink.Identity ? 0.4 : -0.3, 0.2, 0.3, -1.2, 0.05, -0.3];

    private static (CureModelForm Form, Cohort Cohort) Setting(CureForm form, CureLink link, bool rounded)
    {
        var options = Relative with { Entry = "entry", Weights = "count" };
        var cohort = Cohort.From(Draw(333), rounded ? options with { Time = "floor(12 * time) / 12", Rounded = TimeUnit.Month } : options);
        var cure = new CureOptions
        {
            Form = form,
            Link = link,
            Covariates = "x + offset(0.02 * sex)",
            LambdaCovariates = "x + stage",
            GammaCovariates = "stage",
        };
        return ((CureModelForm)cure.Build(cohort, [], RunContext.Default), cohort);
    }

    /// <summary>Survival, straight from the formulas.</summary>
    private static double SlowSurvival(CureModelForm form, double[] b, Cohort cohort, int row, double time)
    {
        double x = cohort.Data["x"].Values[row], stage = cohort.Data["stage"].Values[row];
        double predictor = b[0] * x + b[1] + 0.02 * cohort.Data["sex"].Values[row];
        double pi = form.Link switch
        {
            CureLink.Logit => 1 / (1 + Math.Exp(-predictor)),
            CureLink.Identity => predictor,
            _ => Math.Exp(-Math.Exp(predictor)),
        };
        double u = Math.Exp(-Math.Exp(b[2] * x + b[3] * stage + b[4]) * Math.Pow(time, Math.Exp(b[5] * stage + b[6])));
        return form.Form == CureForm.Mixture ? pi + (1 - pi) * u : Math.Pow(pi, 1 - u);
    }

    private static double SlowLogLikelihood(CureModelForm form, double[] b, Cohort cohort, int row)
    {
        double S(double time) => SlowSurvival(form, b, cohort, row, time);
        double exit = cohort.Exit[row], probability = S(exit);
        if (cohort.Outcomes.IsWithinInterval(row))
        {
            var (start, end) = cohort.Outcomes.Interval(row);
            probability = S(start) - S(end) * Math.Exp(-cohort.Population[row].CumulativeHazard(start, end));
        }
        else if (cohort.Outcomes.IsDeath(row))
        {
            probability = cohort.ExpectedRate(row) * S(exit) + (S(0.9999 * exit) - S(1.0001 * exit)) / (0.0002 * exit);
        }
        return cohort.Weight(row) * Math.Log(probability / S(cohort.Entry[row]));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheValueMatchesTheSlowTwinAndTheDerivativesMatchTheValue(CureForm kind, CureLink link, bool rounded)
    {
        var (form, cohort) = Setting(kind, link, rounded);
        double[] parameters = Parameters(link);
        Likelihood Of(Cohort rows) => new CureFitter(form).Likelihood(rows, RunContext.Default);

        double slow = Enumerable.Range(0, cohort.Count).Sum(row => SlowLogLikelihood(form, parameters, cohort, row));
        AssertClose(slow, Of(cohort).Evaluate(parameters).Value, 1e-8);
        Derivatives.AssertMatchNumerical(Of(cohort).Evaluate, parameters);

        double[] scores = Of(cohort).RowScores(parameters);
        for (int row = 0; row < cohort.Count; row += 29)
        {
            foreach (var (j, score) in Of(cohort.Take([row])).Evaluate(parameters).Score.Index())
                AssertClose(score, scores[row * parameters.Length + j], 1e-10);
        }
    }

    [Theory]
    [InlineData(CureForm.Mixture, CureLink.Logit)]
    [InlineData(CureForm.Mixture, CureLink.Identity)]
    [InlineData(CureForm.NonMixture, CureLink.Loglog)]
    public void CurvesAndTheirGradientsHoldFromTheFirstInstantToForever(CureForm kind, CureLink link)
    {
        var (form, cohort) = Setting(kind, link, rounded: false);
        double[] parameters = Parameters(link), times = [1e-30, 0.01, 1, 7, 1e4, double.PositiveInfinity];
        double[] covariates = [cohort.Data["x"].Values[0], cohort.Data["stage"].Values[0], 0.02 * cohort.Data["sex"].Values[0]];
        Tile[] Curves(int moved, double by)
        {
            var evaluator = form.Curves([.. parameters.Select((value, j) => j == moved ? value + by : value)]);
            Tile[] tiles = [new(8), new(8), new(8)];
            evaluator.SetTimes(times);
            evaluator.Hazards(new(covariates), tiles[0], tiles[1]);
            evaluator.Predictor(new(covariates), tiles[2], null);
            return tiles;
        }

        var exact = Curves(0, 0);
        Assert.InRange(exact[0].At(0, 0), double.Epsilon, 1e-20);
        for (int i = 0; i < times.Length; i++)
        {
            AssertClose(SlowSurvival(form, parameters, cohort, 0, times[i]), Math.Exp(-exact[0].At(0, i)), 1e-13);
            for (int j = 0; j < parameters.Length; j++)
            {
                var (above, below) = (Curves(j, 1e-6), Curves(j, -1e-6));
                for (int curve = 0; curve < exact.Length; curve++)
                    AssertClose((above[curve].At(0, i) - below[curve].At(0, i)) / 2e-6, exact[curve].At(1 + j, i), 1e-6);
            }
        }
    }
}
