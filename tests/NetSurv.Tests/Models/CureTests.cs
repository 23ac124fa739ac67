using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class CureTests
{
    private static readonly CohortOptions WithRate = AllCause with { ExpectedRate = "0.02" };
    private static readonly CureOptions ByGroup = new() { Covariates = "x", LambdaCovariates = "x" };

    /// <summary>
    /// The odds of cure are exp(-0.4 + 0.8 x). The uncured have lambda = exp(0.3 x) and gamma = 0.9, or else the times given.
    /// Everyone also dies of other causes at 0.02 a year.
    /// </summary>
    private static Table Simulate(int count, double followUp = 12, Func<RandomStream, double> timeOfUncured = null, double otherRate = 0.02)
    {
        var random = new RandomStream(7);
        var (times, dead, groups) = (new double[count], new double[count], new double[count]);
        for (int row = 0; row < count; row++)
        {
            double x = groups[row] = random.Below(2);
            bool isCured = random.Uniform() < 1 / (1 + Math.Exp(0.4 - 0.8 * x));
            double disease = timeOfUncured?.Invoke(random) ?? Math.Pow(random.Exponential() / Math.Exp(0.3 * x), 1 / 0.9);
            double death = Math.Min(isCured ? double.PositiveInfinity : disease, random.Exponential() / otherRate);
            times[row] = Math.Min(death, followUp);
            dead[row] = death < followUp ? 1 : 0;
        }
        return Numbers(("time", times), ("dead", dead), ("x", groups), ("count", [.. times.Select((_, row) => 1.0 + row % 3)]));
    }

    private static double Predicted(Model model, PredictionOptions options) => model.Predict(options).Rows.Single().Estimate.Value;

    private static IEnumerable<string> Warnings(Model model) => model.Notes.Where(note => note.IsWarning).Select(note => note.Text);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheTruthIsRecovered(bool inMonths)
    {
        var options = inMonths ? WithRate with { Time = "floor(12 * time) / 12", Rounded = TimeUnit.Month, CensorAt = ["12"] } : WithRate;
        var model = Model.Fit(Cohort.From(Simulate(6000), options), ByGroup);
        (string Term, double Value)[] truth =
            [("pi/x", 0.8), ("pi/_cons", -0.4), ("ln_lambda/x", 0.3), ("ln_lambda/_cons", 0), ("ln_gamma/_cons", Math.Log(0.9))];
        Assert.Equal(truth.Select(pair => pair.Term), model.Coefficients().Select(row => row.Term));
        Assert.All(truth, pair => Assert.Equal(pair.Value, model[pair.Term].Estimate.Value, 3 * model[pair.Term].StandardError.Value));
        Assert.Empty(Warnings(model));
    }

    [Theory]
    [InlineData(CureForm.Mixture)]
    [InlineData(CureForm.NonMixture)]
    public void WithOneFractionForEachGroupTheLinkChangesNothing(CureForm form)
    {
        var cohort = Cohort.From(Simulate(600), WithRate);
        Model[] models = [.. Enum.GetValues<CureLink>().Select(link => Model.Fit(cohort, ByGroup with { Form = form, Link = link }))];
        double[] fractions = [.. models.Select(model => Predicted(model, new(Quantity.Cure) { At = ["x=0"] }))];
        Assert.All(models, model => AssertClose(models[0].LogLikelihood, model.LogLikelihood, 1e-10));
        Assert.All(fractions, fraction => AssertClose(models[(int)CureLink.Identity]["pi/_cons"].Estimate.Value, fraction, 1e-7));
    }

    [Fact]
    public void TheUncuredOfAMixtureAreWeibull()
    {
        var model = Model.Fit(Cohort.From(Simulate(600), WithRate), new CureOptions());
        double lambda = Math.Exp(model["ln_lambda/_cons"].Estimate.Value), gamma = Math.Exp(model["ln_gamma/_cons"].Estimate.Value);
        AssertClose(Math.Pow(Math.Log(2) / lambda, 1 / gamma), Predicted(model, new(Quantity.Centile) { Uncured = true }), 1e-8);
        AssertClose(Math.Exp(-lambda), Predicted(model, new(Quantity.Survival) { Times = [1], Uncured = true }), 1e-12);
        AssertClose(lambda * gamma, Predicted(model, new(Quantity.Hazard) { Times = [1], Uncured = true }), 1e-12);
        AssertClose(model["pi/_cons"].Estimate.Value, Predicted(model, new(Quantity.Xb) { Times = [1] }), 1e-12);
    }

    [Fact]
    public void WeightsAreRepeatedRowsAndEpisodesAreTheWhole()
    {
        var table = Simulate(300);
        var repeated = Model.Fit(Cohort.From(Repeated(table), WithRate with { Robust = true }), ByGroup);
        AssertSameFit(repeated, Model.Fit(Cohort.From(table, WithRate with { Weights = "count", Robust = true }), ByGroup));

        var split = Cohort.From(table, WithRate with { Split = "band=0,0.5,2" });
        double[] estimates = repeated.State.Coefficients;
        double ValueOn(Cohort cohort) =>
            ((LikelihoodFitter)repeated.Form.Fitter()).Likelihood(cohort, RunContext.Default).Evaluate(estimates).Value;
        AssertClose(ValueOn(Cohort.From(table, WithRate)), ValueOn(split), 1e-12);
    }

    [Fact]
    public void EachPredictorHasItsOwnCollinearityAndInteractions()
    {
        var cohort = Cohort.From(Simulate(600), WithRate);
        var model = Model.Fit(cohort, new CureOptions { Covariates = "x + count", LambdaCovariates = "x + I(2 * x) + factor(x):count" });
        var omitted = model.Coefficients().Where(row => row.Status == TermStatus.Omitted);
        Assert.StartsWith("ln_lambda/", omitted.Single().Term, StringComparison.Ordinal);
        Assert.NotNull(model["ln_lambda/x=0:count"].Estimate);
    }

    [Fact]
    public void ShortFollowUpGetsAWarning()
    {
        var model = Model.Fit(Cohort.From(Simulate(6000, followUp: 2), WithRate), ByGroup);
        Assert.Contains("too short to show a plateau:", Warnings(model).Single(), StringComparison.Ordinal);

        var oneGroup = Cohort.From(Simulate(6000), WithRate with { CensorAt = ["if(x == 1, 1, 12)"] });
        Assert.Contains("plateau for x=1", Warnings(Model.Fit(oneGroup, ByGroup)).Single(), StringComparison.Ordinal);
    }

    /// <summary>A fifth of the uncured die slowly. The Weibull fits the others, and its thin tail feigns a plateau.</summary>
    [Fact]
    public void DeathsAfterTheFittedPlateauGetAWarning()
    {
        var table = Simulate(6000, timeOfUncured: random => random.Exponential() * (random.Below(5) == 0 ? 30 : 0.5), otherRate: 0);
        var model = Model.Fit(Cohort.From(table, AllCause), new CureOptions());
        Assert.Contains("does not level off as the model says", Warnings(model).Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void ModelsAreNestedPredictorByPredictor()
    {
        var cohort = Cohort.From(Simulate(600), WithRate);
        var larger = Model.Fit(cohort, ByGroup).Form;
        bool IsWithin(CureOptions options) => larger.Spans(Model.Fit(cohort, options).Form);
        Assert.True(IsWithin(new() { Covariates = "x" }));
        Assert.True(IsWithin(new() { LambdaCovariates = "x", Link = CureLink.Identity }));
        Assert.False(IsWithin(new() { GammaCovariates = "x" }));
        Assert.False(IsWithin(new() { Form = CureForm.NonMixture }));
    }

    [Fact]
    public void TheCommandLineFitsSavesAndUsesAModel()
    {
        using var scratch = new Scratch();
        scratch.Write("p.csv", Csv(Simulate(500, otherRate: 0)));
        const string Fit = "fit cure ~/p.csv --time 'floor(12 * time) / 12' --rounded month --event dead --form non-mixture --link loglog";
        var fitted = scratch.Json($"{Fit} --covariates x --gamma-covariates 'factor(count)' --bootstrap 20 --save ~/m.json");
        Assert.Contains("\"version\":2", File.ReadAllText(scratch.PathOf("m.json")).Replace(" ", ""), StringComparison.Ordinal);
        Assert.Equal(fitted.GetProperty("coefficients").ToString(), scratch.Json("show ~/m.json").GetProperty("coefficients").ToString());
        Assert.Equal(TimeUnit.Month, ModelFile.Load(scratch.PathOf("m.json")).CohortOptions.Rounded);

        var row = fitted.GetProperty("coefficients")[0];
        Assert.InRange(row.GetProperty("bootstrapSe").GetDouble() / row.GetProperty("se").GetDouble(), 0.6, 1.6);
        Assert.Contains("Hazard ratio", scratch.Run($"{Fit} --covariates x --save ~/smaller.json").Output, StringComparison.Ordinal);
        Assert.Equal(2, scratch.Json("compare ~/smaller.json ~/m.json").GetProperty("rows")[1].GetProperty("df").GetInt32());
        Assert.Contains("already changes with time", scratch.Run("check ~/m.json ~/p.csv").Messages, StringComparison.Ordinal);
        scratch.Refuses($"{Fit} --lambda-covariates 'offset(x)'", "--lambda-covariates");
    }

    [Fact]
    public void TheUnitsOfSamplingWeightsDoNotChangeTheWarnings()
    {
        var data = Simulate(400);
        IEnumerable<string> WarningsWith(string weights) =>
            Model.Fit(Cohort.From(data, WithRate with { SamplingWeights = weights }), ByGroup)
                .Notes.Where(note => note.IsWarning).Select(note => note.Text);

        Assert.Equal(WarningsWith("count"), WarningsWith("count / 1000"));
    }
}
