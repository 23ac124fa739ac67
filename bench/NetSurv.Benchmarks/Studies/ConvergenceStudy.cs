using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Simulation;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// How often the flexible model converges unaided: 1,000 simulated cohorts of 200 to 5,000 patients (even on the log scale), with 1 to 6 df
/// and time-dependent effects of 1 to 3 df. Times are whole days. The scale, the shape of the hazard and delayed entry vary too.
/// </summary>
internal static class ConvergenceStudy
{
    private const int Cohorts = 1000;

    public static void Run()
    {
        var outcomes = new string[Cohorts];
        RunContext.Default.For(Cohorts, replicate => outcomes[replicate] = Outcome(replicate));
        foreach (var kind in outcomes.GroupBy(outcome => outcome).OrderByDescending(kind => kind.Count()))
            Console.WriteLine($"{kind.Count(),5}  {kind.Key}");
    }

    private static string Outcome(int replicate)
    {
        var (random, run) = (new RandomStream(2007, replicate), RunContext.Default.Inner);
        double Between(double low, double high) => low + (high - low) * random.Uniform();

        bool acute = random.Below(3) == 0;
        var design = new SimulationOptions
        {
            Patients = (long)(200 * Math.Pow(25, random.Uniform())),
            Seed = replicate,
            Covariates = ["age=normal(68, 11, 25, 95)", "sex=categorical(1: 0.55, 2: 0.45)", "year=uniform(1990, 2005)",
                "stage=categorical(1: 0.4, 2: 0.35, 3: 0.25)"],
            Lambda = acute ? [Between(3, 10), Between(0.02, 0.1)] : [Between(0.05, 0.4)],
            Gamma = acute ? [Between(0.4, 0.8), Between(0.8, 1.2)] : [Between(0.3, 1.3)],
            Mixture = acute ? Between(0.05, 0.25) : null,
            Effects = "0.02 * (age - 68) - 0.2 * (sex == 2) + 0.5 * (stage - 1)",
            CensorAt = [Words.Exact(5 + random.Below(6))],
            CensorRate = "0.05",
            WholeDays = true,
            Population = PopulationTable.UnitedStates,
        };
        var cohort = new CohortOptions
        {
            Time = "time",
            Event = "dead",
            Entry = random.Below(4) == 0 ? "1995 - year" : null,
            Population = design.Population,
            Age = "age",
            Year = "year",
        };
        var options = new FlexibleOptions
        {
            Covariates = "age + factor(sex) + factor(stage)",
            Scale = (Scale)(random.Below(2) * random.Below(4)),
            Df = 1 + random.Below(6),
            TimeDependent = new[] { "factor(sex)", "age", "factor(stage)", "age + factor(sex)" }[random.Below(4)],
            TimeDependentDf = Words.Exact(1 + random.Below(3)),
        };
        try
        {
            var model = Model.Fit(Cohort.From(SimulatedCohort.Draw(design, run).ToTable(), cohort, run), options, run);
            string[] unbounded = [.. model.Coefficients().Where(term => term.Status == TermStatus.Unbounded).Select(term => term.Term)];
            return unbounded is [] ? "converged" : unbounded is ["_ln_theta"]
                ? "converged, with theta at zero (the hazard scale)"
                : "converged, with unbounded terms";
        }
        catch (ConvergenceException failure)
        {
            Console.Error.WriteLine(
                $"Cohort {replicate}: {design.Patients} patients, {options.Scale}, {options.Df} df, {options.TimeDependentDf} for " +
                $"{options.TimeDependent}{(cohort.Entry is null ? "" : ", delayed entry")}. {failure.Message.Split('.')[0]}.");
            return "did not converge";
        }
    }
}
