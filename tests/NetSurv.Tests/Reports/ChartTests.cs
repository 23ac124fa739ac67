using System.Xml.Linq;
using CsCheck;
using NetSurv.Reports;
using NetSurv.Reports.Charts;
using NetSurv.Reports.Figures;

namespace NetSurv.Tests.Reports;

public sealed class ChartTests
{
    [Theory]
    [InlineData(AxisScale.Linear, 0, 1, "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1.0")]
    [InlineData(AxisScale.Linear, -1500, 4100, "−1,000 0 1,000 2,000 3,000 4,000")]
    [InlineData(AxisScale.Log, 0.4, 60, "0.5 1 2 5 10 20 50")]
    [InlineData(AxisScale.Log, 0.9, 1.35, "0.90 0.95 1.00 1.05 1.10 1.15 1.20 1.25 1.30 1.35")]
    public void TicksAreRound(AxisScale scale, double low, double high, string labels)
    {
        var axis = new Axis("", scale);
        var ticks = new Ticks(new(axis, axis.Transform(low), axis.Transform(high), 300, 0), horizontal: false).Choose();
        Assert.Equal(labels, string.Join(' ', ticks.Select(tick => tick.Label)));
    }

    [Fact]
    public void TicksAreInViewAndNeverCollide()
    {
        var axes = Gen.Select(Gen.Enum<AxisScale>(), Gen.Double[-9, 9], Gen.Double[-3, 6], Gen.Int[120, 900], Gen.Bool);
        foreach (var (scale, start, span, length, isTime) in Seeded(axes))
        {
            var axis = isTime || scale == AxisScale.Sqrt ? Axis.Time(scale) : new("", scale);
            double low = Math.Pow(10, start);
            var ruler = new Ruler(axis, axis.Transform(low), axis.Transform(low * (1 + Math.Pow(10, span))), 0, length);
            var ticks = new Ticks(ruler, horizontal: true).Choose();
            Assert.All(ticks, tick => Assert.InRange(ruler[tick.Value], -0.01, length + 0.01));
            Assert.Distinct(ticks.Select(tick => tick.Label));
            foreach (var (left, right) in ticks.Zip(ticks.Skip(1)))
                Assert.True(ruler[right.Value] - ruler[left.Value] > (Typesetting.Width(left.Label) + Typesetting.Width(right.Label)) / 2);
        }
    }

    [Fact]
    public void AnyNumbersStayOnThePage()
    {
        double[] odd = [0, 1, 1e-200, 1e200, -1e200, double.NaN, double.PositiveInfinity];
        var number = Gen.Select(Gen.Double[-50, 50], Gen.Int[0, 60], (usual, pick) => pick < odd.Length ? odd[pick] : usual);
        var point = Gen.Select(Gen.Double[0, 20], number, number, number, (x, y, lower, upper) => new Point(x, y, lower, upper));
        var charts = Gen.Select(point.Array[0, 12], Gen.Enum<Mark>(), Gen.Enum<AxisScale>(), Gen.Bool, Gen.Bool, Gen.Int[300, 900]);
        foreach (var (points, mark, time, logarithmic, trims, width) in Seeded(charts))
        {
            var y = new Axis("y", logarithmic ? AxisScale.Log : AxisScale.Linear) { TrimsSpikes = trims };
            Series series = new(mark, [.. points.Append(new(1, 1)).OrderBy(p => p.X)], Pen.Of(0));
            var picture = new Picture(new Figure(new Chart([new(Axis.Time(time), y, [series])]), "", "").ToSvg(new() { Width = width }));
            foreach (var (across, down) in picture.Named("path").SelectMany(Picture.PointsOf))
            {
                Assert.InRange(across, 0, width);
                Assert.InRange(down, 0, (double)picture.Root.Attribute("height"));
            }
        }
    }

    [Fact]
    public void AnyTextSurvivesAsText()
    {
        foreach (string text in Seeded(Gen.String[0, 30]))
        {
            var element = XElement.Parse($"<a b=\"{Markup.Escape(text)}\">{Markup.Escape("<b>&" + text)}</a>");
            Assert.Empty(element.Elements());
            Assert.StartsWith("<b>&", element.Value, StringComparison.Ordinal);
            Assert.All(Typesetting.Wrap(text, 130), line => Assert.InRange(Typesetting.Width(line), 0, 130.01));
        }
    }

    [Fact]
    public void LongTextBreaksAtSpacesAndThenEnds()
    {
        Assert.Equal(["Excess deaths", "per year"], Typesetting.Wrap("Excess deaths per year", 100));
        Assert.Equal(["WWWW", "WWW…"], Typesetting.Wrap(new('W', 40), 52, mostLines: 2));
    }

    [Fact]
    public void ALineIsCutWhereItLeavesThePanel() => Assert.Equal(
        [new(0, 5), new(1, 10), new(2, 15), new(2.5, 10), new(3.5, 0), new Pixel(4, -5)],
        Outline.WithCrossings([new(0, 5), new(2, 15), new(4, -5)], top: 0, bottom: 10));

    [Fact]
    public void SimplifyingKeepsCornersAndReturns() => Assert.Equal(
        [new(0, 0), new(9, 0), new Pixel(4, 0)], Outline.Simplify([new(0, 0), new(3, 0.01), new(9, 0), new(4, 0)]));

    [Fact]
    public void AHeatMapsOutlinesEncloseTheRightAreas()
    {
        // Where x² + y² is 1/4 or more is the whole square of side 2, with a hole of radius 1/2.
        double[] grid = [.. Enumerable.Range(-20, 41).Select(i => i / 20.0)];
        var bowl = new Surface(grid, grid, [.. grid.Select(y => grid.Select(x => x * x + y * y).ToArray())]);
        var ruler = new Ruler(new(""), -1, 1, -1, 1);
        static double Area(List<Pixel> outline) =>
            Math.Abs(outline.Zip([.. outline.Skip(1), outline[0]], (from, to) => from.X * to.Y - to.X * from.Y).Sum()) / 2;

        double[] areas = [.. bowl.OutlinesAbove(0.25, ruler, ruler).Select(Area).Order()];

        Assert.Equal(2, areas.Length);
        Assert.Equal(Math.PI / 4, areas[0], 0.003);
        Assert.Equal(4, areas[1], 1e-9);
        Assert.Equal(4, bowl.OutlinesAbove(1.5, ruler, ruler).Count);
        Assert.Empty(bowl.OutlinesAbove(3, ruler, ruler));
    }

    [Fact]
    public void ARateThatFallsWithoutEndRunsOffThePanel()
    {
        Point[] points = [.. Enumerable.Range(0, 30).Select(i => new Point(i, Math.Pow(10, 3 - i)))];
        var ruler = Ranges.Up(Layouts.RateAxis(excess: true), [new(Mark.Line, points, Pen.Frame)], []);
        Assert.True(ruler.Shows(1000) && ruler.Shows(0.001) && !ruler.Shows(1e-5));
    }

    [Fact]
    public void AFlaringBandDoesNotFlattenItsCurve()
    {
        Point[] points = [.. Enumerable.Range(1, 100).Select(i => i > 95 ? new Point(i, 2, 1e-9, 1e9) : new(i, 2, 1.5, 3))];
        var ruler = Ranges.Up(Axis.Ratio(""), [new(Mark.Line, points, Pen.Frame)], [1]);
        Assert.True(ruler.Shows(1) && ruler.Shows(3) && !ruler.Shows(10) && !ruler.Shows(0.1));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(6)]
    [InlineData(45)]
    public void TheGridHasEachOfTheFirstThirtyDays(double last)
    {
        double[] times = TimeGrid.ForSteps(last);
        Assert.All(Enumerable.Range(0, 31), day => Assert.Contains(times, time => Math.Abs(time - day / 365.25) < 1e-7));
        Assert.Equal(last, times[^1], 9);
    }

    private static IEnumerable<T> Seeded<T>(Gen<T> cases)
    {
        var random = new PCG(1, 2);
        return Enumerable.Range(0, 500).Select(i => cases.Generate(random, null, out _));
    }
}
