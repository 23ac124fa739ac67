using System.Globalization;
using Microsoft.Playwright;
using NetSurv.Reports.Charts;
using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

public sealed class BrowserTests(Study study, Browser browser) : IClassFixture<Study>, IClassFixture<Browser>
{
    /// <summary>Labels of figures that overlap or are cut off, and a page that is wider than its window.</summary>
    private const string LayoutFaults = """
        () => [...document.querySelectorAll("svg")].filter(svg => svg.checkVisibility()).flatMap(svg => {
          const frame = svg.getBoundingClientRect();
          const labels = [...svg.querySelectorAll("text")].map(text => [text.textContent, text.getBoundingClientRect()]);
          return labels.flatMap(([name, a], i) => [
            ...a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1
              ? [`${name} is cut off`] : [],
            ...labels.slice(i + 1)
              .filter(([, b]) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2)
              .map(([other]) => `${name} overlaps ${other}`)]);
        }).concat(document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [])
        """;

    [Fact]
    public async Task TheCalculatorWorksByKeyboardAndMatchesPredict()
    {
        var page = await browser.Open(
            study.Report($"{Cohort} --by stage {Covariates} --df 3 --tvc stage --dftvc 2 --save ~/report-model.json"));

        // From the link in the contents, Tab reaches each control in turn: stage, sex, age, year and horizon.
        await page.GetByRole(AriaRole.Link, new() { Name = "Prognosis calculator" }).PressAsync("Enter");
        await Press(
            page, "Tab", "End", "Tab", "Home", "Tab", "8", "4", "ArrowUp", "Tab", "Home", "ArrowDown", "Tab", "End", "ArrowUp", "ArrowUp");
        await MatchesPredict(page, "--at stage=late,sex=female,age=85,start=1996-07-01 --times 4");
        await Press(page, "Home", "Shift+Tab", "End", "Shift+Tab", "5", "0", "Shift+Tab", "End", "Shift+Tab", "Home");
        await MatchesPredict(page, "--at stage=early,sex=male,age=50,start=2000-07-01 --times 30/365.25");

        await page.GetByLabel("age (").FillAsync("130");
        Assert.Contains("within the cohort's range", await page.InnerTextAsync("#problem"), StringComparison.Ordinal);
        Assert.False(await page.IsVisibleAsync("#outcomes"));
        await page.GetByLabel("age (").FillAsync("60.3");
        Assert.Contains("60 is used", await page.InnerTextAsync("#problem"), StringComparison.Ordinal);
        await MatchesPredict(page, "--at stage=early,sex=male,age=60,start=2000-07-01 --times 30/365.25");

        Assert.Empty(await page.EvaluateAsync<string[]>(LayoutFaults));
        await page.SetViewportSizeAsync(360, 700);
        Assert.Empty(await page.EvaluateAsync<string[]>(LayoutFaults));
        await page.EvaluateAsync("dispatchEvent(new Event('beforeprint'))");
        Assert.Equal(0, await page.Locator("details:not([open])").CountAsync());
        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [InlineData($"{Cohort} --covariates 'cut(age, 60, 75) * sex + fp(ck, -1, 1) + log(ck):stage + offset(ck / 20)' --level 80")]
    [InlineData(
        "~/cohort.csv --origin start --exit exit --event dead --population us --max-age 80 --let 'ck=2 * ck' --let 'born=start - " +
        "365.25 * exact' --let 'burden=ck * (1 + (stage == \"late\"))' --birth born --covariates burden")]
    public async Task TheCalculatorServesAnyFormulaAndItsOwnCommandsAgree(string arguments)
    {
        var page = await browser.Open(study.Report($"{arguments} --df 2 --dftvc 1 --save ~/report-model.json"));
        foreach (var control in await page.Locator(".patient select, .patient input").AllAsync())
            await control.PressAsync("ArrowUp");
        string command = await page.Locator("#calculator code").First.TextContentAsync();
        await MatchesPredict(page, command["netsurv predict report-model.json survival".Length..]);
        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [InlineData("'stage + s(age, k=4) + re(floor(ck)) + re(cut(exact, 60, 75))' --df 2")]
    [InlineData("'te(log(_t), age, k=(3,3)) + stage + re(floor(ck))'")]
    [InlineData("'s(_t, k=4) + stage + stage:_t'")]
    public async Task AReportTakesSmoothsAndRandomEffects(string model)
    {
        var page = await browser.Open(study.Report($"{Cohort} --covariates {model} --save ~/report-model.json"));
        await page.Locator(".patient select").First.PressAsync("End");

        await MatchesPredict(page, await page.Locator("#calculator .pattern").First.TextContentAsync());
        Assert.DoesNotContain("could not be computed", await page.InnerTextAsync("body"), StringComparison.Ordinal);
        Assert.Contains("Effective df", await page.InnerTextAsync("#smooths"), StringComparison.Ordinal);
        Assert.Empty(await page.EvaluateAsync<string[]>(LayoutFaults));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task MarkupStaysTextAndAGroupFollowsItsAge()
    {
        const string Name = "<img src=x>&", Young = "</script><script>alert(1)</script>", Old = "<b>\"old\", --></b>";
        string[] lines = File.ReadAllLines(study.Scratch.PathOf("cohort.csv"));
        string Group(string line) => int.Parse(line.Split(',')[2], CultureInfo.InvariantCulture) < 70 ? Young : Old.Replace("\"", "\"\"");
        study.Scratch.Write("markup.csv", string.Join('\n', lines.Select((line, i) => $"{line},\"{(i == 0 ? Name : Group(line))}\"")));
        var page = await browser.Open(study.Report(
            $"{Cohort.Replace("cohort.csv", "markup.csv")} --by '`{Name}`' --df 2 --title '{Young}' --plot-time-label '{Name}' --save " +
            "~/report-model.json"));

        Assert.Equal(Young, await page.TitleAsync());
        Assert.Equal(0, await page.Locator("img, b:not(figcaption b)").CountAsync());
        Assert.Equal(3, await page.Locator("script").CountAsync());
        Assert.Contains(Old, await page.Locator("svg text").AllTextContentsAsync());

        var group = page.GetByLabel(Name, new() { Exact = true });
        await page.GetByLabel("age (").FillAsync("80");
        Assert.Equal(Old, await group.InputValueAsync());
        await MatchesPredict(page, await page.Locator("#calculator .pattern").First.TextContentAsync());
        await group.SelectOptionAsync(Young);
        Assert.Equal("57", await page.GetByLabel("age (").InputValueAsync());
        Assert.Empty(await page.EvaluateAsync<string[]>(LayoutFaults));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task NoFigureHasTextThatOverlapsOrIsCutOff()
    {
        int[] widths = [720, 300];
        Picture[] pictures =
            [.. EveryFigure.All.SelectMany(_ => widths, (figure, width) => study.Plot($"{figure.Command} --plot-width {width}"))];
        Assert.All(pictures, picture => Assert.DoesNotContain("…", picture.Prose, StringComparison.Ordinal));
        string body = string.Concat(pictures.Select(picture => $"<p>{picture.Source}</p>"));
        var page = await browser.Open(study.Scratch.Write("figures.html", $"<!doctype html><meta charset=utf-8>{body}"));

        foreach (string font in (string[])["Helvetica", "DejaVu Sans", "Verdana"])
        {
            await page.AddStyleTagAsync(new() { Content = $"svg {{ font-family: '{font}', sans-serif }}" });
            Assert.Equal("", string.Join('\n', await page.EvaluateAsync<string[]>(LayoutFaults)));
        }
        Assert.Equal(2 * EveryFigure.All.Length, await page.Locator("svg").CountAsync());
    }

    [Fact]
    public async Task TextHasRoomInEachCommonFontOfThisMachine()
    {
        const string Widest = """
            ([texts, weight]) => {
              const pen = document.createElement("canvas").getContext("2d");
              const fonts = ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans", "Verdana"];
              return texts.map(text => Math.max(...fonts.map(font => {
                pen.font = `${weight} 100px "${font}", sans-serif`;
                return pen.measureText(text).width / 100;
              })));
            }
            """;
        string[] words = ["Överlevnad", "moški", "мужчины", "ЖЕНЩИНЫ", "επιβίωση", "−1 × 2 ≥ 3…"];
        string[] texts = [.. Enumerable.Range(' ', 95).Select(letter => $"{(char)letter}"), .. words];
        study.Scratch.Write("empty.html", "<!doctype html>");
        var page = await browser.Open(study.Scratch.PathOf("empty.html"));
        foreach (bool bold in (bool[])[false, true])
        {
            double[] ems = await page.EvaluateAsync<double[]>(Widest, new object[] { texts, bold ? "bold" : "normal" });
            foreach (var (text, measured) in texts.Zip(ems))
                Assert.True(Typesetting.Width(text, bold) / Typesetting.Size >= measured - 0.01, $"'{text}' needs {measured} em.");
        }
    }

    private static async Task Press(IPage page, params string[] keys)
    {
        foreach (string key in keys)
            await page.Keyboard.PressAsync(key);
    }

    private async Task MatchesPredict(IPage page, string options)
    {
        (string Id, string Quantity, string Field)[] shown =
        [
            ("net", "survival", "estimate"), ("lower", "survival", "lower"), ("upper", "survival", "upper"),
            ("alive", "all-cause-survival", "estimate"), ("disease", "crude-disease", "estimate"), ("other", "crude-other", "estimate"),
        ];
        int people = 0;
        foreach (var (id, quantity, field) in shown)
        {
            double wanted = study.Scratch.Json($"predict ~/report-model.json {quantity} {options}").GetProperty("rows")[0]
                .GetProperty(field).GetDouble();
            string text = await page.InnerTextAsync($"#{id}");
            Assert.Equal(wanted, double.Parse(await page.GetAttributeAsync($"#{id}", "data-value"), CultureInfo.InvariantCulture), 1e-4);
            Assert.Equal(100 * wanted, double.Parse(text.TrimEnd('%'), CultureInfo.InvariantCulture), quantity == "survival" ? 0.06 : 1);
            if (quantity == "survival")
                continue;
            Assert.Equal(int.Parse(text, CultureInfo.InvariantCulture), await page.Locator($"#people .{id}").CountAsync());
            people += int.Parse(text, CultureInfo.InvariantCulture);
        }
        Assert.Equal(100, people);
    }
}
