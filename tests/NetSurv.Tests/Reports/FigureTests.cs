using System.Text.Json;
using NetSurv.Reports.Charts;
using static NetSurv.Tests.Reports.EveryFigure;
using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

public sealed class FigureTests(Study study) : IClassFixture<Study>
{
    [Theory]
    [MemberData(nameof(EveryFigure.Cases), MemberType = typeof(EveryFigure))]
    public void EachFigureHasItsLabels(string command, string labels)
    {
        var picture = study.Plot(command);
        Assert.All(labels.Split('|'), label => Assert.Contains(label, picture.Prose, StringComparison.Ordinal));
        Assert.DoesNotContain("NaN", picture.Source, StringComparison.Ordinal);
    }

    [Fact]
    public void ACurveAndItsBandReadAsTheTableHasThem()
    {
        string command = $"{Predict} survival --at {Patient}";
        var picture = study.Plot(command);
        var band = picture.Longest(Picture.Blue, "fill");
        foreach (var row in Rows($"{command} --times 0.05,1,4"))
        {
            Assert.Equal(Number(row, "estimate"), picture.Read(picture.Longest(Picture.Blue), Number(row, "time")), 0.002);
            Assert.Equal(Number(row, "upper"), picture.Read(band, Number(row, "time")), 0.002);
            Assert.Equal(Number(row, "lower"), picture.Read([.. Enumerable.Reverse(band)], Number(row, "time")), 0.002);
        }
    }

    [Fact]
    public void AFitsHazardIsTheMeanThatPredictGives()
    {
        var picture = study.Plot($"{Fit} --plot-by stage");
        foreach (var row in Rows($"{Predict} hazard --average --by stage --data ~/cohort.csv --times 0.02,1,4 --per 1000"))
        {
            var line = picture.Longest(row.GetProperty("stage").GetString() == "early" ? Picture.Blue : Picture.Orange);
            Assert.Equal(1, picture.Read(line, Number(row, "time"), Math.Sqrt, logarithmic: true) / Number(row, "estimate"), 0.01);
        }
    }

    [Fact]
    public void ASweepAndAShapeBothShowTheRatioOverTheCovariate()
    {
        var shape = study.Plot($"{Fit} --figure shape");
        string median = shape.Texts.Single(text => text.StartsWith("age, against ", StringComparison.Ordinal))[13..];
        string command = $"{Predict} hazard --times 1 --versus age={median} --contrast ratio --at stage=late,sex=male,age=";
        foreach (var picture in new[] { shape, study.Plot(command + "46:88") })
        {
            foreach (var row in Rows(command + "50,85"))
            {
                Assert.Equal(
                    1, picture.Read(picture.Longest(Picture.Blue), Number(row, "age"), logarithmic: true) / Number(row, "estimate"), 0.01);
            }
        }
    }

    [Fact]
    public void AGroupedCovariatesRatioOverTimeIsTheOneThatPredictGives()
    {
        var picture = study.Plot($"fit flexible {Cohort} --covariates 'cut(age, 70)' --df 2 --tvc 'cut(age, 70)' --dftvc 2 --save " +
            "~/cut.json --figure time-dependence");
        Assert.Contains("age: 70+ against <70", picture.Texts);
        foreach (var row in Rows("predict ~/cut.json hazard --at age=80 --versus age=50 --contrast ratio --times 0.1,3"))
        {
            Assert.Equal(
                1,
                picture.Read(picture.Longest(Picture.Blue), Number(row, "time"), Math.Sqrt, logarithmic: true) / Number(row, "estimate"),
                0.01);
        }
    }

    [Fact]
    public void StackedLayersEndAtTheCrudeProbabilities()
    {
        string whom = $"--at {Patient},start=1999-01-01";
        var picture = study.Plot($"{Predict} crude-other {whom} --figure stacked");
        double disease = Number(Rows($"{Predict} crude-disease {whom} --times 4")[0], "estimate");
        double alive = Number(Rows($"{Predict} all-cause-survival {whom} --times 4")[0], "estimate");
        Assert.Equal(disease, picture.Read(picture.Longest(Picture.Orange, "fill"), 4), 0.002);
        Assert.Equal(1 - alive, picture.Read(picture.Longest("#56b4e9", "fill"), 4), 0.002);
    }

    [Fact]
    public void StackedCausesEndAtTheirIncidenceAndAtAllCauseSurvival()
    {
        var picture = study.Plot($"{Incidence} --at stage=late --figure stacked");
        double first = Number(Rows($"{Incidence} --at stage=late --times 4")[0], "estimate");
        double alive = Number(Rows($"{Incidence.Replace("incidence", "all-cause-survival")} --at stage=late --times 4")[0], "estimate");
        Assert.Equal(first, picture.Read(picture.Longest(Picture.Orange, "fill"), 4), 0.002);
        Assert.Equal(1 - alive, picture.Read(picture.Longest("#56b4e9", "fill"), 4), 0.002);
    }

    [Fact]
    public void StackedIncidencesAreThoseOfEachCause()
    {
        var picture = study.Plot($"curve {Causes} --figure stacked");
        double own = Number(Rows($"curve {Causes} --times 4")[0], "estimate");
        string swapped = "--event 'dead & ck >= 6' --competing 'dead & ck < 6'";
        double competing = Number(Rows($"curve ~/cohort.csv --origin start --exit exit {swapped} --times 4")[0], "estimate");
        Assert.Equal(own, picture.Read(picture.Longest(Picture.Orange, "fill"), 4), 0.002);
        Assert.Equal(own + competing, picture.Read(picture.Longest("#56b4e9", "fill"), 4), 0.002);
    }

    [Theory]
    [InlineData("--by sex --times 0.3,1,4")]
    [InlineData("--entry 0.5 --times 1,4 --method crude-disease")]
    [InlineData("--method ederer1 --by sex --versus sex=male --robust")]
    public void TheSweepThatServesTheFigureLeavesTheTableAsItIs(string options)
    {
        var alone = study.Scratch.Json($"curve {Cohort} {options}");
        var beside = study.Scratch.Json($"curve {Cohort} {options} --plot ~/once.svg");

        Assert.Equal(alone.GetProperty("notes").GetRawText(), beside.GetProperty("notes").GetRawText());
        Assert.Equal(alone.GetProperty("rows").GetArrayLength(), beside.GetProperty("rows").GetArrayLength());
        foreach (var (wanted, got) in alone.GetProperty("rows").EnumerateArray().Zip(beside.GetProperty("rows").EnumerateArray()))
            Assert.All(["time", "atRisk", "estimate", "se"], name => Assert.Equal(Number(wanted, name), Number(got, name), 1e-10));
    }

    [Fact]
    public void AForestPlotPrintsBothModelsRatios()
    {
        string Ratio(string family)
        {
            var row = study.Scratch.Json($"fit {family} {Cohort} {Covariates}").GetProperty("coefficients")[0];
            double Of(string name) => Math.Exp(Number(row, name));
            return FormattableString.Invariant($"{Of("estimate"):F2} ({Of("lower"):F2} to {Of("upper"):F2})");
        }

        var outcome = study.Must($"fit flexible {Cohort} {Covariates} --figure forest --plot-cox --plot ~/forest.svg");
        Assert.Contains(
            $"late {Ratio("flexible")} {Ratio("cox")}",
            new Picture(File.ReadAllText(study.Scratch.PathOf("forest.svg"))).Prose,
            StringComparison.Ordinal);
        Assert.Contains("leaves out rcs(age, 2)", outcome.Messages, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("curve")]
    [InlineData("lifetable --breaks 0:4")]
    public void ATinyCohortByHand(string command)
    {
        // Survival is 3/4 after the death at 0.5, and 3/8 after that at 2.5; the patient censored at 1.5 is no longer at risk then.
        study.Scratch.Write("tiny.csv", "t,d\n0.5,1\n1.5,0\n2.5,1\n4,0\n");
        var picture = study.Plot($"{command} ~/tiny.csv --time t --event d --plot-width 300");
        Assert.Equal(300, (int)picture.Root.Attribute("width"));
        Assert.EndsWith("Number at risk 4 3 2 1 1", picture.Prose, StringComparison.Ordinal);
        var line = picture.Longest(Picture.Blue);
        Assert.Equal(0.75, picture.Read(line, 1.5), 0.002);
        Assert.Equal(0.375, picture.Read(line, 3.5), 0.002);
    }

    [Fact]
    public void APiecewiseRateIsExcessDeathsOverPersonYears()
    {
        string command = $"lifetable {Cohort} --breaks 0,1,5";
        var picture = study.Plot($"{command} --figure hazard --plot-time linear");
        var row = Rows(command)[1];
        double rate = 1000 * (Number(row, "d") - Number(row, "d_star")) / Number(row, "y");
        Assert.Equal(1, picture.Read(picture.Longest(Picture.Blue), 3, logarithmic: true) / rate, 0.01);
    }

    [Fact]
    public void ACurveStopsWhereFewRemain()
    {
        study.Scratch.Write("tail.csv", "t,d\n" + string.Concat(Enumerable.Range(1, 100).Select(i => $"{i}e-1,1\n")));
        var outcome = study.Must("curve ~/tail.csv --time t --event d --plot ~/tail.svg");
        var picture = new Picture(File.ReadAllText(study.Scratch.PathOf("tail.svg")));
        Assert.Contains("fewer than 10 patients remain", outcome.Messages, StringComparison.Ordinal);
        Assert.DoesNotContain("10", picture.Texts);
    }

    [Theory]
    [InlineData($"{Predict} survival --data ~/cohort.csv --times 1:5", "--average")]
    [InlineData($"{Predict} survival --data ~/cohort.csv", "each row's own time")]
    [InlineData($"{Predict} survival --at stage=late,early,sex=male,age=50:80", "room for 12 curves")]
    [InlineData($"{Predict} survival --at {Patient} --figure stacked", "crude-disease")]
    [InlineData($"{Predict} survival --at {Patient} --times 5 --plot-time log", "no time axis")]
    [InlineData($"{Predict} hazard --at {Patient} --times 0", "nothing to draw")]
    [InlineData($"curve {Cohort} --by age,sex", "room for 12 curves")]
    [InlineData($"curve {Cohort} --figure stacked", "--method crude-disease")]
    [InlineData("lifetable ~/cohort.csv --origin start --exit exit --event dead --figure net", "--population")]
    [InlineData($"{Fit} --figure time-dependence", "--tvc")]
    [InlineData($"fit flexible {Cohort} --figure forest", "single ratio")]
    [InlineData($"fit cure {Cohort} --covariates stage --lambda-covariates stage --figure forest", "no forest plot")]
    [InlineData($"fit cox {Cohort} --figure hazard", "step function")]
    [InlineData($"select flexible {Cohort} --df 1:2 --figure ratios", "have none")]
    [InlineData($"{Fit} --plot-label nothing=Something", "no such name or value")]
    [InlineData($"{Fit} --plot-y-range 0,100", "must start above 0")]
    [InlineData($"{Fit} --figure forest --plot-y-label Ratio", "--plot-y-label has no effect")]
    public void WhatCannotBeDrawnIsRefusedAndTheResultIsKept(string command, string reason)
    {
        string name = $"{Guid.NewGuid():N}";
        study.Scratch.Refuses($"{command} --plot ~/{name}.svg --out ~/{name}.csv", "the figure was not written", reason);
        Assert.Equal([study.Scratch.PathOf($"{name}.csv")], Directory.GetFiles(study.Scratch.Folder, $"{name}.*"));
    }

    [Fact]
    public void AFitOutlivesItsFigure()
    {
        var outcome = study.Scratch.Run($"{Fit} --figure time-dependence --plot ~/lost.svg --save ~/kept.json --format json");

        var json = JsonElement.Parse(outcome.Output);
        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal(study.Scratch.Json(Fit).GetProperty("coefficients").GetRawText(), json.GetProperty("coefficients").GetRawText());
        Assert.Contains("--tvc", json.GetProperty("error").GetProperty("message").GetString(), StringComparison.Ordinal);
        Assert.Equal(File.ReadAllText(study.Scratch.PathOf("model.json")), File.ReadAllText(study.Scratch.PathOf("kept.json")));
    }

    [Theory]
    [InlineData($"curve {Cohort} --plot-width 50", "--plot-width")]
    [InlineData($"curve {Cohort} --plot-y-range 1,0", "the lower first")]
    [InlineData($"curve {Cohort} --plot-x-label a --plot-time-label b", "not both")]
    [InlineData($"{Fit} --figure forest --plot-by sex", "--plot-by")]
    [InlineData($"{Fit} --plot-breaks 0,1", "--plot-breaks")]
    [InlineData($"{Fit} --plot-cox", "--plot-cox")]
    [InlineData($"{Fit} --figure forrest", "Did you mean forest?")]
    public void WrongOptionsAreRefusedBeforeAnythingIsWritten(string command, string reason)
    {
        study.Scratch.Refuses($"{command} --plot ~/refused.svg --out ~/refused.csv", reason);
        Assert.Empty(Directory.GetFiles(study.Scratch.Folder, "refused.*"));
    }

    [Fact]
    public void TheUsersTitlesAndLabelsReplaceWholeNamesOnly()
    {
        var picture = study.Plot(
            $"curve {Cohort} --by sex --plot-title 'Figure 1' --plot-y-label Share --plot-x-label Years --plot-label male=Men " +
            "--plot-label sex=Sex --plot-y-range 0.4,0.9");

        Assert.StartsWith("Figure 1 Sex female Men", picture.Prose, StringComparison.Ordinal);
        Assert.Contains("Share Years Number at risk", picture.Prose, StringComparison.Ordinal);
        Assert.Equal(2, picture.Texts.Count(text => text == "Men"));
        Assert.DoesNotContain("1.0", picture.Texts);
    }

    [Fact]
    public void ManyOrderedGroupsRunAlongAColourRamp()
    {
        var picture = study.Plot($"{Predict} survival --at stage=late,sex=male,age=80,50:79");

        string[] colours = Ramp.ForLines(31);
        Assert.Equal(31, colours.Distinct().Count());
        foreach (int age in (int[])[50, 65, 80])
        {
            double survival = Number(Rows($"{Predict} survival --at stage=late,sex=male,age={age} --times 4")[0], "estimate");
            Assert.Equal(survival, picture.Read(picture.Longest(colours[age - 50]), 4), 0.003);
        }
    }

    [Fact]
    public void OnlySvgIsWrittenAndFigureOptionsNeedAFigure()
    {
        study.Scratch.Refuses($"curve {Cohort} --plot ~/curve.png", "must end in .svg");
        study.Scratch.Refuses($"curve {Cohort} --figure components", "--figure needs --plot");
        study.Scratch.Refuses($"{Fit} --plot-by sex", "--plot-by needs --plot");
        study.Scratch.Refuses($"curve {Cohort} --plot ~/nowhere/curve.svg", "folder does not exist");
    }

    [Fact]
    public void AFigureChangesNoResultAndIsTheSameOnAnyThreads()
    {
        Assert.Equal(study.Must($"{Fit} --format csv").Output, study.Must($"{Fit} --format csv --plot ~/beside.svg").Output);
        Assert.Equal(study.Plot($"{Fit} --threads 1").Source, study.Plot($"{Fit} --threads 3").Source);
    }

    private static double Number(JsonElement row, string name) => row.GetProperty(name).GetDouble();

    private JsonElement[] Rows(string command) => [.. study.Scratch.Json(command).GetProperty("rows").EnumerateArray()];
}
