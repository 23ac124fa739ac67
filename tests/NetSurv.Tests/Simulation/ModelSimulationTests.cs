using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Simulation;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Simulation;

public class ModelSimulationTests
{
    private static readonly CohortOptions Declared = new()
    {
        Origin = "admitted",
        Exit = "exit",
        Event = "dead",
        Population = PopulationTable.UnitedStates,
        Age = "age",
        Let = ["old = age > 75"],
        CensorAt = ["5"],
    };

    private static readonly Table Demo = DemoCohort.Simulate(3000);
    private static readonly string[] Patients = ["age=80", "sex='male'", "admitted=2000-01-01"];

    public static TheoryData<string> Families => ["flexible", "odds", "piecewise", "log-hazard", "multiplicative"];

    [Theory]
    [MemberData(nameof(Families))]
    public void TimesInvertTheModelsCumulativeHazard(string family)
    {
        var model = Fit(family);
        double[] draws = SimulatedCohort.Draw(new() { Patients = 300, Lambda = [1], Gamma = [1] }).ToTable()["time"].Values;
        var table = SimulatedCohort.Draw(new() { Patients = 300, Model = model, Covariates = Patients, Cause = true, Effects = "log(2)" })
            .ToTable();
        foreach (var (row, time) in table["time"].Values.Index())
        {
            string pattern = family == "multiplicative" ? "age=80,sex=male,admitted=2000-01-01" : "age=80";
            double cumulative =
                -2 * Math.Log(model.Predict(new(Quantity.Survival) { At = [pattern], Times = [time] }).Rows.Single().Estimate!.Value);
            Assert.True(table["cause"].Values[row] == 1 ? Math.Abs(cumulative - draws[row]) < 1e-8 : cumulative < draws[row]);
        }
        Assert.Equal([0, 1], table["cause"].Distinct());
        Assert.Equal(5, table["time"].Values.Max());
    }

    [Theory]
    [InlineData("cox")]
    [InlineData("em")]
    public void AStepFunctionGivesTheFirstJumpPastTheDraw(string family)
    {
        var model = Fit(family);
        double[] draws = SimulatedCohort.Draw(new() { Patients = 60, Lambda = [1], Gamma = [1] }).ToTable()["time"].Values;
        var table = SimulatedCohort.Draw(new() { Patients = 60, Model = model, Covariates = Patients, Cause = true }).ToTable();
        foreach (var (row, time) in table["time"].Values.Index())
        {
            double[] around = [.. model.Predict(new(Quantity.Survival) { At = ["age=80"], Times = [time - 1e-6, time] }).Rows.Select(
                at => -Math.Log(at.Estimate!.Value))];
            Assert.Equal((true, table["cause"].Values[row] == 1), (around[0] < draws[row], around[1] >= draws[row]));
        }
        Assert.Contains(1, table["cause"].Values);
    }

    [Fact]
    public void AnAverageOfModelsGivesItsMeanSurvival()
    {
        var state = Fit("flexible").State;
        WeightedState Member(double weight, double shift) => new(
            weight, 0, state.Form,
            [.. state.Coefficients.Zip(state.Form.ParameterNames, (value, name) => name == "_cons" ? value + shift : value)],
            state.Covariance, state.Statuses);
        var model = new Model(
            state with
            {
                Combination = new ModelAverage([Member(0.7, 0), Member(0.3, 2)]),
                Cohort = state.Cohort with { Population = null, Age = null },
            });
        var table = SimulatedCohort.Draw(new() { Patients = 10_000, Model = model, Covariates = ["old=0"] }).ToTable();
        double predicted = model.Predict(new(Quantity.Survival) { At = ["old=0"], Times = [3] }).Rows.Single().Estimate!.Value;
        Assert.Equal(predicted, table["time"].Values.Average(time => time > 3 ? 1 : 0), 0.015);
    }

    [Fact]
    public void ANegativeExcessHazardIsWarnedOf()
    {
        var state = Fit("multiplicative").State;
        var model = new Model(state with { Coefficients = [.. state.Coefficients.Select(value => -Math.Abs(value))] });
        Assert.Contains(SimulatedCohort.Draw(new() { Model = model, Covariates = Patients }).Notes, note => note.IsWarning);
    }

    [Fact]
    public void TheCommandReadsASavedModelAndSaysWhatItLacks()
    {
        using var scratch = new Scratch();
        ModelFile.Save(
            Model.Fit(Cohort.From(Demo, Declared), new FlexibleOptions { Covariates = "diabetes", Df = 3 }), scratch.PathOf("model.json"));
        const string Placed = "simulate cohort --model ~/model.json --covariate age=70 --covariate sex=2 --covariate admitted=2000-01-01";
        var outcome = scratch.Run(Placed + " --covariate diabetes=1 --origin admitted --censor-at 2009-12-31 --format csv");
        Assert.StartsWith("id,age,sex,admitted,diabetes,exit,dead\n", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("extrapolated", outcome.Messages, StringComparison.Ordinal);
        scratch.Refuses(Placed, "--covariate 'diabetes=");
        scratch.Refuses(Placed + " --covariate diabetes=1 --gamma 1", "no effect");
        scratch.Refuses("simulate cohort --model ~/model.json --covariate diabetes=1", "--covariate 'age=");
    }

    private static Model Fit(string family) => Model.Fit(
        Cohort.From(Demo, family == "cox" ? Declared with { Population = null, Age = null } : Declared), family switch
        {
            "flexible" => new FlexibleOptions { Covariates = "old", TimeDependent = "old", TimeDependentDf = "1", Df = 3 },
            "odds" => new FlexibleOptions { Covariates = "old", Df = 3, Scale = Scale.Odds },
            "piecewise" => new PiecewiseOptions { Covariates = "old", Breaks = [0, 0.1, 1, 5] },
            "log-hazard" => new LogHazardOptions { Covariates = "old", Df = 3 },
            "cox" => new CoxOptions { Covariates = "old" },
            "em" => new EmOptions { Covariates = "old" },
            _ => new MultiplicativeOptions { Covariates = "old" },
        });
}
