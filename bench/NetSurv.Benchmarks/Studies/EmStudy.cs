using NetSurv.Cohorts;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// The EM method's bias and coverage, and the size of the tests of fit, in simulated cohorts with proportional excess hazards.
/// Net survival is Weibull, other deaths follow the US life table, and times are whole days up to 10 years.
/// </summary>
internal static class EmStudy
{
    private const int Replicates = 2000;

    private static readonly (string Term, double Value)[] Truth = [("x", 0.5), ("age", 0.02), ("z", -0.3)];

    private static readonly EmOptions OneSided = new() { Covariates = "x + age + z" };

    public static void Run()
    {
        Run(1000, 0.25, OneSided);
        Run(5000, 0.25, OneSided);
        Run(1000, 0.08, OneSided);
        Run(5000, 0.08, OneSided);
        Run(5000, 0.08, OneSided with { Bandwidth = 10 });
        Run(1000, 0.012, OneSided);
    }

    /// <summary>Some of the same cohorts, smoothed on both sides.</summary>
    public static void RunTwoSided()
    {
        var twoSided = OneSided with { Smoothing = EmSmoothing.TwoSided };
        Run(1000, 0.25, twoSided);
        Run(1000, 0.08, twoSided);
        Run(5000, 0.08, twoSided);
        Run(1000, 0.012, twoSided);
    }

    private static void Run(int patients, double lambda, EmOptions fit)
    {
        var outcomes = new Outcome?[Replicates];
        RunContext.Default.For(Replicates, replicate => outcomes[replicate] = Simulate(patients, lambda, fit, replicate));
        var good = outcomes.OfType<Outcome>().ToList();
        Console.WriteLine(Invariant(
            $"{patients} patients, lambda {lambda}, {fit.Smoothing}, bandwidth {(fit.Bandwidth is null ? "by default" : fit.Bandwidth)}"));
        Console.WriteLine(
            Invariant($"  {good.Average(outcome => outcome.ExcessShare):P0} excess, {Replicates - good.Count} without a fit"));
        foreach (var (j, (term, value)) in Truth.Index())
        {
            double[] errors = [.. good.Select(outcome => outcome.Terms[j].Estimate!.Value / value - 1)];
            double bias = errors.Average();
            double chance = Math.Sqrt(errors.Average(error => (error - bias) * (error - bias)) / errors.Length);
            double coverage = good.Average(outcome => outcome.Terms[j].Lower <= value && value <= outcome.Terms[j].Upper ? 1 : 0);
            Console.WriteLine(
                Invariant($"  {term,-8} bias {bias,7:P1} (standard error {chance:P1})  coverage {coverage:P1}  {Sizes(good, j)}"));
        }
        Console.WriteLine($"  {"overall",-62} {Sizes(good, Truth.Length)}");
    }

    private static string Sizes(List<Outcome> outcomes, int row)
    {
        double Rejected(Func<Outcome, double?[]> tests) => outcomes.Average(outcome => tests(outcome)[row] < 0.05 ? 1 : 0);

        return Invariant($"max rejects {Rejected(outcome => outcome.Max):P1}  cvm rejects {Rejected(outcome => outcome.Cvm):P1}");
    }

    private static Outcome? Simulate(int patients, double lambda, EmOptions fit, int replicate)
    {
        var run = RunContext.Default.Inner;
        var design = new SimulationOptions
        {
            Patients = patients,
            Seed = replicate,
            Covariates = ["age=normal(65, 10, 30, 90)", "sex=categorical(1, 1)", "year=uniform(1990, 2000)", "x=binary(0.5)",
                "z=normal(0, 1)"],
            Lambda = [lambda],
            Gamma = [0.7],
            Effects = "0.5 * x + 0.02 * (age - 65) - 0.3 * z",
            CensorAt = ["10"],
            CensorRate = "0.03",
            WholeDays = true,
            Population = PopulationTable.UnitedStates,
        };
        var options = new CohortOptions { Time = "time", Event = "dead", Population = design.Population, Age = "age", Year = "year" };
        var cohort = Cohort.From(SimulatedCohort.Draw(design, run).ToTable(), options, run);
        try
        {
            var model = Model.Fit(cohort, fit, run);
            double?[] Tests(BridgeTest test) => [.. FitCheck.Of(model, cohort, new() { Test = test }, run).Rows.Select(row => row.P)];

            return model.Coefficients().Any(term => term.Status != TermStatus.Estimated) ? null
                : new(model.Statistics["excessDeaths"] / model.Account.Deaths, model.Coefficients(), Tests(BridgeTest.Max),
                Tests(BridgeTest.Cvm));
        }
        catch (ConvergenceException failure)
        {
            Console.Error.WriteLine($"Cohort {replicate}: {failure.Message.Split('.')[0]}.");
            return null;
        }
    }

    private sealed record Outcome(double ExcessShare, IReadOnlyList<Coefficient> Terms, double?[] Max, double?[] Cvm);
}
