using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Reports.Pages;
using NetSurv.Tests.Support;
using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

public sealed class ReportTests(Study study) : IClassFixture<Study>
{
    private const string AllCause = "~/cohort.csv --origin start --exit exit --event dead";

    [Theory]
    [InlineData($"{Cohort} --by stage {Covariates}", 12)]
    [InlineData(
        $"{Cohort} --let 'old=age >= 70' --where 'ck > 1' --censor-at 5 --by old --tvc stage --dftvc 1 --df 2 --level 90 --breaks " +
        "0,0.5,2,5 --times 0.5,3 --standardise 'cut(ck, 5)' --standard-weights 1,3 --plot-time-label 'Years since \"it\"' --missing=-9 " +
        "--robust", 10)]
    [InlineData($"{Cohort} --covariates 'te(_t, age, k=(3,3)) + stage + re(floor(ck))'", 10)]
    public void TheCommandsReproduceEveryFigureAndNumber(string arguments, int figures)
    {
        string html = File.ReadAllText(study.Report(arguments));
        Assert.DoesNotContain("class=\"omitted\">", html.Split("<noscript>")[0], StringComparison.Ordinal);
        Assert.Equal(figures, All(html, "<div class=\"wide\">(.*?)</div>").Length);
        foreach (string part in All(html, "<section(.*?)</section>")[1..^1])
        {
            List<string> drawn = [];
            List<double> numbers = [];
            foreach (string command in All(part, "<code>netsurv (.*?)</code>").Select(WebUtility.HtmlDecode))
            {
                numbers.AddRange(NumbersIn(study.Scratch.Json(command.Replace(" report-", " ~/report-"))));
                drawn.AddRange(All(command, @"--plot (\S+)").Select(name => File.ReadAllText(study.Scratch.PathOf(name))));
            }
            Assert.Equal(drawn, All(part, "<div class=\"wide\">(.*?)</div>"));

            // A table may show a number in percent, or a coefficient as a ratio.
            double[] offered = [.. numbers.SelectMany(number => new[] { number, 100 * number, Math.Exp(number) })];
            foreach (string cell in All(part, "<td>(.*?)</td>").Where(cell => !cell.Contains("&lt;") && !cell.Contains("year")))
            {
                foreach (string text in All(cell.Replace(",", "").Replace('−', '-'), @"(-?\d[\d.]*)"))
                {
                    double shown = double.Parse(text, CultureInfo.InvariantCulture), half = 0.5001 * Math.Pow(
                        10, -text.Split('.').Skip(1).Sum(digits => digits.Length));
                    Assert.True(offered.Any(number => Math.Abs(number - shown) <= half), $"No command gives the {text} in {part[..30]}");
                }
            }
        }
    }

    [Fact]
    public void CommandsCarryEveryOptionOfTheCohort()
    {
        foreach (var property in typeof(NetSurv.Cohorts.CohortOptions).GetProperties())
        {
            var options = new NetSurv.Cohorts.CohortOptions();
            string before = new Commands(options, new(), "data").On("smr", []);
            var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
            property.SetValue(options,
                type == typeof(PopulationTable) ? PopulationTable.UnitedStates
                : type.IsEnum ? Enum.ToObject(type, 1)
                : type.IsInterface ? new[] { "1" } : Convert.ChangeType(1, type, CultureInfo.InvariantCulture));
            Assert.True(before != new Commands(options, new(), "data").On("smr", []), property.Name);
        }
    }

    [Fact]
    public void TheDfIsChosenByAicUnlessGiven()
    {
        int best = study.Scratch.Json($"select flexible {Cohort}").GetProperty("rows")[0].GetProperty("df").GetInt32();
        Assert.Matches($"with {best} degrees? of freedom \\(df\\), chosen by Akaike", File.ReadAllText(study.Report(Cohort)));

        var output = study.Scratch.Json($"report {Cohort} --df 7 --title 'Our cohort' --save ~/seven.json --out ~/seven.html");
        string html = File.ReadAllText(output.GetProperty("report").GetString());
        Assert.Contains("with 7 degrees of freedom (df), as given", html, StringComparison.Ordinal);
        Assert.Contains("<h1>Our cohort</h1>", html, StringComparison.Ordinal);
        Assert.Equal(8, ModelFile.Load(study.Scratch.PathOf("seven.json")).Knots.Count);
    }

    [Theory]
    [InlineData(Cohort, "ratios time-dependence", "--covariates")]
    [InlineData($"{AllCause} --by stage", "deaths", "--population")]
    [InlineData($"{AllCause} --by stage --bhazard 0.01", "fit deaths", "in place of --bhazard")]
    [InlineData($"{Cohort} --by stage --entry 0.5", "deaths calculator", "Nobody was followed before 0.5 years")]
    [InlineData($"{Cohort} --split 'band=0,1' --covariates 'factor(band)' --dftvc 1", "fit deaths calculator", "--split")]
    [InlineData($"{Cohort} --by stage --let dead=0", "model ratios time-dependence fit knots deaths calculator", "There are no deaths")]
    public void APartThatCannotBeComputedSaysWhyAndTheRestAppears(string arguments, string lacking, string reason)
    {
        string html = File.ReadAllText(study.Report($"{arguments} --df 1"));
        string[] parts = [.. All(html, "<section id=\"(.*?)</section>").Skip(1).Select(part => part.Split("<noscript>")[0])];
        var omitted = parts.ToLookup(part => part.Contains("<p class=\"omitted\">"));
        Assert.Equal(10, parts.Length);
        Assert.Equal(lacking.Split(' '), omitted[true].Select(part => part.Split('"')[0]));
        Assert.Contains(reason, omitted[true].Last(), StringComparison.Ordinal);
    }

    [Fact]
    public void EveryWarningIsOnThePageAndNoRowIs()
    {
        string[] lines = File.ReadAllLines(study.Scratch.PathOf("cohort.csv"));
        var output = study.Scratch.Json($"report {Cohort} --covariates 'exact + ck' --cluster stage --df 2 --out ~/warned.html");
        string html = File.ReadAllText(study.Scratch.PathOf("warned.html"));
        string warnings = WebUtility.HtmlDecode(All(html, "<ul class=\"warnings\">(.*?)</ul>")[0]);
        string[] told = [.. output.GetProperty("notes").EnumerateArray().SelectMany(note => All(note.ToString(), "^Warning: (.*)"))];
        Assert.Contains(told, warning => warning.Contains("only 2 clusters"));
        Assert.All(told, warning => Assert.Contains(warning, warnings, StringComparison.Ordinal));
        Assert.All(
            lines.Skip(1).Select(line => line.Split(',')[1]).Where(exact => exact.Length > 9),
            exact => Assert.DoesNotContain(exact[..9], html, StringComparison.Ordinal));
        Assert.DoesNotMatch("(src|href)=\"(?!#|data:)|url\\(|@import", html);
    }

    [Fact]
    public void ThePageIsTheSameOnAnyThreads() => Assert.Equal(
        File.ReadAllText(study.Report($"{Cohort} --by sex --df 2 --threads 1")),
        File.ReadAllText(study.Report($"{Cohort} --by sex --df 2 --threads 3")));

    [Theory]
    [InlineData("--out ~/no.pdf", "must end in .html")]
    [InlineData("--out ~/no.html --covariates stge", "Did you mean stage?")]
    [InlineData("--out ~/no.html --covariates 'factor(stage, base=middle)'", "there is no level middle")]
    [InlineData("--out ~/no.html --by id", "groups of --by")]
    [InlineData("--out ~/no.html --df 0", "--df")]
    [InlineData("--out ~/no.html --dftvc 2", "--dftvc needs covariates")]
    [InlineData("--out ~/no.html --times 0,1", "--times")]
    [InlineData("--out ~/no.html --save ~/cohort.csv", "would overwrite the input")]
    public void BadOptionsAreRefusedAndNothingIsWritten(string options, string reason)
    {
        study.Scratch.Refuses($"report {Cohort} {options}", reason);
        Assert.Empty(Directory.GetFiles(study.Scratch.Folder, "no.*"));
    }

    [Fact]
    public void TheDemoWritesItsReportButReplacesNobodyElses()
    {
        using var scratch = new Scratch();
        string page = scratch.PathOf("report.html");
        Assert.Contains($"is in {page}", scratch.Run("demo --out ~/").Output, StringComparison.Ordinal);
        Assert.InRange(new FileInfo(page).Length, 100_000, 2_000_000);
        Assert.Equal(page, scratch.Json("demo --out ~/").GetProperty("report").GetString());

        File.WriteAllText(page, "<title>Mine</title>");
        scratch.Refuses("demo --out ~/", $"would replace {page}");
        Assert.Equal("<title>Mine</title>", File.ReadAllText(page));
    }

    private static string[] All(string text, string pattern) =>
        [.. Regex.Matches(text, pattern, RegexOptions.Singleline).Select(match => match.Groups[1].Value)];

    private static IEnumerable<double> NumbersIn(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Number => [element.GetDouble()],
        JsonValueKind.Array => element.EnumerateArray().SelectMany(NumbersIn),
        JsonValueKind.Object => element.EnumerateObject().SelectMany(property => NumbersIn(property.Value)),
        _ => [],
    };
}
