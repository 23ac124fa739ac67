using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.Simulation;

/// <summary>
/// A simulated cohort after myocardial infarction, shaped like the Leicester cohort of Nelson, Lambert, Squire and Jones (2007, 2008):
/// admitted from 1993 to 2006 and followed to the end of 2006, with deaths from other causes as in the United States.
/// </summary>
public static class DemoCohort
{
    private static readonly string[] Columns = ["id", "admitted", "exit", "dead", "age", "sex", "agegroup", "diabetes", "glucose"];

    /// <summary>
    /// The design. Against 18to59, the excess hazard ratios are 2.4 for 60to75 and 6.3 for 76plus; that of diabetes is 1.4.
    /// </summary>
    public static SimulationOptions Options => new()
    {
        Patients = 4748,
        Seed = 1,
        Covariates =
        [
            "admitted = uniform(1993-01-01, 2006-12-30)",
            "sex = categorical(male: 0.68, female: 0.32)",
            "age = normal(if(sex == 'male', 65, 73.6), 12.5, 25, 99)",
            "age = floor(age)",
            "agegroup = if(age < 60, '18to59', if(age <= 75, '60to75', '76plus'))",
            "diabetes = binary(0.16)",
            "glucose = normal(log(7.8) + 0.45 * diabetes, 0.28)",
            "glucose = floor(10 * exp(glucose) + 0.5) / 10",
        ],

        // An acute component, largely spent in the first month, and a chronic one that keeps the late excess hazard positive.
        Lambda = [10, 0.0085],
        Gamma = [0.6, 0.9],
        Mixture = 0.08,
        Effects = "log(2.4) * (agegroup == '60to75') + log(6.3) * (agegroup == '76plus') + log(1.4) * diabetes + 0.1 * (sex == 'female') " +
            "+ 0.5 * (log(glucose / 7.8) - 0.45 * diabetes)",
        Origin = "admitted",
        CensorAt = ["2006-12-31"],
        Population = PopulationTable.UnitedStates,
    };

    /// <summary>The cohort, with the columns id, admitted, exit, dead, age, sex, agegroup, diabetes and glucose (mmol/l).</summary>
    /// <param name="patients">The number of rows; 4,748 if null.</param>
    /// <param name="seed">The seed; that of <see cref="Options"/> if null.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    public static Table Simulate(int? patients = null, long? seed = null, RunContext? run = null)
    {
        var options = Options;
        var table =
            SimulatedCohort.Draw(options with { Patients = patients ?? options.Patients, Seed = seed ?? options.Seed }, run).ToTable();
        return new([.. Columns.Select(name => table[name])], table.RowCount, table.Source);
    }
}
