using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Population;
using NetSurv.Simulation;

namespace NetSurv.Tests.Nonparametric;

/// <summary>Cohorts and life tables for the tests of this folder.</summary>
internal static class Samples
{
    public static readonly CohortOptions Plain =
        new() { Time = "time", Event = "dead", Population = PopulationTable.UnitedStates, Age = "age", Year = "year" };

    /// <summary>Simulated patients with a late entry for some, a frequency, a group and a potential follow-up.</summary>
    public static Table Patients(int count, int seed = 1, bool wholeDays = false) => SimulatedCohort.Draw(new()
    {
        Patients = count,
        Seed = seed,
        Covariates =
        [
            "age=uniform(30, 95)", "sex=categorical(1, 1)", "year=uniform(2003, 2012)", "late=uniform(-3, 3)", "late=max(late, 0)",
            "copies=categorical(1, 1, 1)", "group=categorical(1, 1, 1)", "closing=2017 - year",
        ],
        Lambda = [0.15],
        Gamma = [0.8],
        Effects = "0.02 * (age - 70)",
        CensorAt = ["closing"],
        CensorRate = "0.05",
        WholeDays = wholeDays,
        Population = PopulationTable.UnitedStates,
    }).ToTable();

    /// <summary>A life table with one rate below an age and another from it on.</summary>
    public static PopulationTable Rates(double young, double? old = null, int from = 80) =>
        PopulationTable.FromTable(new(
            Column.FromNumbers("age", Enumerable.Range(0, 100).Select(age => (double)age)),
            Column.FromNumbers("rate", Enumerable.Range(0, 100).Select(age => age < from ? young : old ?? young))));

    /// <summary>A cohort to solve by hand, with one expected rate for all.</summary>
    public static Cohort Tiny(double rate, double[] times, double[] dead, double[]? entries = null) => Cohort.From(
        new(
            Column.FromNumbers("time", times),
            Column.FromNumbers("dead", dead),
            Column.FromNumbers("entry", entries ?? new double[times.Length])),
        new() { Time = "time", Event = "dead", Entry = "entry", Population = Rates(rate), Age = "50" });

    /// <summary>Asserts that two results have the same numbers, to rounding.</summary>
    public static void Same(IEnumerable<object?[]> expected, IEnumerable<object?[]> actual) => Assert.Equal(
        expected.SelectMany(row => row),
        actual.SelectMany(row => row),
        (a, b) => a is double x && b is double y ? Math.Abs(x - y) <= 1e-8 * (1 + Math.Abs(x)) : Equals(a, b));

    public static void Says(IEnumerable<Note> notes, string part) =>
        Assert.Contains(notes, note => note.Text.Contains(part, StringComparison.Ordinal));
}
