using NetSurv.Cohorts;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// How often a mixture cure model converges, covers the true fraction and warns, in simulated patients near 70 years old whose other
/// deaths follow the US life table. The model has a covariate without effect in all three predictors.
/// </summary>
internal static class CureStudy
{
    private const int Replicates = 200;

    private static readonly CureOptions Fit = new() { Covariates = "x", LambdaCovariates = "x", GammaCovariates = "x" };

    public static void Run()
    {
        foreach (int patients in (int[])[200, 2000])
        {
            Run("40% cured, 12 years", patients, lambdaOfFirst: 0, years: 12, truth: 0.4);
            Run("40% cured, 2 years", patients, lambdaOfFirst: 0, years: 2, truth: 0.4);
            Run("40% die at 0.05 a year, 12 years", patients, lambdaOfFirst: 0.05, years: 12, truth: 0);
        }
    }

    private static void Run(string name, int patients, double lambdaOfFirst, double years, double truth)
    {
        int fitted = 0, covered = 0, warned = 0;
        double sum = 0;
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            if (TryFit(Simulate(patients, lambdaOfFirst, years, replicate)) is not { } model)
                continue;
            var cured = model.Predict(new(Quantity.Cure) { At = ["x=0"] }).Rows.Single();
            fitted++;
            sum += cured.Estimate ?? 0;
            covered += cured.Lower <= truth && truth <= cured.Upper ? 1 : 0;
            warned += model.Notes.Any(note => note.IsWarning) ? 1 : 0;
        }
        Console.WriteLine(
            Invariant($"{name}, {patients} patients: {fitted} of {Replicates} converge, with mean fraction {sum / fitted:F3}; ") +
            Invariant($"of those, {100.0 * covered / fitted:F0}% cover {truth} and {100.0 * warned / fitted:F0}% warn"));
    }

    private static Cohort Simulate(int patients, double lambdaOfFirst, double years, int seed)
    {
        var design = new SimulationOptions
        {
            Patients = patients,
            Seed = seed,
            Covariates = ["age = normal(70, 10, 30, 95)", "sex = categorical(male: 0.5, female: 0.5)", "year = 1995", "x = binary(0.5)"],
            Lambda = [lambdaOfFirst, 0.8],
            Gamma = [1, 0.9],
            Mixture = 0.4,
            CensorAt = [Words.Exact(years)],
            Population = PopulationTable.UnitedStates,
        };
        var options = new CohortOptions { Time = "time", Event = "dead", Population = design.Population, Age = "age", Year = "year" };
        return Cohort.From(SimulatedCohort.Draw(design).ToTable(), options);
    }

    private static Model? TryFit(Cohort cohort)
    {
        try
        {
            return Model.Fit(cohort, Fit);
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }
}
