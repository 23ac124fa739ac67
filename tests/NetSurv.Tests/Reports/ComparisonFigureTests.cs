using System.Text.Json;
using NetSurv.Data;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Reports;
using static NetSurv.Tests.Reports.EveryFigure;
using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

public sealed class ComparisonFigureTests(Study study) : IClassFixture<Study>
{
    [Fact]
    public void EachModelsLineIsWhatPredictGives()
    {
        var picture = study.Plot($"{Compare} --quantity hazard --at {Patient}");

        foreach (var (file, colour) in ((string, string)[])[("model", Picture.Blue), ("steps", Picture.Orange)])
        {
            foreach (double time in (double[])[0.95, 1.05, 4])
            {
                double rate = Estimate($"predict ~/{file}.json hazard --at {Patient} --per 1000 --times {Words.Exact(time)}");
                Assert.Equal(1, picture.Read(picture.Longest(colour), time, Math.Sqrt, logarithmic: true) / rate, 0.01);
            }
        }
    }

    [Theory]
    [InlineData("survival --times 0.5:6:0.5")]
    [InlineData("hazard --times 0.5:6:0.5 --per 100 --level 80")]
    [InlineData("hazard --times 1,2 --versus stage=early --contrast difference")]
    public void ASavedPredictionIsDrawnAsItsModelIs(string prediction)
    {
        study.Must($"{Predict} {prediction} --at {Patient} --out ~/saved.json");

        var direct = study.Plot($"plot ~/model.json --quantity {prediction} --at {Patient}");

        Assert.Equal(direct.Source, study.Plot("plot ~/saved.json --names model").Source);
    }

    [Fact]
    public void GroupsAreMatchedByValueAndAnOverallCurveJoinsEach()
    {
        study.Scratch.Write("published.csv", "STAGE,time,estimate\nlate,0,0.3\nlate,6,0.3\nearly,0,0.9\nearly,6,0.9\n");
        study.Must($"lifetable {Cohort} --breaks 0:5 --out ~/table.dta");

        var picture = study.Plot("plot ~/counted.json ~/published.csv ~/table.dta --estimate cr_e2");

        // Heights grow down the page, so the first panel, of the early stage, has the smaller one.
        var published = picture.Named("path").Where(path => path.Attribute("stroke")?.Value == Picture.Orange).Select(Picture.PointsOf)
            .Where(line => line[^1].X - line[0].X > 100).ToList();
        Assert.Equal(["stage: early", "stage: late"], picture.Texts.Where(text => text.StartsWith("stage", StringComparison.Ordinal)));
        Assert.True(published is [var left, var right] && left[0].X < right[0].X && left[0].Y < right[0].Y);
        Assert.Equal(1 + 2 * 5, picture.Named("path").Count(path => path.Attribute("fill")?.Value == "#009e73"));
    }

    [Fact]
    public void LabelsReachTheFigureEvenThroughASavedResult()
    {
        var arm = Column.FromNumbers("arm", [1, 2, 1, 2, 1, 2], new Dictionary<double, string> { [1] = "Placebo", [2] = "Aspirin" });
        var table = new Table(
            Column.FromNumbers("t", [1, 2, 3, 4, 5, 6]), Column.FromNumbers("d", [1, 1, 1, 0, 1, 1]), arm.WithLabel("Treatment"));
        var cohort = NetSurv.Cohorts.Cohort.From(table, new() { Time = "t", Event = "d" });
        var options = new NetSurv.Nonparametric.CurveOptions { By = ["arm"] };
        string path = study.Scratch.PathOf("labelled.json");
        ResultWriter.Save(NetSurv.Nonparametric.SurvivalCurve.Estimate(cohort, options).ToDocument(), path);

        Figure[] figures =
        [
            Figure.Of(cohort, options),
            Figure.Comparing([new("Trial", ResultFile.Read(path))]),
            Figure.Of(Model.Fit(cohort, new CoxOptions { Covariates = "factor(arm)" }), cohort),
        ];

        Assert.All(figures, figure => Assert.Matches("Treatment Placebo (reference )?Aspirin", new Picture(figure.ToSvg()).Prose));
    }

    [Fact]
    public void ASmoothBaselineOnSplitTimeIsACurveThroughTheMidpoints()
    {
        var fitted = study.Plot($"fit piecewise {Cohort} --breaks 0:6:0.5 --baseline fp --powers 0 --save ~/smooth.json");

        foreach (var picture in (Picture[])[fitted, study.Plot("plot ~/smooth.json --quantity hazard")])
        {
            double Drawn(double time) => picture.Read(picture.Longest(Picture.Blue), time, Math.Sqrt, logarithmic: true);
            Assert.Equal(1, Drawn(1.25) / Estimate("predict ~/smooth.json hazard --times 1.25 --per 1000"), 0.01);
            Assert.True(Drawn(1.05) > 1.05 * Drawn(1.45));
        }
    }

    [Fact]
    public void EachDeathIsADotAndTheirMeansFollowThem()
    {
        string command = $"{Predict} cause-probability --data ~/cohort.csv";
        var picture = study.Plot(command);
        var deaths = study.Scratch.Json(command).GetProperty("rows").EnumerateArray()
            .Where(row => row.GetProperty("estimate").ValueKind == JsonValueKind.Number)
            .Select(row => (Time: row.GetProperty("time").GetDouble(), Share: row.GetProperty("estimate").GetDouble())).ToList();

        double nearOneYear = deaths.Where(death => death.Time is > 0.7 and < 1.3).Average(death => death.Share);

        Assert.InRange(picture.Longest(Picture.Blue).Length, 0.8 * deaths.Count, deaths.Count);
        Assert.Equal(nearOneYear, picture.Read(picture.Longest(Picture.Orange), 1, Math.Sqrt), 0.05);
    }

    [Theory]
    [InlineData("~/counted.json --at stage=late", "--at is for saved models")]
    [InlineData("~/counted.json --names a,b", "one name for each")]
    [InlineData("~/counted.json ~/counted.json", "Give each its own name")]
    [InlineData("~/counted.json --estimate cp", "--estimate has no effect")]
    [InlineData("~/cohort.csv", "has no column time")]
    [InlineData("~/absent.json", "absent.json")]
    [InlineData("~/model.json --at stage=late", "model.json: ")]
    [InlineData("~/counted.json ~/model.json --times 5 --at stage=late,sex=male,age=50:80", "cannot share a horizontal axis")]
    public void WhatCannotBeComparedIsRefused(string arguments, string reason)
    {
        study.Scratch.Refuses($"plot {arguments} --out ~/refused.svg", reason);
        Assert.False(File.Exists(study.Scratch.PathOf("refused.svg")));
    }

    [Theory]
    [InlineData("""{"rows": [{"time": 1, "estimate": 0.5}""", "not valid JSON")]
    [InlineData("""{"rows": [1, 2]}""", "has no rows of results")]
    [InlineData("""{"rows": [{"time": 1, "estimate": "high"}]}""", "nothing to draw")]
    [InlineData("""{"rows": [{"time": 1, "estimate": 0.5}, {"time": 1, "estimate": 0.6}]}""", "several estimates")]
    [InlineData("""{"rows": [{"time": "soon", "estimate": 0.5}, {"time": 1, "estimate": 0.6}]}""", "a time that is not a number")]
    [InlineData("""{"rows": [{"sex": {}, "time": 1}], "labels": 3, "problems": [7], "versus": {"a": {}}}""", "no column estimate")]
    public void ADamagedResultGetsAMessage(string json, string reason) =>
        study.Scratch.Refuses($"plot {study.Scratch.Write("damaged.json", json)} --out ~/refused.svg", reason);

    private double Estimate(string command) => study.Scratch.Json(command).GetProperty("rows")[0].GetProperty("estimate").GetDouble();
}
