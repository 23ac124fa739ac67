using System.Globalization;
using System.Text.Json;
using static NetSurv.Tests.Reports.EveryFigure;
using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

public sealed class PenalisedFigureTests(Study study) : IClassFixture<Study>
{
    [Fact]
    public void ASmoothAndItsBandAreWhatEffectsLists()
    {
        study.Must($"{Smooth} 's(_t, k=4) + s(age, k=5)' --save ~/additive.json");
        const string Command = "effects ~/additive.json --term s(age) --level 80";
        var picture = study.Plot(Command);

        foreach (var row in Rows($"{Command} --at age=50,85"))
        {
            double Drawn(string part) => Math.Log(picture.Read(picture.Longest(Picture.Blue, part), Number(row, "age"), logarithmic: true));
            Assert.Equal(Number(row, "estimate"), Drawn("stroke"), 0.01);
            Assert.Equal(Number(row, "upper"), Drawn("fill"), 0.01);
        }
    }

    [Theory]
    [InlineData("te(_t, age, k=(3,3))", "te(_t,age)")]
    [InlineData("te(age, _t, k=(3,3))", "te(age,_t)")]
    public void AHeatMapsContoursLieWhereTheSurfaceHasTheirValues(string term, string name)
    {
        study.Must($"{Smooth} '{term}' --save ~/surface.json");
        string command = $"effects ~/surface.json --term {name}";
        var picture = study.Plot($"{command} --at _t=1:5:0.1 --at age=50:80 --plot-time linear");

        // The first region is the whole surface, and so gives the corners. Each later one is above the next label of the colour bar.
        var regions = picture.Named("path").Where(path => path.Attribute("fill-rule") is not null).Select(Picture.PointsOf).ToList();
        var (left, right) = (regions[0].Min(at => at.X), regions[0].Max(at => at.X));
        var (top, bottom) = (regions[0].Min(at => at.Y), regions[0].Max(at => at.Y));
        var inside = regions.Skip(1).Zip(picture.Texts.Skip(1)).SelectMany(
            pair => pair.First.Where(at => at.X > left + 1 && at.X < right - 1 && at.Y > top + 1 && at.Y < bottom - 1).Take(1),
            (pair, at) => (at.X, at.Y, Label: pair.Second)).ToList();
        Assert.True(inside.Count >= 3);
        foreach (var (x, y, label) in inside)
        {
            double time = 1 + 4 * (x - left) / (right - left), age = 50 + 30 * (bottom - y) / (bottom - top);
            var row = Rows($"{command} --at _t={Words.Exact(time)} --at age={Words.Exact(age)}")[0];
            Assert.Equal(Math.Log(double.Parse(label, CultureInfo.InvariantCulture)), Number(row, "estimate"), 0.01);
        }
    }

    [Fact]
    public void AThirdVariableGetsPanelsAndASingleValueMakesACurve()
    {
        var slices = study.Plot($"{Smooth} 'te(_t, age, ck, k=(3,3,3))' --figure smooths --save ~/three.json");
        var curve = study.Plot("effects ~/three.json --at age=70 --at ck=2");

        Assert.Equal(3, slices.Prose.Split("ck: ").Length - 1);
        Assert.Contains("age: 70, ck: 2", curve.Prose, StringComparison.Ordinal);
        Assert.Contains("confidence band", curve.Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ClustersAreDrawnInRisingOrderWithTheirRatios()
    {
        var picture =
            study.Plot($"fit flexible {Cohort} --df 2 --covariates 're(cut(age, 55, 65, 80))' --figure clusters --save ~/re.json");

        var rising = Rows("effects ~/re.json").OrderBy(row => Number(row, "ratio")).Select(row => FormattableString.Invariant(
            $"{row.GetProperty("label")} {Number(row, "ratio"):F2} ({Number(row, "ratioLower"):F2} to {Number(row, "ratioUpper"):F2})"));

        Assert.Contains(string.Join(' ', rising), picture.Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void TheOtherFiguresTakeATypicalCluster()
    {
        string fit = $"fit flexible {Cohort} --df 2 --covariates 'stage + s(age, k=4) + re(floor(ck))'";
        Assert.DoesNotContain("ck", study.Plot($"{fit} --figure shape").Texts);
        Assert.Contains("late", study.Plot($"{fit} --figure forest").Texts);
        study.Scratch.Refuses($"{fit} --figure forest --plot-cox --plot ~/refused.svg", "cannot have smooths");
        study.Scratch.Refuses($"{Fit} --figure smooths --plot ~/refused.svg", "has no s()");
        study.Scratch.Refuses($"{Fit} --figure clusters --plot ~/refused.svg", "has no re()");
    }

    private static double Number(JsonElement row, string name) => row.GetProperty(name).GetDouble();

    private JsonElement[] Rows(string command) => [.. study.Scratch.Json(command).GetProperty("rows").EnumerateArray()];
}
