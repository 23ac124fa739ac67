using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Models;
using NetSurv.Prediction;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Inference;

/// <summary>Penalised models of stacked copies, against the same model of each copy.</summary>
public class PooledSmoothingTests
{
    private static readonly Table[] Copies = Stacks.Copies(3, 500);

    /// <summary>The clusters of "ward" differ, since they hold the effect of x.</summary>
    private static readonly CohortOptions Single = Patients.Relative with { Let = ["ward=10 * x + floor(clinic / 8)"] };

    private static (Model Pooled, Model[] Fits) Fit(FitOptions options) => (
        Model.Fit(Cohort.From(Stacks.Of(Copies), Single with { Imputation = "copy" }), options),
        [.. Copies.Select(copy => Model.Fit(Cohort.From(copy, Single), options))]);

    private static void AssertPooled(IEnumerable<(double Value, double Error)> copies, double? value, double? error)
    {
        var all = copies.ToList();
        double mean = all.Average(copy => copy.Value);
        double between = all.Sum(copy => Math.Pow(copy.Value - mean, 2)) / (all.Count - 1);
        Patients.AssertClose(mean, value, 1e-3);
        Patients.AssertClose(Math.Sqrt(all.Average(copy => copy.Error * copy.Error) + (1 + 1.0 / all.Count) * between), error, 1e-3);
    }

    [Fact]
    public void ATensorsCoefficientsCurvesAndPredictionsAreThoseOfTheCopiesPooled()
    {
        var (pooled, fits) = Fit(new PenalisedOptions { Covariates = "factor(stage) + te(log(_t), age, k=3)" });
        foreach (string term in (string[])["stage=3", "_cons"])
        {
            var row = pooled[term];
            AssertPooled(fits.Select(fit => (fit[term].Estimate.Value, fit[term].StandardError.Value)), row.Estimate, row.StandardError);

            // The share that the missing values add is that of the centred coefficients, and 2 / (df + 3) corrects it.
            double share = 1 - fits.Average(fit => Math.Pow(fit[term].StandardError.Value, 2)) / Math.Pow(row.StandardError.Value, 2);
            Patients.AssertClose(share + (1 - share) * 2 / (row.DegreesOfFreedom.Value + 3), row.MissingInformation, 1e-2, term);
        }
        Patients.AssertClose(fits.Average(fit => fit.Edf), pooled.Edf, 1e-2);

        static SmoothValue Surface(Model model) => ModelEffects.Smooth(model, null, [[2], [80]]).Rows.Single();
        var surface = Surface(pooled);
        AssertPooled(fits.Select(Surface).Select(row => (row.Estimate, row.StandardError)), surface.Estimate, surface.StandardError);

        static (double Value, double Error) LogHazard(Model model)
        {
            var row = model.Predict(new(Quantity.Hazard) { Times = [2], At = ["stage=3,age=80"] }).Rows.Single();
            return (Math.Log(row.Estimate.Value), row.StandardError.Value / row.Estimate.Value);
        }
        AssertPooled(fits.Select(LogHazard), LogHazard(pooled).Value, LogHazard(pooled).Error);
    }

    [Fact]
    public void EachClustersEffectIsPooledAndItsPatientsCountOnce()
    {
        var (pooled, fits) = Fit(new FlexibleOptions { Covariates = "factor(stage) + re(ward)", Df = 2 });
        foreach (var (i, row) in ModelEffects.Clusters(pooled, null).Rows.Index())
        {
            var own = fits.Select(fit => ModelEffects.Clusters(fit, null).Rows[i]).ToList();
            AssertPooled(own.Select(copy => (copy.Estimate, copy.StandardError)), row.Estimate, row.StandardError);
            Assert.Equal((own[0].Observations, own[0].Deaths), (row.Observations, row.Deaths));
        }

        var effect = pooled.Smooths.Single();
        Patients.AssertClose(fits.Average(fit => fit.Smooths[0].Sd.Value), effect.Sd, 1e-3);
        double[] uppers = [.. fits.Select(fit => fit.Smooths[0].SdInterval().Upper)];
        Assert.InRange(effect.SdInterval().Upper, uppers.Min(), uppers.Max());
    }

    [Fact]
    public void AMixtureOfProfilesHasTheMeanOfTheirConfidences()
    {
        static ProfilePoint[] Around(double sd) => [new(sd - 0.3, -3), new(sd, 0), new(sd + 0.3, 3)];

        // The copies are far apart, so 2.5% of the mixture is 5% of the nearer copy, at 1.645 of its standard errors.
        var apart = SdProfile.Mixture([Around(1), Around(3)]);
        Assert.Equal(1 - 0.1645, SdProfile.SdAt(apart, -1.96), 1e-3);
        Assert.Equal(3 + 0.1645, SdProfile.SdAt(apart, 1.96), 1e-3);

        ProfilePoint[] atZero = [new(0, 0), new(0.3, 3)];
        Assert.Equal(0, SdProfile.SdAt(SdProfile.Mixture([atZero, atZero]), -1.96));
        Assert.Equal(0.196, SdProfile.SdAt(SdProfile.Mixture([atZero, atZero]), 1.96), 1e-3);
        Assert.True(double.IsNaN(SdProfile.SdAt(SdProfile.Mixture([Around(1), []]), 1.96)));
    }
}
