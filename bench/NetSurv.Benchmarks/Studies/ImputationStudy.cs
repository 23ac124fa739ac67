using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Nonparametric;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Results;
using NetSurv.Simulation;
using static System.FormattableString;

namespace NetSurv.Benchmarks.Studies;

/// <summary>
/// Bias and coverage with stage missing for about 30% of simulated patients, most often for those who die in the first year. Imputation
/// is set beside the complete records. Older patients have later stages, and other deaths follow the US life table.
/// </summary>
internal static class ImputationStudy
{
    private const int Replicates = 1000, Patients = 2000, Imputations = 10;
    private const double Lambda = 0.08, Gamma = 0.7, Years = 5;
    private const double MissingIfEarlyDeath = 0.6, MissingOtherwise = 0.19;

    private static readonly (string Term, double Value)[] Effects = [("stage=2", 1), ("stage=3", 2.2), ("age", 0.015)];

    private static readonly CohortOptions FollowUp =
        new() { Time = "time", Event = "dead", Population = PopulationTable.UnitedStates, Age = "age", Year = "year" };

    private static readonly FlexibleOptions Analysis = new() { Covariates = "factor(stage) + age + sex", Df = 3 };

    public static void Run()
    {
        double[] netSurvival = MeanSurvivalByStage(Simulate(1_000_000, seed: 0));
        var results = new (double Missing, Finding[] Complete, Finding[] Imputed)[Replicates];
        RunContext.Default.For(Replicates, replicate => results[replicate] = Replicate(replicate + 1, netSurvival));

        Console.WriteLine(
            Invariant($"{Replicates} cohorts of {Patients}, {results.Average(result => result.Missing):P1} of stage missing"));
        Console.WriteLine($"{"",-40}{"truth",8}{"complete: bias",16}{"coverage",10}{"imputed: bias",15}{"coverage",10}");
        foreach (var (i, first) in results[0].Imputed.Index())
        {
            Finding[] complete = [.. results.Select(result => result.Complete[i])];
            Finding[] imputed = [.. results.Select(result => result.Imputed[i])];
            Console.WriteLine(Invariant(
                $"{first.Name,-40}{imputed.Average(one => one.Truth),8:F3}{Bias(complete),16:P1}{Coverage(complete),10:P1}") +
                Invariant($"{Bias(imputed),15:P1}{Coverage(imputed),10:P1}"));
        }
    }

    /// <summary>Writes 100,000 such patients to stage-missing.csv, on which impute and the pooled fit can be timed.</summary>
    public static void WriteLargeCohort()
    {
        var table = WithStageMissing(Simulate(100_000, seed: 1), seed: 1);
        var lines = Enumerable.Range(0, table.RowCount).Select(row => table.Columns.Select(column => CellText.Exact(column[row])));
        var header = table.Columns.Select(column => column.Name);
        File.WriteAllLines("stage-missing.csv", lines.Prepend(header).Select(line => string.Join(',', line)));
    }

    private static double Bias(Finding[] findings) => findings.Sum(one => one.Estimate) / findings.Sum(one => one.Truth) - 1;

    private static double Coverage(Finding[] findings) =>
        findings.Average(one => one.Lower <= one.Truth && one.Truth <= one.Upper ? 1.0 : 0);

    private static (double Missing, Finding[] Complete, Finding[] Imputed) Replicate(int seed, double[] netSurvival)
    {
        var run = RunContext.Default.Inner;
        var full = Simulate(Patients, seed);
        var data = WithStageMissing(full, seed);
        var options = new ImputationOptions(Analysis) { Fill = ["factor(stage) ~ age + sex"], Imputations = Imputations, Seed = seed };
        var imputed = ImputedData.Draw(data, FollowUp, options, run);

        // A model's average takes the patients as fixed, so its truth is that of this cohort. Pohar Perme's is the population's.
        double[] ofCohort = MeanSurvivalByStage(full);
        Finding[] Analyse(Table table, CohortOptions rules)
        {
            var cohort = Cohort.From(table, rules, run);
            var model = Model.Fit(cohort, Analysis, run);
            var means = model.Predict(new(Quantity.Survival) { Times = [Years], Average = true, By = "stage" }, table, run).Rows;
            var curve = SurvivalCurve.Estimate(cohort, new() { Times = [Years], By = ["stage"] }, run).Rows;
            return
            [
                .. Effects.Select(effect => (effect, row: model[effect.Term]))
                    .Select(one => new Finding(one.effect.Term, one.effect.Value, one.row.Estimate, one.row.Lower, one.row.Upper)),
                .. means.Select(
                    (row, i) => new Finding($"model's net survival, stage {i + 1}", ofCohort[i], row.Estimate, row.Lower, row.Upper)),
                .. curve.Select((row, i) => new Finding($"Pohar Perme, stage {i + 1}", netSurvival[i], row.Estimate, row.Lower, row.Upper)),
            ];
        }

        var pooled = FollowUp with { Imputation = ImputedData.CopyColumn };
        return (imputed.Columns[0].Percent / 100, Analyse(data, FollowUp), Analyse(imputed.ToTable(), pooled));
    }

    private static Table Simulate(int patients, int seed) => SimulatedCohort.Draw(
        new()
        {
            Patients = patients,
            Seed = seed,
            Covariates =
            [
                "age = normal(68, 10, 40, 89)", "sex = categorical(0.5, 0.5)", "year = uniform(1995, 2005)",
                "second = exp(-0.3 + 0.01 * (age - 68))", "third = exp(-0.4 + 0.03 * (age - 68))", "total = 1 + second + third",
                "stage = categorical(1 / total, second / total, third / total)",
            ],
            Lambda = [Lambda],
            Gamma = [Gamma],
            Effects = "1 * (stage == 2) + 2.2 * (stage == 3) + 0.015 * (age - 68)",
            CensorAt = ["8"],
            Population = PopulationTable.UnitedStates,
        },
        RunContext.Default.Inner).ToTable();

    private static Table WithStageMissing(Table full, int seed)
    {
        var random = new RandomStream(seed, stream: -1);
        bool IsLost(int row) =>
            random.Uniform() < (full["dead"].Values[row] == 1 && full["time"].Values[row] < 1 ? MissingIfEarlyDeath : MissingOtherwise);

        var stages = Column.FromNumbers("stage", full["stage"].Values.Select((stage, row) => IsLost(row) ? double.NaN : stage));
        return new(full["age"], full["sex"], full["year"], full["time"], full["dead"], stages);
    }

    private static double[] MeanSurvivalByStage(Table full)
    {
        double Survival(double stage, double age)
        {
            double logRatio = (stage == 1 ? 0 : Effects[(int)stage - 2].Value) + Effects[2].Value * (age - 68);
            return Math.Exp(-Lambda * Math.Pow(Years, Gamma) * Math.Exp(logRatio));
        }

        return [.. full["stage"].Values.Zip(full["age"].Values).GroupBy(patient => patient.First).OrderBy(stage => stage.Key)
            .Select(stage => stage.Average(patient => Survival(stage.Key, patient.Second)))];
    }

    /// <summary>An estimate that does not exist counts as one that missed.</summary>
    private sealed record Finding(string Name, double Truth, double? Value, double? Lower, double? Upper)
    {
        public double Estimate => Value ?? double.NaN;
    }
}
