using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Inference;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Inference;

public class ImputationTests
{
    private static readonly FlexibleOptions Analysis = new() { Covariates = "factor(stage) + x + age", Df = 2 };
    private static readonly ImputationOptions Quick = new(Analysis) { Fill = ["factor(stage)"], Imputations = 3, Cycles = 2 };
    private static readonly Table Small = Without(Patients.Draw(300), "stage", (row, _) => row % 4 == 0);

    /// <summary>The table with some of a column's values deleted. The test is given the row and a uniform number.</summary>
    private static Table Without(Table table, string column, Func<int, double, bool> isLost)
    {
        var random = new RandomStream(column.Length);
        return table.With(
            Column.FromNumbers(column, table[column].Values.Select((value, row) => isLost(row, random.Uniform()) ? double.NaN : value)));
    }

    private static Model PooledFit(ImputedData imputed, CohortOptions cohort) =>
        Model.Fit(Cohort.From(imputed.ToTable(), cohort with { Imputation = ImputedData.CopyColumn }), imputed.Options.Model);

    /// <summary>
    /// Values are lost more often where they and the follow-up would have shown their effect, which complete records then miss.
    /// </summary>
    [Fact]
    public void AFactorAndANumberLostWithEarlyDeathsGiveTheEstimatesOfTheFullData()
    {
        var full = Patients.Draw(6000);
        var random = new RandomStream(3);

        // Size stands for age's effect on the disease. It is a column of its own, since age places patients in the life table.
        full = full.With(Column.FromNumbers("size", full["age"].Values.Select(age => age / 10 + random.Gaussian())));
        bool IsEarlyDeath(int row) => full["dead"].Values[row] == 1 && full["time"].Values[row] < 1.5 && full["x"].Values[row] == 1;
        var data = Without(full, "stage", (row, chance) => chance < (IsEarlyDeath(row) ? 0.7 : 0.15));
        data = Without(data, "size", (row, chance) => chance < (IsEarlyDeath(row) ? 0.5 : 0.15));

        var model = new FlexibleOptions
        {
            Covariates = "factor(stage) * sex + x + rcs(size, 2)",
            Df = 2,
            TimeDependent = "x",
            TimeDependentDf = "1",
        };
        var imputed =
            ImputedData.Draw(data, Patients.Relative, new(model) { Fill = ["factor(stage)", "size"], Imputations = 6, Cycles = 4 });
        var (truth, pooled) = (Model.Fit(Cohort.From(full, Patients.Relative), model), PooledFit(imputed, Patients.Relative));
        foreach (string term in new[] { "stage=2", "stage=3", "x", "size_rcs1", "_cons" })
            Assert.InRange((pooled[term].Estimate - truth[term].Estimate).Value / pooled[term].StandardError.Value, -1.5, 1.5);
        Assert.True(pooled["size_rcs1"].StandardError > truth["size_rcs1"].StandardError);

        var complete = Model.Fit(Cohort.From(data, Patients.Relative), model)["x"];
        Assert.True(truth["x"].Estimate - complete.Estimate > 6 * complete.StandardError);
        Assert.DoesNotContain(imputed.Notes, note => note.IsWarning);
    }

    /// <summary>Few of those who enter after four years have the late stage, and their imputed stages must be like their own.</summary>
    [Fact]
    public void ThoseWhoEnterLateAreImputedAsSurvivors()
    {
        var full = Patients.Draw(8000);
        var cohort = Patients.Relative with { Entry = "if(clinic < 10, 0, 4)", Where = "clinic < 10 | time > 4" };
        var data = Without(full, "stage", (_, chance) => chance < 0.5);
        var imputed = ImputedData.Draw(data, cohort, Quick with { Fill = ["factor(stage) ~ x + age"], Imputations = 6 });
        double[] stages = imputed.ToTable()["stage"].Values;

        // The mean stage is 2 from time zero, and 1.8 after four years. Without entry, both groups would be drawn around 1.87.
        bool IsImputedFromZero(int row) => full["clinic"].Values[row] < 10 && double.IsNaN(data["stage"].Values[row]);
        int[] early = [.. Enumerable.Range(0, 8000).Where(IsImputedFromZero)];
        double drawn = Enumerable.Range(0, 6).Average(copy => early.Average(row => stages[copy * 8000 + row]));
        Assert.Equal(early.Average(row => full["stage"].Values[row]), drawn, 0.06);
        Assert.Contains(imputed.Notes, note => note.Text.Contains("time of entry is added"));
    }

    [Fact]
    public void CopiesDependOnlyOnTheSeedAndKeepEveryObservedValue()
    {
        var cohort = Patients.Relative with { Where = "clinic > 3", Let = ["late=stage == 3"] };
        var options = Quick with { Model = Analysis with { Covariates = "late + x" } };
        double[] Stages(ImputationOptions own, int threads) =>
            ImputedData.Draw(Small, cohort, own, new() { Threads = threads }).ToTable()["stage"].Values;

        double[] stages = Stages(options, threads: 1);
        Assert.Equal(stages, Stages(options, threads: 3));
        Assert.Equal(stages[..600], Stages(options with { Imputations = 2 }, threads: 2));
        Assert.NotEqual(stages, Stages(options with { Seed = 2 }, threads: 1));
        Assert.NotEqual(stages[..300], stages[300..600]);
        foreach (var (i, stage) in stages.Index())
        {
            double given = Small["stage"].Values[i % 300];
            bool isImputed = double.IsNaN(given) && Small["clinic"].Values[i % 300] > 3;
            Assert.True(isImputed ? stage is 1 or 2 or 3 : stage.Equals(given));
        }
    }

    [Fact]
    public void TextStaysTextAndANumberStaysWhereTheModelCanUseIt()
    {
        var random = new RandomStream(5);
        var data = Small.With(Column.FromText("stage", Small["stage"].Values.Select(stage => double.IsNaN(stage) ? null : $"s{stage}")))
            .With(
                Column.FromNumbers("psa", Enumerable.Range(0, 300).Select(row => row % 5 == 0 ? double.NaN : Math.Exp(random.Gaussian()))));
        ImputedData Impute(string term, string fill) =>
            ImputedData.Draw(
                data, Patients.Relative, Quick with { Model = Analysis with { Covariates = $"stage + {term}" }, Fill = ["stage", fill] });

        foreach (var (term, fill) in new[] { ("log(psa)", "psa"), ("fp(psa, 0.5)", "psa"), ("psa", "log(psa)") })
        {
            var copies = Impute(term, fill).ToTable();
            Assert.All(copies["psa"].Values, psa => Assert.True(psa > 0));
            Assert.All(Enumerable.Range(0, 900), row => Assert.Matches("^s[123]$", (string)copies["stage"][row]));
        }
        Assert.Contains(Impute("psa", "psa").Notes, note => note.IsWarning && note.Text.Contains("write log(psa)"));
    }

    [Fact]
    public void ALevelWithoutDeathsKeepsItsShareOfTheSurvivors()
    {
        // Nobody at stage 1 dies, so its hazard has no finite estimate, and no patient who died can have been at stage 1.
        var full = Patients.Draw(400);
        full = full.With(Column.FromNumbers("dead", full["dead"].Values.Zip(full["stage"].Values, (dead, stage) => stage == 1 ? 0 : dead)));
        var data = Without(full, "stage", (row, _) => row % 4 == 0);
        var imputed = ImputedData.Draw(data, Patients.AllCause, Quick with { Imputations = 5, Cycles = 5 });
        var copies = imputed.ToTable();
        Assert.InRange(copies["stage"].Values.Zip(copies["dead"].Values).Count(patient => patient == (1, 1)), 0, 5);
        Assert.InRange(imputed.Columns[0].Distribution[0].Imputed - imputed.Columns[0].Distribution[0].Observed, -10, 10);
        Assert.Contains(imputed.Notes, note => note.Code == Code.TermUnbounded);
    }

    [Theory]
    [InlineData("factor(stage) + x ~ age", "Cannot read")]
    [InlineData("stage ~ age", "Write factor(stage) there too")]
    [InlineData("factor(stage) ~ dead", "would count twice")]
    [InlineData("factor(stage) ~ log(time)", "would count twice")]
    [InlineData("factor(stage) ~ stage", "its own predictors")]
    [InlineData("time ~ age", "gives the time or the event")]
    [InlineData("age ~ x", "places patients in the life table")]
    [InlineData("count ~ age", "has no missing values")]
    [InlineData("empty ~ age", "empty is never observed in the cohort")]
    [InlineData("factor(stage) ~ factor(lost)", "stage is never observed where lost=1")]
    [InlineData("log(signed) ~ age", "takes the logarithm of signed")]
    public void AFormulaThatCannotWorkIsRefusedByName(string fill, string message)
    {
        var stages = Small["stage"].Values;
        var data = Small.With(Column.FromNumbers("empty", stages.Select(_ => double.NaN)))
            .With(Column.FromNumbers("lost", stages.Select((_, row) => row % 8 == 0 ? 1.0 : 0)))
            .With(Column.FromNumbers("signed", stages.Select(stage => stage - 2)));
        var refusal = Assert.Throws<InputException>(() => ImputedData.Draw(data, Patients.Relative, Quick with { Fill = [fill] }));
        Assert.Contains(message, refusal.Message);
    }

    [Fact]
    public void ACohortThatCannotBeImputedIsRefusedByName()
    {
        void Refused(Table data, CohortOptions cohort, string message) =>
            Assert.Contains(message, Assert.Throws<InputException>(() => ImputedData.Draw(data, cohort, Quick)).Message);

        var cohort = Patients.Relative;
        Refused(Without(Small, "time", (row, _) => row == 9), cohort, "row 10: the time, time, is missing");
        Refused(Without(Small, "dead", (row, _) => row == 9), cohort, "the event, dead, is missing");
        Refused(Small, cohort with { Weights = "count" }, "Give each person a row");
        Refused(Small, cohort with { Cluster = "clinic" }, "independent");
        Refused(Small, cohort with { Split = "band=0,1,20" }, "one row for each person");
        Refused(Small, cohort with { Where = "missing(stage) | stage > 1" }, "impute everyone first");
        Refused(Small, cohort with { Let = ["stage=stage + 1"] }, "is made by");
    }

    [Fact]
    public void AnotherIncompleteCovariateIsCountedAndAnOmittedPredictorIsNamed()
    {
        var data = Without(Small, "x", (row, _) => row < 4);
        var imputed = ImputedData.Draw(data, Patients.Relative, Quick with { Fill = ["factor(stage) ~ x"] });
        Assert.Equal((296, 74), (imputed.Account.RowsUsed, imputed.Columns[0].Missing));
        Assert.Contains(imputed.Notes, note => note.IsWarning && note.Text.Contains("does not predict stage from age"));
    }

    [Fact]
    public void CyclesThatHaveNotSettledAreRecognised()
    {
        var random = new RandomStream(1);
        CycleTrace Trace(double drift, double memory)
        {
            double[] Copy()
            {
                double noise = 0;
                return [.. Enumerable.Range(0, 10).Select(cycle => drift * cycle + (noise = memory * noise + random.Gaussian()))];
            }
            return new("x", "mean", false, [0], [.. Enumerable.Range(0, 30).Select(_ => Copy())]);
        }

        Assert.True(Trace(drift: 0, memory: 0.5) is { Drifts: false, IsSlow: false });
        Assert.True(Trace(drift: 0.5, memory: 0.5).Drifts);
        Assert.True(Trace(drift: 0, memory: 0.99).IsSlow);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("dta")]
    public void TheCommandsGoFromACodeForUnknownToAPooledPrediction(string extension)
    {
        using var scratch = Patients.Folder();
        scratch.Write(
            "p.csv", Patients.Csv(Small.With(Column.FromNumbers("stage", Small["stage"].Values.Select(stage => stage > 0 ? stage : 0)))));
        const string Model = "@~/p.args --covariates 'factor(stage) + x' --df 2";
        var summary = scratch.Json(
            $"impute ~/p.csv {Model} --missing-codes stage=0 --fill 'factor(stage) ~ x' --imputations 3 --cycles 2 --out ~/i.{extension} " +
                "--plot ~/i.svg");
        Assert.Equal(75, summary.GetProperty("missing")[0].GetProperty("missing").GetInt32());
        Assert.Contains("Shared burn-in", File.ReadAllText(scratch.PathOf("i.svg")));

        var fit =
            scratch.Json($"fit flexible ~/i.{extension} {Model} --imputation _imputation --save ~/m.json --plot ~/m.svg --figure survival");
        Assert.Equal((300, 3), (fit.GetProperty("observations").GetInt32(), fit.GetProperty("imputations").GetInt32()));
        Assert.InRange(fit.GetProperty("coefficients")[0].GetProperty("missingInformation").GetDouble(), 0.001, 1);
        Assert.Equal(3, scratch.Json(
            $"predict ~/m.json survival --times 1 --average --by stage --data ~/i.{extension}").GetProperty("rows").GetArrayLength());
        scratch.Refuses($"impute ~/p.csv {Model} --fill stage", "--out");
        scratch.Refuses($"impute ~/p.csv {Model} --fill stage --imputations 1 --out ~/j.csv", "--imputations");
        scratch.Refuses($"impute ~/i.{extension} {Model} --fill stage --out ~/j.csv", "imputed already");
    }
}
