using System.Text.Json;
using NetSurv.Data;
using NetSurv.Numerics;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Support.Patients;

namespace NetSurv.Tests.Cli;

/// <summary>Cutting people into episodes under --id changes nothing, in any command.</summary>
public sealed class EpisodePropertyTests : IDisposable
{
    /// <summary>Fields that count or name the rows of the file.</summary>
    private static readonly string[] AboutTheFile = ["rowsRead", "rowsUsed", "leftOut", "notes", "warnings", "problems", "report", "model"];

    private static readonly Dictionary<string, string> Cohorts = new()
    {
        ["exact"] = "",
        ["late"] = "--where 'time > entry' --censor-at 6.3 --weights count",
        ["months"] = "--rounded month --cluster clinic",
        ["visits"] = "--last-alive 'max(0, whole - 1.7)' --robust",
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("exact", "lifetable DATA --breaks 0:6 --by x")]
    [InlineData("late", "lifetable DATA --breaks 0:6:0.5 --standardise icss1")]
    [InlineData("months", "lifetable DATA --breaks 0:6 --standardise 'cut(age, 65)' --standard-weights 0.5,0.5 --brenner")]
    [InlineData("exact", "lifetable DATA --breaks 0:4 --potfu 10")]
    [InlineData("exact", "curve DATA --times 1:6 --by x")]
    [InlineData("visits", "curve DATA --times 1:6 --method ederer2")]
    [InlineData("exact", "curve DATA --times 1:4 --method hakulinen --potfu 10")]
    [InlineData("late", "curve DATA --times 1:6 --method incidence --let 'rival=dead & x' --let 'dead=dead & !x' --competing rival")]
    [InlineData("months", "smr DATA --by stage")]
    [InlineData("exact", "smr DATA --breaks 0:5")]
    [InlineData("exact", "fit flexible DATA --covariates 'rcs(age, 3) + x' --tvc x --dftvc 1 --bootstrap 10")]
    [InlineData("late", "fit flexible DATA --covariates 'ns(age, 2, winsor=(5,95)) + factor(quantiles(age, 3))' --bootstrap 5")]
    [InlineData("visits", "fit flexible DATA --covariates x --df 2 --scale odds")]
    [InlineData("exact", "fit flexible DATA --covariates 'rcs(age, 2) + band:x' --split band=0,1.5")]
    [InlineData("visits", "fit flexible DATA --covariates band:x --split band=0,1.5 --df 1")]
    [InlineData("months", "fit log-hazard DATA --covariates 'rcs(age, 2)' --df 2")]
    [InlineData("visits", "fit piecewise DATA --covariates x --breaks 0,2,6")]
    [InlineData("late", "fit piecewise DATA --covariates x --breaks 0,1,2,6 --method grouped")]
    [InlineData("exact", "fit piecewise DATA --covariates x --breaks 0,1,2,6 --method binomial")]
    [InlineData("months", "fit multiplicative DATA --covariates x --breaks 0,1,12")]
    [InlineData("visits", "fit cure DATA --covariates x")]
    [InlineData("exact", "fit penalised DATA --covariates 's(_t, k=4) + s(age, k=4)'")]
    [InlineData("exact", "fit em DATA --covariates 'x + rcs(age, 2)'")]
    [InlineData("exact", "select flexible DATA --covariates 'x + age' --df 1:3")]
    [InlineData("months", "select piecewise DATA --covariates x --breaks 0:6 --baseline fp --degree 1")]
    public void AnAnalysisOfACohort(string cohort, string command)
    {
        WriteFiles(cohort);
        AssertSameForBoth(name => scratch.Json(command.Replace("DATA", $"~/{name}.csv @~/{name}.args")));
    }

    [Theory]
    [InlineData("exact", "predict MODEL survival --times 1,5 --average --by x --data DATA")]
    [InlineData("late", "predict MODEL life-lost --times 5 --average --standardise icss1 --data DATA")]
    [InlineData("months", "predict MODEL rmst --times 5 --average --at x=1 --versus x=0 --contrast difference --data DATA --bootstrap 5")]
    [InlineData("exact", "predict MODEL hazard --times 2 --at x=1,age=70 --data DATA --bootstrap 5")]
    [InlineData("exact", "check MODEL DATA")]
    [InlineData("months", "check MODEL DATA")]
    [InlineData("visits", "check MODEL DATA")]
    public void AUseOfAModel(string cohort, string command)
    {
        WriteFiles(cohort);
        AssertSameForBoth(name =>
        {
            scratch.Json($"fit flexible ~/{name}.csv @~/{name}.args --covariates 'x + rcs(age, 2)' --df 2 --save ~/{name}.json");
            return scratch.Json(command.Replace("MODEL", $"~/{name}.json").Replace("DATA", $"~/{name}.csv"));
        });
    }

    [Fact]
    public void ACoxModelAndItsBaseline()
    {
        WriteFiles("exact");
        string Fit(string name) => $"fit cox ~/{name}.csv --time time --event dead --entry entry {(name == "cut" ? "--id id" : "")} " +
            $"--covariates 'x + rcs(age, 2)' --robust --save ~/{name}.json";
        AssertSameForBoth(name => scratch.Json(Fit(name)));
        AssertSameForBoth(name => scratch.Json($"baseline ~/{name}.json"));
        AssertSameForBoth(name => scratch.Json($"predict ~/{name}.json survival --times 3 --average --data ~/{name}.csv"));
    }

    [Fact]
    public void ModelsOfTheTwoFilesCompareAsOfOne()
    {
        WriteFiles("months");
        scratch.Json("fit flexible ~/whole.csv @~/whole.args --save ~/smaller.json");
        AssertSameForBoth(name =>
        {
            scratch.Json($"fit flexible ~/{name}.csv @~/{name}.args --covariates x --save ~/larger.json");
            return scratch.Json("compare ~/smaller.json ~/larger.json");
        });
    }

    [Theory]
    [InlineData("fit flexible DATA --covariates 'x + age' --df 2 --figure survival --plot-by x --plot OUT")]
    [InlineData("fit flexible DATA --covariates 'x + rcs(age, 2)' --df 2 --figure shape --plot OUT")]
    [InlineData("curve DATA --by x --plot OUT")]
    public void AFigure(string command)
    {
        WriteFiles("exact");
        string Drawn(string name)
        {
            scratch.Json(command.Replace("DATA", $"~/{name}.csv @~/{name}.args").Replace("OUT", $"~/{name}.svg"));
            return File.ReadAllText(scratch.PathOf($"{name}.svg"));
        }

        Assert.Equal(Drawn("whole"), Drawn("cut"));
    }

    [Fact]
    public void TheTablesOfAReport()
    {
        WriteFiles("months");
        string[] Tables(string name)
        {
            scratch.Json($"report ~/{name}.csv @~/{name}.args --by x --covariates age --df 2 --out ~/{name}.html");
            string page = File.ReadAllText(scratch.PathOf($"{name}.html"));
            var tables = page.Split("<table").Skip(1).Select(rest => rest.Split("</table>")[0]);
            return [.. tables.Where(table => !table.Contains("Rows read", StringComparison.Ordinal))];
        }

        string[] whole = Tables("whole");
        Assert.NotEmpty(whole);
        Assert.Equal(whole, Tables("cut"));
    }

    private static void AssertSameForBoth(Func<string, JsonElement> run) => AssertSame(run("whole"), run("cut"), "");

    private static void AssertSame(JsonElement expected, JsonElement actual, string path)
    {
        Assert.True(expected.ValueKind == actual.ValueKind, $"{path}: {actual} is not {expected}");
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (var field in expected.EnumerateObject().Where(field => !AboutTheFile.Contains(field.Name)))
                    AssertSame(field.Value, actual.GetProperty(field.Name), $"{path}.{field.Name}");
                break;
            case JsonValueKind.Array:
                Assert.Equal(expected.GetArrayLength(), actual.GetArrayLength());
                for (int i = 0; i < expected.GetArrayLength(); i++)
                    AssertSame(expected[i], actual[i], $"{path}[{i}]");
                break;
            case JsonValueKind.Number:
                AssertClose(expected.GetDouble(), actual.GetDouble(), 1e-8, path);
                break;
            default:
                Assert.Equal(expected.ToString(), actual.ToString());
                break;
        }
    }

    /// <summary>
    /// Writes whole.csv with a row for each person, and cut.csv with the same people cut at each whole year and at one more time.
    /// The last episodes come first, so that the people keep their order, and the bootstrap its draws.
    /// </summary>
    private void WriteFiles(string cohort)
    {
        var people = Draw(240, seed: 5);
        double[] entries = cohort == "late" ? people["entry"].Values : new double[people.RowCount];
        double[] times = [.. people["time"].Values.Select(time => cohort == "months" ? Math.Floor(12 * time) / 12 : time)];
        people = people.With(Column.FromNumbers("entry", entries)).With(Column.FromNumbers("time", times))
            .With(Column.FromNumbers("whole", times)).With(Column.FromNumbers("id", times.Select((_, row) => (double)row)));

        var random = new RandomStream(2);
        List<(int Person, int FromLast, double Entry, double Exit)> episodes = [];
        for (int person = 0; person < times.Length; person++)
        {
            double[] cuts = [.. Enumerable.Range(1, 10).Select(year => (double)year), 5 * random.Uniform()];
            double[] edges = [entries[person], .. cuts.Where(cut => cut > entries[person] && cut <= times[person]).Order(), times[person]];
            for (int i = 1; i < edges.Length; i++)
                episodes.Add((person, edges.Length - 1 - i, edges[i - 1], edges[i]));
        }
        episodes = [.. episodes.OrderBy(episode => episode.FromLast)];
        double[] died = people["dead"].Values;
        var cut = people.Take([.. episodes.Select(episode => episode.Person)])
            .With(Column.FromNumbers("entry", episodes.Select(episode => episode.Entry)))
            .With(Column.FromNumbers("time", episodes.Select(episode => episode.Exit)))
            .With(Column.FromNumbers("dead", episodes.Select(episode => episode.FromLast == 0 ? died[episode.Person] : 0)));

        scratch.Write("whole.csv", Csv(people));
        scratch.Write("cut.csv", Csv(cut));
        scratch.Write("whole.args", $"{Patients.Words} --entry entry {Cohorts[cohort]}");
        scratch.Write("cut.args", $"{Patients.Words} --entry entry --id id {Cohorts[cohort]}");
    }
}
