using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// What declaring times as rounded gains, in simulated patients near 78 years old whose times are completed months. Net survival is
/// exp(-0.35 t^0.5), other deaths follow the US life table, and follow-up ends at 8 years.
/// </summary>
internal static class RoundingStudy
{
    private const int Replicates = 200;
    private const double Lambda = 0.35, Gamma = 0.5;

    private static readonly double[] Times = [0.25, 5];

    private static readonly (string Name, FitOptions Options)[] Families =
    [
        ("flexible", new FlexibleOptions()),
        ("log-hazard", new LogHazardOptions { Df = 2 }),
        ("piecewise", new PiecewiseOptions { Breaks = [0, 0.25, 1, 8] }),
    ];

    private static readonly CohortOptions Months = new()
    {
        Time = "floor(12 * time) / 12",
        Event = "dead",
        CensorAt = ["8"],
        Population = PopulationTable.UnitedStates,
        Age = "age",
        Year = "year",
    };

    public static void Run()
    {
        foreach (int patients in (int[])[100, 1000])
        {
            Table[] tables = [.. Enumerable.Range(0, Replicates).Select(seed => Simulate(patients, seed))];
            foreach (var (name, options) in Families)
            {
                Report($"{patients} patients, {name}, taken as exact", tables, Months, options);
                Report($"{patients} patients, {name}, rounded", tables, Months with { Rounded = TimeUnit.Month }, options);
            }
        }
    }

    private static void Report(string name, Table[] tables, CohortOptions cohort, FitOptions options)
    {
        double[][] errors = [.. tables.Select(table => Errors(Cohort.From(table, cohort), options)).OfType<double[]>()];
        var summaries = Times.Select((time, i) => Invariant(
            $"at {time}: bias {errors.Average(error => error[i]):F4}, RMSE {Math.Sqrt(errors.Average(error => error[i] * error[i])):F4}"));
        Console.WriteLine($"{name}: {errors.Length} of {Replicates} converge; {string.Join("; ", summaries)}");
    }

    /// <summary>The errors in net survival at the times; null if the fit fails.</summary>
    private static double[]? Errors(Cohort cohort, FitOptions options)
    {
        try
        {
            var rows = Model.Fit(cohort, options).Predict(new(Quantity.Survival) { Times = Times }).Rows;
            return [.. rows.Zip(Times, (row, time) => (row.Estimate ?? double.NaN) - Math.Exp(-Lambda * Math.Pow(time, Gamma)))];
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    private static Table Simulate(int patients, int seed) => SimulatedCohort.Draw(new()
    {
        Patients = patients,
        Seed = seed,
        Covariates = ["age = normal(78, 8, 40, 99)", "sex = categorical(male: 0.5, female: 0.5)", "year = 1995"],
        Lambda = [Lambda],
        Gamma = [Gamma],
        CensorAt = ["9"],
        Population = PopulationTable.UnitedStates,
    }).ToTable();
}
