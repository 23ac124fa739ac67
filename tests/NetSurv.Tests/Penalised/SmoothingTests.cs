using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Simulation;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Penalised;

public class SmoothingTests
{
    private static readonly Table Data = Draw(1500);
    private static readonly Cohort Patients = Cohort.From(Data, Relative);

    /// <summary>Here age has a curved effect, and each clinic has an effect with standard deviation 0.4.</summary>
    private static readonly Table Clustered = WithCurveAndClinics(Draw(3000, seed: 2));

    private static Model Fit(string formula, Cohort cohort = null, RunContext run = null) =>
        Model.Fit(cohort ?? Patients, new PenalisedOptions { Covariates = formula }, run);

    [Fact]
    public void TheWeightsMaximiseTheLaplaceCriterion()
    {
        var cohort = Cohort.From(Clustered, AllCause);
        var model = Fit("te(log(_t), age, k=(3,4)) + re(clinic)", cohort);
        var problem = ProblemOf(model, cohort);
        double[] best = [.. model.Smooths.SelectMany(smooth => smooth.Weights).Select(weight => Math.Log(weight))];
        double Criterion(int k, double shift) =>
            problem.Fit([.. best.Select((value, j) => j == k ? value + shift : value)], problem.SafeStart).Criterion;

        for (int k = 0; k < best.Length; k++)
            Assert.Equal(0, (Criterion(k, 0.02) - Criterion(k, -0.02)) / 0.04, 5e-3);

        // The confidence interval of the standard deviation ends where the criterion has fallen by half of chi-squared.
        var clinics = model.Smooths[1];
        var (lower, upper) = clinics.SdInterval();
        foreach (double sd in (double[])[lower, upper])
            Assert.Equal(3.84 / 2, Criterion(2, 0) - Criterion(2, -2 * Math.Log(sd / clinics.Sd.Value)), 0.03);
        Assert.InRange(0.4, lower, upper);

        var fit = problem.Fit(best, problem.SafeStart);
        Derivatives.AssertMatchNumerical(problem.WorkingCriterionAt(fit).Evaluate, [-1, 6, 1]);
    }

    /// <summary>Four knots cannot follow this hazard, and the stiff fits are irregular. The first search stalls at 4.4 edf.</summary>
    [Fact]
    public void ASearchThatStallsAtStiffWeightsStartsAgain()
    {
        var data = SimulatedCohort.Draw(new()
        {
            Patients = 3000,
            Seed = 4,
            Covariates = ["age=normal(72, 11, 30, 99)", "sex=categorical(1, 1)", "year=uniform(1995, 2005)"],
            Lambda = [0, 1.02],
            Gamma = [1, 0.7],
            Mixture = 0.45,
            Effects = "0.01 * (age - 70)",
            CensorAt = ["10"],
            Population = PopulationTable.UnitedStates,
        });
        var cohort = Cohort.From(data.ToTable(), Relative);
        var model = Fit("te(_t, age, k=4)", cohort);
        Assert.DoesNotContain(model.Notes, note => note.Code == Code.UnsettledWeights);
        Assert.InRange(model.Edf, 9, 10);
        Assert.True(model.LogLikelihood > Fit("_t * age", cohort).LogLikelihood + 40);
    }

    [Fact]
    public void ASmoothFindsACurveAndItsBandCoversIt()
    {
        var model = Model.Fit(Cohort.From(Clustered, AllCause), new FlexibleOptions { Covariates = "s(age) + re(clinic)", Df = 2 });
        double mean = Clustered["age"].Values.Average(AgeEffect);
        var rows = ModelEffects.Smooth(model, "S( age )", [[47, 55, 65, 75, 83]]).Rows;
        Assert.All(rows, row =>
            Assert.InRange(AgeEffect(row.Values[0]) - mean - row.Estimate, -3 * row.StandardError, 3 * row.StandardError));
        Assert.InRange(model.Smooths[0].Edf, 2.5, 7);
    }

    [Fact]
    public void AWeightThatGoesToInfinityLeavesTheStraightLine()
    {
        var line = Model.Fit(Patients, new LogHazardOptions { Covariates = "x + age", Df = 1 });
        var model = Fit("s(log(_t), k=4) + x + age");
        var withoutSmooths = Fit("log(_t) + x + age");
        Assert.Equal(line.LogLikelihood, withoutSmooths.LogLikelihood, 1e-6);
        Assert.Equal(4, model.Edf, 0.01);
        Assert.Equal(line.Aic, model.Aic, 0.02);
        Assert.Equal(line["x"].StandardError.Value, model["x"].StandardError.Value, 1e-5);
    }

    /// <summary>With two random effects the smaller is dense and the larger diagonal. With equal sizes, the order decides.</summary>
    [Fact]
    public void ADiagonalRandomEffectEqualsADenseOne()
    {
        var data = Clustered.With(Column.FromNumbers("ward", Enumerable.Range(0, Clustered.RowCount).Select(row => row % 40.0)));
        var cohort = Cohort.From(data, AllCause);
        var diagonal = Fit("log(_t) + x + re(ward) + re(clinic)", cohort);
        var dense = Fit("log(_t) + x + re(clinic) + re(ward)", cohort);
        Assert.Equal(["re(ward)", "re(clinic)"], diagonal.Smooths.Select(smooth => smooth.Term));
        Assert.Equal(dense.Aic, diagonal.Aic, 1e-4);
        foreach (var (a, b) in ModelEffects.Clusters(dense, "re(clinic)").Rows.Zip(ModelEffects.Clusters(diagonal, "re(clinic)").Rows))
        {
            Assert.Equal(a.Estimate, b.Estimate, 1e-6);
            Assert.Equal(a.StandardError, b.StandardError, 1e-6);
        }

        PredictionOptions survival = new(Quantity.Survival) { Times = [2] };
        (PredictionOptions Options, Table Rows)[] requests =
        [
            (survival with { At = ["x=1"] }, null),
            (survival with { At = ["x=1,clinic=3,ward=5"] }, null),
            (survival with { At = ["x=1,clinic=3"], Versus = "clinic=8", Contrast = Contrast.Difference }, null),
            (new(Quantity.Hazard) { At = ["x=0,clinic=3"], Times = [1] }, null),
            (survival with { Average = true }, data),
            (survival with { Average = true, TypicalCluster = true }, data),
        ];
        foreach (var (options, rows) in requests)
        {
            var expected = dense.Predict(options, rows).Rows.Single();
            var actual = diagonal.Predict(options, rows).Rows.Single();
            AssertClose(expected.Estimate.Value, actual.Estimate, 1e-6);
            AssertClose(expected.StandardError.Value, actual.StandardError, 1e-6);
        }
    }

    [Fact]
    public void ATensorSumsToZeroAndTheReportedConstantCompletesIt()
    {
        var model = Fit("factor(sex) + te(_t, age, k=3, by=factor(sex))");
        double At(int sex, double time, double age) =>
            ModelEffects.Smooth(model, $"te(_t,age):sex={sex}", [[time], [age]]).Rows[0].Estimate;

        Assert.Equal(
            0, Enumerable.Range(0, Patients.Count).Average(row => At(2, Patients.Exit[row], Patients.Data["age"].Values[row])), 1e-9);
        foreach (int sex in (int[])[1, 2])
        {
            double logHazard = model["_cons"].Estimate.Value + (sex - 1) * model["sex=2"].Estimate.Value + At(sex, 2, 70);
            var hazard = model.Predict(new(Quantity.Hazard) { At = [$"age=70,sex={sex}"], Times = [2] }).Rows.Single();
            Assert.Equal(logHazard, Math.Log(hazard.Estimate.Value), 1e-9);
        }
    }

    [Fact]
    public void WeightsEpisodesUnitsAndThreadsChangeNothing()
    {
        const string Formula = "te(_t, age, k=3) + x + re(stage)";
        var small = Draw(500);
        AssertSameFit(Fit(Formula, Cohort.From(Repeated(small), Relative)),
            Fit(Formula, Cohort.From(small, Relative with { Weights = "count" })), 1e-5);
        AssertSameFit(Fit("s(_t, k=4) + x"), Fit("s(_t, k=4) + x", Cohort.From(Data, Relative with { Split = "band=0,1,3,20" })), 1e-5);

        Model Sampled(int scale) => Fit("s(_t, k=5) + x", Cohort.From(Data, Relative with { SamplingWeights = $"count * {scale}" }));
        AssertClose(Sampled(1).Edf, Sampled(100).Edf, 1e-4);
        AssertClose(Sampled(1)["s(_t).3"].StandardError.Value, Sampled(100)["s(_t).3"].StandardError, 1e-4);

        var large = Cohort.From(Draw(9000), Relative);
        Assert.Equal(Fit(Formula, large, new() { Threads = 1 }).State.Coefficients,
            Fit(Formula, large, new() { Threads = 3 }).State.Coefficients);
    }

    [Fact]
    public void TheBootstrapDrawsClusters()
    {
        var cohort = Cohort.From(Clustered, AllCause);
        var model = Fit("log(_t) + re(clinic)", cohort).Bootstrap(cohort, new(60));
        Assert.Contains(model.Notes, note => note.Text.Contains("whole clusters"));
        Assert.InRange(model["_cons"].BootstrapError.Value / model["_cons"].StandardError.Value, 0.7, 1.3);
    }

    [Fact]
    public void CheckTestsEachSmoothOnceAndCompareCountsEffectiveDf()
    {
        var model = Fit("s(log(_t), k=4) + s(age, k=5) + x + re(clinic)");
        Assert.Equal(["x", "s(age)", "overall"], FitCheck.Of(model, Patients).Rows.Select(row => row.Term));
        var comparison = ModelComparison.Of([Fit("s(log(_t), k=4)"), model]);
        Assert.Null(comparison.Rows[1].Test);
        Assert.Equal(-2 * model.LogLikelihood + 2 * (2 + model.Smooths.Sum(smooth => smooth.Edf)), model.Aic, 1e-9);
    }

    [Fact]
    public void DeathsThatCrowdAtTheStartGetKnotsOrAWarning()
    {
        var random = new RandomStream(3);
        var days = Enumerable.Range(0, 3000).Select(row => Math.Ceiling(random.Exponential() * (row % 2 == 0 ? 4 : 2000)));
        var cohort = Cohort.From(Numbers(("time", [.. days.Select(day => day / 365)]), ("dead", [.. days.Select(_ => 1.0)])), AllCause);
        var model = Fit("s(log(_t))", cohort);
        var survival = model.Predict(new(Quantity.Survival) { Times = [0.1, 2] }).Rows.Select(row => row.Estimate.Value);
        Assert.Equal([0.5 * Math.Exp(-36.5 / 2000), 0.5 * Math.Exp(-730.0 / 2000)], survival, (a, b) => Math.Abs(a - b) < 0.025);
        Assert.Contains(Fit("s(_t, k=4)", cohort).Notes, note => note.IsWarning && note.Text.Contains("write log(_t)"));
        Assert.Contains(Fit(null, cohort).Notes, note => note.IsWarning && note.Text.Contains("write log(_t)"));
    }

    /// <summary>Nearly all the excess deaths come within days, and the first panels are over a year wide.</summary>
    [Fact]
    public void AFitThatFailsOnWidePanelsIsRepeatedOnFinerOnes()
    {
        var random = new RandomStream(5);
        double[] deaths = [.. Enumerable.Range(0, 600).Select(row => random.Exponential() / (row % 4 == 0 ? 50 : 0.04))];
        double[] exits = [.. deaths.Select(time => Math.Min(time, 14))];
        var data = Numbers(("time", exits), ("dead", [.. deaths.Select(time => time < 14 ? 1.0 : 0)]));
        var cohort = Cohort.From(data, AllCause with { ExpectedRate = "0.04" });
        foreach (var model in (Model[])[Fit("_t", cohort), Fit("s(_t, k=4)", cohort)])
            Assert.InRange(model.Predict(new(Quantity.Survival) { Times = [1] }).Rows.Single().Estimate.Value, 0.7, 0.8);
    }

    [Theory]
    [InlineData("age + ti(_t, age, k=3)", true)]
    [InlineData("x + x:log(_t)", true)]
    [InlineData("s(_t, k=3) + ti(_t, age, k=3)", true)]
    [InlineData("s(_t, k=3) + age + ti(_t, age, k=3)", false)]
    [InlineData("te(_t, age, k=3)", false)]
    [InlineData("factor(sex) + s(_t, k=3, by=factor(sex))", false)]
    public void AnInteractionWithoutItsMainEffectsIsWarnedOf(string formula, bool isWarnedOf)
    {
        List<Note> notes = [];
        new PenalisedOptions { Covariates = formula }.Build(Patients, notes, RunContext.Default);
        Assert.Equal(isWarnedOf, notes.Exists(note => note.Code == Code.NoMainEffect));
    }

    [Fact]
    public void ANegativePowerOfTimeNeedsDelayedEntry()
    {
        Assert.Contains("no finite integral", Assert.Throws<InputException>(() => Fit("s(1 / _t)")).Message);
        Assert.InRange(Fit("1 / _t", Cohort.From(Data, AllCause with { Entry = "0.5" })).Coefficients()[0].StandardError.Value, 0.01, 1);
    }

    [Fact]
    public void WithoutExcessDeathsThereIsNoFit()
    {
        var cohort = Cohort.From(Draw(200), AllCause with { ExpectedRate = "5" });
        Assert.Throws<ConvergenceException>(() => Fit("x", cohort));
    }

    [Theory]
    [InlineData("s(_t, k=3)", Code.FewKnots)]
    [InlineData("s(stage)", Code.KnotsMerged)]
    [InlineData("age + s(age, k=4)", Code.TermOmitted)]
    [InlineData("s(_t, k=4) + te(_t, age, k=3)", Code.TermOmitted)]
    [InlineData("s(_t, k=4, by=factor(sex))", Code.NoMainEffect)]
    public void Notes(string formula, string code) => Assert.Contains(Fit(formula).Notes, note => note.Problem.Code == code);

    [Theory]
    [InlineData("s(x)", "at least 3 distinct values")]
    [InlineData("re((x > 5))", "at least two clusters")]
    [InlineData("factor(stage) + re(stage)", "leaves nothing")]
    [InlineData("s(age) + s(age, k=5)", "twice")]
    [InlineData("te(age, age)", "same variable twice")]
    [InlineData("s(age, year)", "write te(x, y)")]
    [InlineData("te(_t, age, k=(3,4,5))", "one for each variable")]
    [InlineData("s(age, k=2)", "from 3 to 50 knots")]
    [InlineData("s(age, knots=(60, 50, 70))", "rising order")]
    [InlineData("s(age):x", "by=factor(g)")]
    [InlineData("s(age + _t)", "mixes _t")]
    [InlineData("s(_t) + x:(_t > 1)", "rise or fall steadily")]
    [InlineData("s(log(_t - 1))", "rise or fall steadily")]
    [InlineData("offset(_t)", "cannot change with time")]
    [InlineData("te(_t, age, by=factor(sex))", "needs the main effect")]
    [InlineData("te(_t, age, year, time, k=9)", "above the limit")]
    public void Refuses(string formula, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Fit(formula)).Message);

    [Fact]
    public void OtherFamiliesRefuseWhatTheyCannotFit()
    {
        static string Refusal(FitOptions options, Cohort cohort = null) =>
            Assert.Throws<InputException>(() => Model.Fit(cohort ?? Patients, options)).Message;

        Assert.Contains("penalised term", Refusal(new CoxOptions { Covariates = "s(age)" }));
        Assert.Contains("penalised term", Refusal(Family("grouped") with { Covariates = "x + re(clinic)" }));
        Assert.Contains("Fit a penalised model", Refusal(new FlexibleOptions { Covariates = "s(_t)" }));
        Assert.Contains("belongs in", Refusal(new FlexibleOptions { TimeDependent = "s(age)" }));
        Assert.Contains("with a constant", Refusal(new FlexibleOptions { Covariates = "re(clinic)", Constant = false }));
        Assert.Contains(
            "robust", Refusal(new FlexibleOptions { Covariates = "re(clinic)" }, Cohort.From(Data, Relative with { Robust = true })));
    }

    private static double AgeEffect(double age) => 0.003 * (age - 65) * (age - 65);

    private static Table WithCurveAndClinics(Table table)
    {
        var random = new RandomStream(5);
        double[] effects = [.. Enumerable.Range(0, 40).Select(_ => 0.4 * random.Gaussian())];
        double[] times = [.. table["age"].Values.Zip(
            table["clinic"].Values, (age, clinic) => random.Exponential() / (0.2 * Math.Exp(AgeEffect(age) + effects[(int)clinic])))];
        return table.With(Column.FromNumbers("time", times.Select(time => Math.Min(time, 5))))
            .With(Column.FromNumbers("dead", times.Select(time => time < 5 ? 1.0 : 0)));
    }

    private static SmoothingProblem ProblemOf(Model model, Cohort cohort)
    {
        int own = model.Covariance.Size;
        double[] start = [.. model.State.Coefficients, .. new double[model.Form.Terms.DiagonalEffect.Count]];
        var likelihood = new ClusteredLikelihood(model.Form, cohort, RunContext.Default);
        return new(likelihood.Evaluate, PlacedPenalty.Of(model.Form.Terms.Penalised, own), new() { Held = new bool[own] }, start, 1);
    }
}
