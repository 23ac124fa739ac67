using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Prediction;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Models;

public class CancellationTests
{
    private static readonly FlexibleOptions Weibull = new() { Df = 1, Covariates = "x + age" };

    [Fact]
    public void ACohortOutlivesTheCallThatBuiltIt()
    {
        using var source = new CancellationTokenSource();
        var cohort = Cohort.From(Draw(200), Relative, new() { Cancellation = source.Token });
        source.Cancel();

        var fresh = Cohort.From(Draw(200), Relative);
        Assert.Equal(fresh.Account.ExpectedDeaths, cohort.Account.ExpectedDeaths);
        Assert.Equal(fresh.Take([0, 1]).Account.PersonYears, cohort.Take([0, 1]).Account.PersonYears);
        AssertSameFit(Model.Fit(fresh, Weibull), Model.Fit(cohort, Weibull));
        Assert.ThrowsAny<OperationCanceledException>(() => Cohort.From(Draw(200), Relative, new() { Cancellation = source.Token }));
    }

    [Theory]
    [InlineData("hazard")]
    [InlineData("log-hazard")]
    [InlineData("cox")]
    [InlineData("em")]
    public void AFitStopsAtItsNextIterationAndLeavesTheCohortUsable(string family)
    {
        FitOptions options = family switch
        {
            "cox" => new CoxOptions { Covariates = "x" },
            "em" => new EmOptions { Covariates = "x" },
            _ => Family(family),
        };
        var cohort = Cohort.From(Draw(300), family == "cox" ? AllCause : Relative);
        using var stopper = new Stopper(afterReports: 1);
        Assert.ThrowsAny<OperationCanceledException>(() => Model.Fit(cohort, options, stopper.Run));
        Assert.Equal(1, stopper.Reports);
        Assert.True(Model.Fit(cohort, options).Iterations > 1);
    }

    [Fact]
    public void ABootstrapStopsBetweenReplicates()
    {
        var cohort = Cohort.From(Draw(200), Relative);
        var model = Model.Fit(cohort, Weibull);
        using var stopper = new Stopper(afterReports: 3);
        Assert.ThrowsAny<OperationCanceledException>(() => model.Bootstrap(cohort, new(1000), run: stopper.Run));
        Assert.Equal(3, stopper.Reports);
    }

    [Fact]
    public void APredictionStopsAndLeavesTheModelUsable()
    {
        var model = Model.Fit(Cohort.From(Draw(200), Relative), Weibull);
        var patients = Draw(20_000);
        var options = new PredictionOptions(Quantity.Survival) { Times = [1, 5], Average = true };
        using var stopper = new Stopper(afterReports: 1);
        Assert.ThrowsAny<OperationCanceledException>(() => model.Predict(options, patients, stopper.Run));
        Assert.Equal(1, stopper.Reports);
        Assert.Equal(2, model.Predict(options, Draw(10)).Rows.Count());
    }

    /// <summary>Cancels a call from within, once it has reported its progress so many times.</summary>
    private sealed class Stopper(int afterReports) : IProgress<ProgressReport>, IDisposable
    {
        private readonly CancellationTokenSource source = new();

        public int Reports { get; private set; }

        public RunContext Run => new() { Threads = 1, Cancellation = source.Token, Progress = this };

        public void Report(ProgressReport value)
        {
            Reports++;
            if (Reports == afterReports)
                source.Cancel();
        }

        public void Dispose() => source.Dispose();
    }
}
