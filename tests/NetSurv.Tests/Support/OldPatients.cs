using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Simulation;

namespace NetSurv.Tests.Support;

/// <summary>Small simulated cohorts of old patients with few excess deaths and times in whole months, on which fits go wrong.</summary>
internal static class OldPatients
{
    public static CohortOptions Options { get; } = Patients.Relative with { Time = "(floor(12 * time) + 1) / 12" };

    public static FlexibleOptions Flexible { get; } = new() { Covariates = "x + age", Df = 5 };

    /// <summary>A cohort whose free fit with 5 df falls and returns towards 1.</summary>
    public static Table Rebounding { get; } = Enumerable.Range(0, 100).Select(seed => Draw(seed)).First(RisesFar);

    public static Table Draw(int seed, int count = 120) => SimulatedCohort.Draw(new()
    {
        Patients = count,
        Seed = seed,
        Covariates =
            ["age=normal(78, 8, 50, 99)", "sex=categorical(1, 1)", "year=uniform(1995, 2005)", "x=binary(0.5)", "count=categorical(1, 1)"],
        Lambda = [0.07],
        Gamma = [0.7],
        Effects = "0.4 * x",
        CensorAt = ["10"],
        CensorRate = "0.05",
        Population = PopulationTable.UnitedStates,
    }).ToTable();

    /// <summary>The cohort's mean survival at every month.</summary>
    public static double[] MeanSurvival(Model model, Table data)
    {
        double[] months = [.. Enumerable.Range(1, 120).Select(month => month / 12.0)];
        var wanted = new NetSurv.Prediction.PredictionOptions(NetSurv.Prediction.Quantity.Survival) { Times = months, Average = true };
        return [.. NetSurv.Prediction.Predictor.Predict(model, wanted, data).Rows.Select(row => row.Estimate.Value)];
    }

    public static double GreatestRise(double[] survival) => survival.Select((value, i) => value - survival[..(i + 1)].Min()).Max();

    private static bool RisesFar(Table data)
    {
        try
        {
            var cohort = Cohort.From(data, Options);
            var free = Model.Fit(cohort, Flexible with { ExcessHazard = ExcessHazardRule.Free });
            return GreatestRise(MeanSurvival(free, data)) > 0.15
                && Model.Fit(cohort, Flexible).Coefficients().All(term => term.StandardError < 10);
        }
        catch (ConvergenceException)
        {
            return false;
        }
    }
}
