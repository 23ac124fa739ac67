using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Nonparametric;
using NetSurv.Population;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// The bias and coverage of 5-year Pohar Perme survival, and the size of the test between two equal groups, in simulated cohorts.
/// The excess hazard is constant in time and age, and other deaths follow the US life table.
/// </summary>
internal static class NetSurvivalStudy
{
    private const int Replicates = 2000;
    private const int Centres = 50;

    private static readonly CohortOptions Exact =
        new() { Time = "time", Event = "dead", Population = PopulationTable.UnitedStates, Age = "age", Year = "year" };

    private static readonly CohortOptions Weighted = Exact with { SamplingWeights = "if(age < 65, 2.5, 0.4)" };

    public static void Run()
    {
        Run("500 patients near 70", new(500, 70, 0.1), Exact);
        Run("60 patients near 82", new(60, 82, 0.1), Exact);
        Run("200 patients near 75, net survival near 1", new(200, 75, 0.004), Exact);
        Run("completed months, taken as exact", new(5000, 70, 0.1), Exact with { Time = "floor(12 * time) / 12" });
        Run("completed months, rounded", new(5000, 70, 0.1), Exact with { Time = "floor(12 * time) / 12", Rounded = TimeUnit.Month });
        Run("a period window of 3 years", new(1000, 70, 0.1), Exact with { Entry = "1997 - year", CensorAt = ["2000 - year"] });
        Run("weights as counts", new(500, 70, 0.1), Exact with { Weights = Weighted.SamplingWeights });
        Run("sampling weights", new(500, 70, 0.1), Weighted);
        Run("sampling weights, robust", new(500, 70, 0.1), Weighted with { Robust = true });
        Run("50 centres, ignored", new(1000, 70, 0.1, HasCentres: true), Exact);
        Run("50 centres, as clusters", new(1000, 70, 0.1, HasCentres: true), Exact with { Cluster = "centre" });
    }

    private static void Run(string name, Design design, CohortOptions options)
    {
        var outcomes = new Outcome[Replicates];
        RunContext.Default.For(Replicates, replicate => outcomes[replicate] = Estimate(Draw(design, replicate), options));
        double truth = design.Rates.Average(rate => Math.Exp(-5 * rate));
        string Summary(Func<Outcome, Proportion?> pick)
        {
            var all = outcomes.Select(pick).OfType<Proportion>().ToList();
            double coverage = all.Average(one => one.Lower <= truth && truth <= one.Upper ? 1 : 0);
            return Invariant($"bias {all.Average(one => one.Estimate) - truth,7:F4} coverage {coverage:P1}");
        }

        double? size = outcomes.Average(outcome => outcome.P is null ? (double?)null : outcome.P < 0.05 ? 1 : 0);
        Console.WriteLine(Invariant($"{name,-42} curve: {Summary(o => o.Curve)}  table: {Summary(o => o.Table)}  test rejects {size:P1}"));
    }

    private static Table Draw(Design design, int replicate)
    {
        // Each centre has the higher of the two rates with probability one half.
        var random = new Random(replicate);
        string highCentres = string.Join(',', Enumerable.Range(1, Centres).Where(_ => random.Next(2) == 0).Prepend(0));
        var options = new SimulationOptions
        {
            Patients = design.Patients,
            Seed = replicate,
            Covariates =
            [
                Invariant($"age=normal({design.Age}, 8, 30, 99)"), "sex=categorical(1, 1)", "year=uniform(1990, 2000)", "x=binary(0.5)",
                $"centre=categorical({string.Join(',', Enumerable.Repeat(1, Centres))})",
            ],
            Lambda = [design.Rates[0]],
            Gamma = [1],
            Effects = design.HasCentres ? $"log(4) * (centre in ({highCentres}))" : null,
            CensorAt = ["10"],
            CensorRate = "0.03",
            Population = PopulationTable.UnitedStates,
        };
        return SimulatedCohort.Draw(options, RunContext.Default.Inner).ToTable();
    }

    private static Outcome Estimate(Table patients, CohortOptions options)
    {
        var run = RunContext.Default.Inner;
        var cohort = Cohort.From(patients, options, run);
        var point = SurvivalCurve.Estimate(cohort, new() { Times = [5] }, run).Rows[0];
        var table = LifeTable.Estimate(cohort, new() { Breaks = [.. Enumerable.Range(0, 61).Select(month => month / 12.0)] }, run);
        return new(
            point.Estimate is { } estimate ? new(estimate, 0, point.Lower, point.Upper) : null,
            table.Rows[^1].PoharPerme,
            SurvivalCurve.Estimate(cohort, new() { Times = [0], By = ["x"] }, run).Test?.P);
    }

    private sealed record Design(int Patients, double Age, double Rate, bool HasCentres = false)
    {
        public double[] Rates => HasCentres ? [Rate / 2, 2 * Rate] : [Rate];
    }

    private sealed record Outcome(Proportion? Curve, Proportion? Table, double? P);
}
