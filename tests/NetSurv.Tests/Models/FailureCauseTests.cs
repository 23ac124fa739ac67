using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class FailureCauseTests
{
    private static readonly FlexibleOptions Flexible = new() { Covariates = "x + factor(stage)", Df = 2 };

    /// <summary>
    /// The explanation for a fit of these data that is taken to have failed, at its estimates or with one of them run off.
    /// </summary>
    private static string Explanation(Cohort cohort, FitOptions options, string runsOff = null)
    {
        var form = options.Build(cohort, [], RunContext.Default);
        double[] parameters = [.. form.ParameterNames.Select(name => name == runsOff ? -30.0 : 0)];
        var maximum = new Maximum(parameters, 0, new(parameters.Length), 7, "it failed", new bool[parameters.Length]);
        return FailureCauses.Explain(cohort, new(form, maximum, new bool[parameters.Length], _ => []), new Maximiser());
    }

    [Fact]
    public void EachCauseIsNamedAlone()
    {
        var many = Cohort.From(Draw(1000), Relative);
        Assert.StartsWith("Try fewer", Explanation(many, Flexible));
        Assert.StartsWith("The effect of stage=3 diverges", Explanation(many, Flexible, "stage=3"));
        Assert.Matches(
            @"^The data have about \d+ excess deaths .* too few for 6 parameters", Explanation(Cohort.From(Draw(50), Relative), Flexible));
        Assert.StartsWith("Nobody enters before 1 years", Explanation(Cohort.From(Draw(1000), Relative with { Entry = "1" }), Flexible));
        var twoTimes = Cohort.From(Draw(1000), AllCause with { Time = "if(time < 2, 1, 3)" });
        Assert.StartsWith("The deaths fall at only 2 distinct times", Explanation(twoTimes, Flexible));
    }

    [Fact]
    public void AHazardWithAnInfiniteIntegralForSomePatientsIsWarnedOf()
    {
        var cohort = Cohort.From(Draw(400), AllCause);
        var model = Model.Fit(cohort, new LogHazardOptions { Covariates = "x", Df = 1, TimeDependent = "x", TimeDependentDf = "1" });
        IEnumerable<Note> NotesAt(double[] parameters) =>
            model.Form.Fitter().Diagnose(cohort, new(parameters, 0, model.Covariance, 1, null, new bool[4]), RunContext.Default);

        Assert.Empty(NotesAt(model.State.Coefficients));
        Assert.Contains("integral is infinite", Assert.Single(NotesAt([0, 0, -5, 0])).Text);

        var spiked = new Model(model.State with { Coefficients = [0, 0, -5, 0] });
        PredictionOptions survival = new(Quantity.Survival) { Times = [2] };
        static bool IsWarned(PredictionResult result) => result.Notes.Any(note => note.IsWarning && note.Code == Code.Extrapolation);

        Assert.True(IsWarned(spiked.Predict(survival with { At = ["x=1"] })));
        Assert.True(IsWarned(spiked.Predict(survival with { Average = true }, cohort.Data)));
        Assert.False(IsWarned(spiked.Predict(survival with { At = ["x=0"] })));
    }

    [Fact]
    public void ARealFailureGetsItsCause()
    {
        var cohort = Cohort.From(Draw(200), Relative with { Age = "105", Event = "dead & time > 2" });
        var failure = Assert.Throws<ConvergenceException>(() => Model.Fit(cohort, new LogHazardOptions { Df = 2 }));
        Assert.Contains("no excess deaths", failure.Message);
    }
}
