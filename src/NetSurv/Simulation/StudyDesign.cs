using System.Runtime.InteropServices;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;

namespace NetSurv.Simulation;

/// <summary>An estimate with its limits; NaN where the analysis failed.</summary>
internal readonly record struct StudyEstimate(double Value, double Lower, double Upper)
{
    public static StudyEstimate Failure { get; } = new(double.NaN, double.NaN, double.NaN);

    public bool Exists => !double.IsNaN(Value);

    public static StudyEstimate Of(double? value, double? lower, double? upper) =>
        value + lower + upper is { } sum && double.IsFinite(sum) ? new(value!.Value, lower!.Value, upper!.Value) : Failure;
}

/// <summary>A study's options, checked; and one replicate of one scenario, from the draws to the estimates.</summary>
internal sealed class StudyDesign
{
    private const int MostScenarios = 1000;
    private const int MostCohorts = 2_000_000;

    private readonly StudyOptions options;
    private readonly PopulationTable published;
    private readonly SimulationOptions[] cohorts;
    private readonly string[] keys;
    private readonly LifeTableOptions lifeTable;

    public StudyDesign(StudyOptions options)
    {
        (this.options, published) = (options, options.Population ?? PopulationTable.UnitedStates);
        Validate();
        int interval = options.Breaks.Skip(1).ToList().FindIndex(end => Math.Abs(end - options.Time) < Intervals.Slack);
        InputException.RefuseIf(
            interval < 0,
            Code.InvalidOption,
            $"⟦Time⟧ {Words.Number(options.Time)} must be one of ⟦Breaks⟧ after 0, because a life table has estimates only there.");
        lifeTable = new() { Breaks = [.. options.Breaks.Take(interval + 2)], Level = options.Level, ChecksWidths = false };
        keys = [.. KeyValues()];
        var adjusted = options.Prevalences.SelectMany(_ => options.OddsRatios, (prevalence, ratio) => (prevalence, ratio))
            .ToDictionary(pair => pair, pair => published.WithoutPrevalentCases(Words.Exact(pair.prevalence), Words.Exact(pair.ratio)));
        Scenarios = [.. options.Ages.SelectMany(_ => adjusted.Keys, (age, pair) => new StudyScenario(age, pair.prevalence, pair.ratio))];
        cohorts = [.. Scenarios.Select(scenario => new SimulationOptions
        {
            Patients = options.Patients,
            Covariates = ["exposed=binary(0.5)", .. keys],
            Lambda = [options.Lambda],
            Gamma = [options.Gamma],
            Effects = $"log({Words.Exact(options.HazardRatio)}) * exposed",
            CensorAt = [Words.Exact(options.Breaks[^1])],
            Population = adjusted[(scenario.Prevalence, scenario.OddsRatio)],
            Age = Words.Exact(scenario.Age),
            Year = published.HasYears ? Words.Exact(options.Year ?? 1995) : null,
        })];

        // One cohort of each age shows faults in the design at once, and says where the life table runs out.
        var trials =
            cohorts.DistinctBy(cohort => cohort.Age).Select(cohort => Declare(SimulatedCohort.Draw(cohort).ToTable(), cohort, published));
        Notes = [.. trials.SelectMany(trial => trial.Notes)
            .Concat(adjusted.Values.SelectMany(table => table.Notes).Where(note => note.IsWarning)).Distinct()];
    }

    public StudyScenario[] Scenarios { get; }

    public IReadOnlyList<Note> Notes { get; }

    public double[] Truths =>
        [.. StudyEstimator.All.Select(
            kind => kind.Quantity == "ratio" ? options.HazardRatio : Math.Exp(-options.Lambda * Math.Pow(options.Time, options.Gamma)))];

    public string Description =>
        $"{Words.Count(options.Patients, "patient")} a replicate " +
        $"({string.Join(", ", keys.Concat(cohorts[0].Year is { } year ? [$"year={year}"] : []))}), " +
        $"seed {options.Seed}, life table {published.Name}.\n" +
        $"Weibull lambda {Words.Exact(options.Lambda)} and gamma {Words.Exact(options.Gamma)}. " +
        $"Survival at {Words.Exact(options.Time)} years. " +
        $"Spline with {options.Df} df.\nBreaks: {Words.List(options.Breaks.Select(time => Words.Number(time)), 30)}.";

    /// <summary>Tells one design from another, whichever replicates are run: an FNV-1a hash of all that the estimates depend on.</summary>
    public string Fingerprint()
    {
        double[] numbers =
        [
            options.Patients, options.Seed, options.Year ?? 1995, options.Lambda, options.Gamma, options.HazardRatio, options.Time,
            options.Df, options.Level,
            .. options.Breaks, .. Scenarios.SelectMany(scenario => new[] { scenario.Age, scenario.Prevalence, scenario.OddsRatio }),
            .. string.Concat([Product.Version, .. keys]).Select(letter => (double)letter),
            .. published.Strata.SelectMany(stratum => stratum.Rates).Select(rate => (double)(float)rate),
        ];
        ulong hash = 14695981039346656037;
        foreach (byte part in MemoryMarshal.AsBytes(numbers.AsSpan()))
            hash = (hash ^ part) * 1099511628211;
        return $"s{hash >> 16:x12}";
    }

    /// <summary>All scenarios share a replicate's draws, which makes comparisons between them more precise.</summary>
    public void Run(int scenario, int replicate, Span<StudyEstimate> into, RunContext run)
    {
        var design = cohorts[scenario] with { Seed = (long)(new RandomStream(options.Seed, replicate).Uniform() * (1L << 53)) };
        var patients = SimulatedCohort.Draw(design, run).ToTable();
        double[] exposed = patients["exposed"].Values;
        int[] unexposed = [.. Enumerable.Range(0, exposed.Length).Where(row => exposed[row] == 0)];
        foreach (var (table, population) in new[] { published, design.Population! }.Index())
        {
            var cohort = Declare(patients, design, population, run);
            var life = unexposed.Length == 0 ? null : LifeTable.Estimate(cohort.Take(unexposed), lifeTable, run).Rows[^1].Ederer2;
            into[table] = StudyEstimate.Of(life?.Estimate, life?.Lower, life?.Upper);
            var piecewise = new PiecewiseOptions { Covariates = "exposed", Breaks = options.Breaks, Method = PiecewiseMethod.Grouped };
            (into[2 + table], into[6 + table]) = Fit(cohort, piecewise, run);
            (into[4 + table], into[8 + table]) = Fit(cohort, new FlexibleOptions { Covariates = "exposed", Df = options.Df }, run);
        }
    }

    private static Cohort Declare(Table patients, SimulationOptions design, PopulationTable population, RunContext? run = null) =>
        Cohort.From(patients, new() { Time = "time", Event = "dead", Population = population, Age = design.Age, Year = design.Year }, run);

    private static void RequireDistinct(IReadOnlyList<double> values, string option) =>
        InputException.RefuseIf(
            values.Count == 0 || values.Distinct().Count() < values.Count, Code.InvalidOption,
            $"{option} needs one or more values, none of them twice.");

    private (StudyEstimate Survival, StudyEstimate Ratio) Fit(Cohort cohort, FitOptions family, RunContext run)
    {
        try
        {
            var model = Model.Fit(cohort, family, run);
            var effect = model.Coefficients(options.Level).First(term => term.Term == "exposed");
            var wanted = new PredictionOptions(Quantity.Survival) { At = ["exposed=0"], Times = [options.Time], Level = options.Level };
            var survival = model.Predict(wanted, null, run).Rows.Single();
            static double? Ratio(double? coefficient) => coefficient is { } known ? Math.Exp(known) : null;
            return (
                StudyEstimate.Of(survival.Estimate, survival.Lower, survival.Upper),
                StudyEstimate.Of(Ratio(effect.Estimate), Ratio(effect.Lower), Ratio(effect.Upper)));
        }
        catch (Exception error) when (error is ConvergenceException or InputException)
        {
            // The options have been checked, so this replicate has too few deaths for the model.
            return (StudyEstimate.Failure, StudyEstimate.Failure);
        }
    }

    private IEnumerable<string> KeyValues()
    {
        var given = options.Keys.SelectMany(list => Syntax.Split(list, ','))
            .Select(text => Syntax.Assignment(text, "⟦Keys⟧", "NAME=VALUE, such as sex=female")).ToList();
        if (given.Find(pair => !published.Keys.Contains(pair.Name, StringComparer.OrdinalIgnoreCase)).Name is { } unknown)
        {
            throw new InputException(
                Code.UnknownColumn,
                $"⟦Keys⟧: the life table {published.Name} has no key {unknown}. Beside age and year it has: " +
                $"{Words.List(published.Keys.DefaultIfEmpty("none"))}.");
        }

        foreach (var (position, key) in published.Keys.Index())
        {
            string[] values = [.. given.Where(pair => pair.Name.Equals(key, StringComparison.OrdinalIgnoreCase)).Select(
                pair => Syntax.Unquote(pair.Value))];
            var match = new KeyMatch(published, position);
            var column = Column.FromText(
                key, [values.SingleOrDefault(_ => values.Length == 1) ?? (values.Length == 0 && Sex.IsKey(key) ? Sex.Male : "?")]);
            int found = match.Find(column, column.Values[0]);
            InputException.RefuseIf(
                found < 0, Code.MissingOption,
                $"The life table has rates by {key}. Give ⟦Keys⟧ {key}=VALUE once, with one of: {Words.List(match.Values)}.");
            yield return $"{(key.All(char.IsLetterOrDigit) ? key : $"`{key}`")}=\"{match.Values[found]}\"";
        }
    }

    private void Validate()
    {
        Normal.CriticalValue(options.Level);
        RequireDistinct(options.Ages, "⟦Ages⟧");
        RequireDistinct(options.Prevalences, "⟦Prevalences⟧");
        RequireDistinct(options.OddsRatios, "⟦OddsRatios⟧");
        Intervals.FromBreaks(options.Breaks);
        InputException.RefuseIf(options.Breaks[0] != 0, Code.InvalidOption, "⟦Breaks⟧ must start at 0.");
        InputException.RefuseIf(
            !options.Ages.All(age => age >= 0 && age + options.Breaks[^1] <= PopulationJoin.OldestAge),
            Code.InvalidOption,
            $"⟦Ages⟧ must be 0 or more, and at most {PopulationJoin.OldestAge} at the last of ⟦Breaks⟧.");
        InputException.RefuseIf(!(options.Lambda > 0), Code.InvalidOption, "⟦Lambda⟧ must be above 0.");
        InputException.RefuseIf(
            !(options.HazardRatio > 0 && double.IsFinite(options.HazardRatio)), Code.InvalidOption, "⟦HazardRatio⟧ must be above 0.");
        InputException.RefuseIf(
            options.Df is < 1 or > Limits.DegreesOfFreedom, Code.InvalidOption, $"⟦Df⟧ must be from 1 to {Limits.DegreesOfFreedom}.");
        InputException.RefuseIf(
            options.Year is not null && !published.HasYears,
            Code.OptionWithoutEffect,
            $"⟦Year⟧ has no effect: the life table {published.Name} has no calendar years.");
        InputException.RefuseIf(
            options.FirstReplicate < 1 || options.LastReplicate < options.FirstReplicate,
            Code.InvalidOption,
            "⟦Replicates⟧ is a count such as 1000, or a range from 1 up such as 251:500.");
        long scenarios = (long)options.Ages.Count * options.Prevalences.Count * options.OddsRatios.Count;
        Limits.Check(scenarios, MostScenarios, "The number of scenarios", "Give fewer ages, prevalences or odds ratios.");
        Limits.Check(
            scenarios * (options.LastReplicate - options.FirstReplicate + 1L),
            MostCohorts,
            "The number of scenarios multiplied by the number of replicates",
            "Give fewer of either.");
    }
}
