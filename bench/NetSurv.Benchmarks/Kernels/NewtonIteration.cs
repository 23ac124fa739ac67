using System.Numerics;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Attributes;
using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Simulation;

namespace NetSurv.Benchmarks.Kernels;

/// <summary>
/// One Newton iteration (likelihood, score, information) over a million rows, beside the time just to read a stored design of that size.
/// </summary>
public class NewtonIteration
{
    private const int Rows = 1_000_000;
    private Likelihood likelihood = null!;
    private double[] parameters = [];
    private double[] stored = [];

    [Params("flexible 14", "flexible 26", "piecewise 18", "log-hazard 14")]
    public string Parameters { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        var table = SimulatedCohort.Draw(new()
        {
            Patients = Rows,
            Covariates =
            [
                "age=normal(68, 12, 18, 94)", "sex=categorical(1: 0.5, 2: 0.5)", "year=uniform(1985, 1998)",
                "stage=categorical(1: 0.3, 2: 0.3, 3: 0.25, 4: 0.15)", "dep=categorical(1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2, 5: 0.2)",
            ],
            Lambda = [0.07],
            Gamma = [0.8],
            Effects = "0.02 * (age - 68) + 0.7 * (stage - 1)",
            CensorAt = ["min(10, 2001 - year)"],
            WholeDays = true,
            Population = PopulationTable.UnitedStates,
        }).ToTable();
        var cohort = Cohort.From(
            table, new() { Time = "time", Event = "dead", Population = PopulationTable.UnitedStates, Age = "age", Year = "year" });
        FitOptions options = Parameters switch
        {
            "flexible 14" => new FlexibleOptions(),
            "flexible 26" => new FlexibleOptions { TimeDependent = "age + factor(stage)" },
            "piecewise 18" => new PiecewiseOptions { Breaks = [0, 1, 2, 3, 4, 5, 6, 7, 8, 10.1] },
            _ => new LogHazardOptions(),
        };
        var model = Model.Fit(cohort, options with { Covariates = "age + sex + factor(stage) + factor(dep)" });
        likelihood = ((LikelihoodFitter)model.Form.Fitter()).Likelihood(cohort, RunContext.Default);
        parameters = model.State.Coefficients;
        stored = [.. Enumerable.Repeat(1.0, Rows * parameters.Length)];
    }

    [Benchmark]
    public double Iteration() => likelihood.Evaluate(parameters).Value;

    [Benchmark(Baseline = true)]
    public double ReadStoredDesign() => Numerics.RowBlocks.SumBlocks(RunContext.Default, stored.Length, 1, (start, end, sums) =>
    {
        var sum = Vector<double>.Zero;
        foreach (var lane in MemoryMarshal.Cast<double, Vector<double>>(stored.AsSpan(start..end)))
            sum += lane;
        sums[0] = Vector.Sum(sum);
    })[0];
}
