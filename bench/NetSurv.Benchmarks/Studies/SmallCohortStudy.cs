using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// How near the flexible model comes to the true 5-year net survival in small, old cohorts: 50 to 300 patients near 78 years old, with
/// times in completed months that are taken as exact. Net survival is Weibull, and other deaths follow the US life table.
/// </summary>
internal static class SmallCohortStudy
{
    private const int Cohorts = 200;
    private const double Years = 5;

    private static readonly FlexibleOptions Proportional = new() { Covariates = "x + factor(stage) + age" };

    public static void Run()
    {
        Sample[] samples = [.. Enumerable.Range(0, Cohorts).Select(Draw)];
        Judge("Auto, df 1 to 6 by select", samples, (cohort, run) => ModelSelection.Run(cohort, new(Proportional), run).Best);
        Judge("Free, df 1 to 6 by AIC alone", samples, LowestFreeAic);
        foreach (var rule in new[] { ExcessHazardRule.Auto, ExcessHazardRule.Free })
        {
            foreach (string effect in new[] { "x", "age", "factor(stage)" })
            {
                Judge($"{rule}, df 4 and a time-dependent effect of {effect}", samples, (cohort, run) =>
                    Model.Fit(cohort, Proportional with { Df = 4, TimeDependent = effect, ExcessHazard = rule }, run));
            }
        }
        Judge("The true model, a Weibull", samples, (cohort, run) => Model.Fit(cohort, Proportional with { Df = 1 }, run));
    }

    /// <summary>The choice as it is made where nothing looks for a rebound. The Weibull is fitted in any case.</summary>
    private static Model LowestFreeAic(Cohort cohort, RunContext run)
    {
        var free = Proportional with { ExcessHazard = ExcessHazardRule.Free };
        List<Model> models = [Model.Fit(cohort, free with { Df = 1 }, run)];
        for (int df = 2; df <= 6; df++)
        {
            try
            {
                models.Add(Model.Fit(cohort, free with { Df = df }, run));
            }
            catch (ConvergenceException)
            {
                // A fit that fails is no candidate.
            }
        }
        return models.MinBy(model => model.Aic)!;
    }

    private static void Judge(string name, Sample[] samples, Func<Cohort, RunContext, Model> fit)
    {
        var estimates = new PredictionRow?[samples.Length];
        RunContext.Default.For(samples.Length, i => estimates[i] = Estimate(samples[i], fit));
        var fitted =
            estimates.Zip(samples, (row, sample) => (Row: row!, sample.Truth)).Where(pair => pair.Row?.Estimate is not null).ToList();
        double[] errors = [.. fitted.Select(pair => pair.Row.Estimate!.Value - pair.Truth)];
        double coverage = fitted.Average(pair => pair.Row.Lower <= pair.Truth && pair.Truth <= pair.Row.Upper ? 1 : 0);
        Console.WriteLine(name);
        Console.WriteLine(Invariant($"  {fitted.Count} of {samples.Length} fitted, bias {errors.Average():F3}, coverage {coverage:P1}"));
        Console.WriteLine(Invariant(
            $"  root mean squared error {Math.Sqrt(errors.Average(error => error * error)):F3}, largest error {errors.Max(Math.Abs):F3}"));
    }

    private static PredictionRow? Estimate(Sample sample, Func<Cohort, RunContext, Model> fit)
    {
        var run = RunContext.Default.Inner;
        try
        {
            return fit(sample.Cohort, run).Predict(new(Quantity.Survival) { Times = [Years], Average = true }, sample.Data, run)
                .Rows.Single();
        }
        catch (ConvergenceException failure)
        {
            Console.Error.WriteLine($"Cohort {sample.Number}: {failure.Message}");
            return null;
        }
    }

    private static Sample Draw(int number)
    {
        var random = new RandomStream(2015, number);
        double lambda = 0.02 + 0.1 * random.Uniform();
        double gamma = 0.5 + 0.6 * random.Uniform();
        var design = new SimulationOptions
        {
            Patients = 50 + random.Below(251),
            Seed = number,
            Covariates =
            [
                "age=normal(78, 8, 50, 99)", "sex=categorical(1, 1)", "year=uniform(1995, 2005)", "x=binary(0.5)",
                "stage=categorical(1: 0.4, 2: 0.35, 3: 0.25)",
            ],
            Lambda = [lambda],
            Gamma = [gamma],
            Effects = "0.4 * x + 0.5 * (stage - 2) + 0.02 * (age - 78)",
            CensorAt = ["10"],
            CensorRate = "0.05",
            Population = PopulationTable.UnitedStates,
        };
        var run = RunContext.Default.Inner;
        var data = SimulatedCohort.Draw(design, run).ToTable();
        double TrueSurvival(int row)
        {
            double effect = 0.4 * data["x"].Values[row] + 0.5 * (data["stage"].Values[row] - 2) + 0.02 * (data["age"].Values[row] - 78);
            return Math.Exp(-lambda * Math.Pow(Years, gamma) * Math.Exp(effect));
        }

        var options = new CohortOptions
        {
            Time = "floor(12 * time) / 12",
            Event = "dead",
            Population = design.Population,
            Age = "age",
            Year = "year",
        };
        return new(number, data, Cohort.From(data, options, run), Enumerable.Range(0, data.RowCount).Average(TrueSurvival));
    }

    /// <summary>A simulated cohort, and its patients' mean true net survival.</summary>
    private sealed record Sample(int Number, Table Data, Cohort Cohort, double Truth);
}
