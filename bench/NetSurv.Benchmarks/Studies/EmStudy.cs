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

    public static void Run()
    {
        (int, double, double?)[] scenarios = [(1000, 0.25, null), (5000, 0.25, null), (1000, 0.08, null), (5000, 0.08, null),
            (5000, 0.08, 10), (1000, 0.012, null)];
        foreach (var (patients, lambda, bandwidth) in scenarios)
        {
            var outcomes = new Outcome?[Replicates];
            RunContext.Default.For(Replicates, replicate => outcomes[replicate] = Simulate(patients, lambda, bandwidth, replicate));
            var good = outcomes.OfType<Outcome>().ToList();
            Console.WriteLine(
                Invariant($"{patients} patients, lambda {lambda}, bandwidth {(bandwidth is null ? "by default" : bandwidth)}"));
            Console.WriteLine(Invariant(
                $"  {good.Average(outcome => outcome.ExcessShare):P0} excess, {Replicates - good.Count} without a fit"));
            foreach (var (j, (term, value)) in Truth.Index())
            {
                double bias = good.Average(outcome => outcome.Terms[j].Estimate!.Value) / value - 1;
                double coverage = good.Average(outcome => outcome.Terms[j].Lower <= value && value <= outcome.Terms[j].Upper ? 1 : 0);
                Console.WriteLine(Invariant($"  {term,-8} bias {bias,7:P1}  coverage {coverage:P1}  {Sizes(good, j)}"));
            }
            Console.WriteLine($"  {"overall",-39} {Sizes(good, Truth.Length)}");
        }
    }

    private static string Sizes(List<Outcome> outcomes, int row)
    {
        double Rejected(Func<Outcome, double?[]> tests) => outcomes.Average(outcome => tests(outcome)[row] < 0.05 ? 1 : 0);

        return Invariant($"max rejects {Rejected(outcome => outcome.Max):P1}  cvm rejects {Rejected(outcome => outcome.Cvm):P1}");
    }

    private static Outcome? Simulate(int patients, double lambda, double? bandwidth, int replicate)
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
            var model = Model.Fit(cohort, new EmOptions { Covariates = "x + age + z", Bandwidth = bandwidth }, run);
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
