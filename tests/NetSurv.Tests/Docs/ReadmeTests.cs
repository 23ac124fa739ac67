using NetSurv.Cohorts;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Population;
using NetSurv.Prediction;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Docs;

public class ReadmeTests
{
    private static string Copied(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name)).ReplaceLineEndings("\n");

    [Fact]
    public void TheExampleGivesWhatTheCommandLineDoes()
    {
        using var scratch = new Scratch();
        scratch.Json("demo --out ~/");
        scratch.Json(
            "fit flexible ~/cohort.csv --origin admitted --exit exit --event dead --rounded day --population us --age age " +
            "--covariates 'rcs(age, 3) + sex + diabetes' --df 5 --save ~/fitted.json");
        var rows = scratch.Json("predict ~/fitted.json survival --at age=70,sex=female,diabetes=0,1 --times 5").GetProperty("rows");
        Assert.Equal(
            rows.EnumerateArray().Select(row => (double?)row.GetProperty("lower").GetDouble()),
            Example(scratch.PathOf("cohort.csv")).Rows.Select(row => row.Lower));
    }

    [Fact]
    public void TheExampleHereIsTheReadmes()
    {
        string shown = Copied("README.md").Split("```csharp\n")[1].Split("```")[0].Split("\n\n")[1].Replace("\"cohort.csv\"", "path");
        Assert.Contains(
            string.Concat(shown.Split('\n').Select(line => line.Length == 0 ? "" : $"        {line}\n")), Copied("Docs/ReadmeTests.cs"));
    }

    private static PredictionResult Example(string path)
    {
        var data = DataFile.Read(path);
        var cohort = Cohort.From(data, new()
        {
            Origin = "admitted",
            Exit = "exit",
            Event = "dead",
            Rounded = TimeUnit.Day,
            Population = PopulationTable.UnitedStates,
            Age = "age",
        });
        var model = Model.Fit(cohort, new FlexibleOptions { Covariates = "rcs(age, 3) + sex + diabetes", Df = 5 });
        var survival = model.Predict(new(Quantity.Survival) { At = ["age=70,sex=female,diabetes=0,1"], Times = [5] });
        foreach (var row in survival.Rows)
            Console.WriteLine($"{row.Estimate:F3} ({row.Lower:F3} to {row.Upper:F3})");
        return survival;
    }
}
