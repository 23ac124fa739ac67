using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// Penalised models in simulated cohorts of 200 to 5,000 from a known surface: how often they converge unaided, how often the 95%
/// intervals of net survival cover the truth, and what becomes of a random effect's standard deviation. Other deaths follow the US life
/// table, follow-up ends after 4 to 10 years, and a quarter of the patients enter late.
/// </summary>
internal static class PenalisedStudy
{
    private const int Hospitals = 40;
    private const int SmallestCohort = 200;
    private const int LargestCohort = 5000;

    private static readonly double[] Times = [1, 3, 8];
    private static readonly double[] Ages = [50, 65, 80];

    public static void Run()
    {
        Run(new("te(_t, age) + x + re(hospital)", Cohorts: 500, Level: -1.2, Sd: 0.3));
    }

    /// <summary>The same with other terms, and with a fifth of the excess hazard, so that most deaths have other causes.</summary>
    public static void RunHard()
    {
        Run(new("te(_t, age) + x + re(hospital)", Cohorts: 200, Level: -2.8, Sd: 0.3));
        Run(new("s(_t) + s(age) + ti(_t, age) + x", Cohorts: 200, Level: -2.8, Sd: 0));
        Run(new("te(log(_t), age) + x", Cohorts: 200, Level: -1.2, Sd: 0));
    }

    private static void Run(Setting setting)
    {
        var outcomes = new Outcome?[setting.Cohorts];
        RunContext.Default.For(outcomes.Length, seed => outcomes[seed] = Simulate(setting, seed));
        var fitted = outcomes.OfType<Outcome>().ToList();

        Console.WriteLine(Invariant($"{setting.Formula}, with {fitted.Average(fit => fit.ExcessShare):P0} of deaths excess"));
        int unsettled = fitted.Count(fit => !fit.HasSettled);
        Console.WriteLine($"  Converged: {fitted.Count} of {outcomes.Length}, {unsettled} with unsettled weights");
        double[] coverage = [.. Enumerable.Range(0, Ages.Length * Times.Length).Select(i => fitted.Average(fit => fit.Covers[i] ? 1 : 0))];
        Console.WriteLine(Invariant($"  Coverage of net survival: {coverage.Average():P1}. At {string.Join(", ", Times)} years:"));
        foreach (var (age, byTime) in Ages.Zip(coverage.Chunk(Times.Length)))
            Console.WriteLine(Invariant($"    Age {age}: ") + string.Join(", ", byTime.Select(share => Invariant($"{share:P1}"))));
        if (setting.Sd == 0)
            return;
        foreach (int least in (int[])[SmallestCohort, 1000])
        {
            var effects = fitted.Where(fit => fit.Patients >= least).Select(fit => fit.RandomEffect!).ToList();
            double covered = effects.Select(effect => effect.SdInterval())
                .Average(sd => sd.Lower <= setting.Sd && setting.Sd <= sd.Upper ? 1 : 0);
            Console.WriteLine(Invariant(
                $"  From {least} patients: mean standard deviation {effects.Average(effect => effect.Sd):F3}, covered in {covered:P1}"));
        }
    }

    /// <summary>The log excess hazard falls with time. Age has a curved effect, which is strongest in the first years.</summary>
    private static double LogHazard(Setting setting, double time, double age, double x)
    {
        double decades = (age - 65) / 10;
        return setting.Level - 0.7 * Math.Log(1 + time) + (0.15 + 0.2 * Math.Exp(-time / 2)) * decades + 0.04 * decades * decades + 0.4 * x;
    }

    private static double TrueSurvival(Setting setting, double time, double age)
    {
        const int Steps = 2000;
        var hazards = Enumerable.Range(0, Steps).Select(step => Math.Exp(LogHazard(setting, (step + 0.5) * time / Steps, age, x: 0)));
        return Math.Exp(-hazards.Average() * time);
    }

    private static Outcome? Simulate(Setting setting, int seed)
    {
        var random = new RandomStream(17, seed);
        int patients = (int)(SmallestCohort * Math.Pow((double)LargestCohort / SmallestCohort, random.Uniform()));
        double[] effects = [.. Enumerable.Range(0, Hospitals).Select(_ => setting.Sd * random.Gaussian())];
        List<double[]> rows = [];
        while (rows.Count < patients)
        {
            if (Patient(setting, effects, random) is { } row)
                rows.Add(row);
        }

        string[] names = ["entry", "time", "dead", "excess", "age", "sex", "year", "x", "hospital"];
        var data = new Table([.. names.Select((name, j) => Column.FromNumbers(name, rows.Select(row => row[j])))]);
        var options = new CohortOptions
        {
            Time = "time",
            Entry = "entry",
            Event = "dead",
            Population = PopulationTable.UnitedStates,
            Age = "age",
            Year = "year",
        };
        var run = RunContext.Default.Inner;
        try
        {
            var model = Model.Fit(Cohort.From(data, options, run), new PenalisedOptions { Covariates = setting.Formula }, run);
            var covers = Ages.SelectMany(age => model
                .Predict(new(Quantity.Survival) { At = [Invariant($"age={age},x=0")], Times = Times }, run: run).Rows
                .Zip(Times, (row, time) => row.Lower <= TrueSurvival(setting, time, age) && TrueSurvival(setting, time, age) <= row.Upper));
            double excessShare = data["excess"].Values.Sum() / data["dead"].Values.Sum();
            bool hasSettled = model.Notes.All(note => note.Problem.Code != Code.UnsettledWeights);
            return new(patients, excessShare, hasSettled, [.. covers], model.Smooths.FirstOrDefault(smooth => smooth.IsRandomEffect));
        }
        catch (ConvergenceException failure)
        {
            Console.WriteLine($"  Cohort {seed}, of {patients}: {failure.Message.Split('.')[0]}");
            return null;
        }
    }

    /// <summary>Null for a patient who died before entry.</summary>
    private static double[]? Patient(Setting setting, double[] effects, RandomStream random)
    {
        double age = 40 + 45 * random.Uniform();
        double year = 1990 + 10 * random.Uniform();
        int sex = 1 + random.Below(2);
        int x = random.Below(2);
        int hospital = random.Below(Hospitals);
        double entry = random.Below(4) == 0 ? 2 * random.Uniform() : 0;
        double end = 4 + 6 * random.Uniform();

        // Thinning: candidates come at a rate above the hazard, and each is a death with probability hazard / rate.
        double Hazard(double time) => Math.Exp(LogHazard(setting, time, age, x) + effects[hospital]);
        double rate = 2 * Hazard(0);
        double excessDeath = random.Exponential() / rate;
        while (excessDeath < end && random.Uniform() * rate > Hazard(excessDeath))
            excessDeath += random.Exponential() / rate;

        double otherDeath = OtherDeath(new(PopulationTable.UnitedStates.Grid(sex - 1), age, year), end, random.Exponential());
        double exit = Math.Min(end, Math.Min(excessDeath, otherDeath));
        return exit > entry ? [entry, exit, exit < end ? 1 : 0, exit == excessDeath ? 1 : 0, age, sex, year, x, hospital] : null;
    }

    /// <summary>The time at which the expected cumulative hazard reaches a value; infinite if it does not by the end.</summary>
    private static double OtherDeath(LifeLine line, double end, double cumulativeHazard)
    {
        foreach (var cell in line.Cells(0, end))
        {
            cumulativeHazard -= cell.Rate * (cell.End - cell.Start);
            if (cumulativeHazard <= 0)
                return cell.End + cumulativeHazard / cell.Rate;
        }
        return double.PositiveInfinity;
    }

    /// <summary>Level is the log excess hazard at time zero and age 65, and Sd that of the hospitals' effects.</summary>
    private sealed record Setting(string Formula, int Cohorts, double Level, double Sd);

    private sealed record Outcome(int Patients, double ExcessShare, bool HasSettled, bool[] Covers, SmoothSummary? RandomEffect);
}
