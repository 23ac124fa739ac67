using NetSurv.Data;
using NetSurv.Design;

namespace NetSurv.Tests.Penalised;

public class SplineMarginTests
{
    private static readonly double[] Knots = [0, 0.5, 2, 3, 7];

    /// <summary>
    /// Through (0, 0), (1, 1) and (2, 0), the second derivative at 1 is -3. So f(0.5) = 11/16, and the slope at 0 is 3/2.
    /// </summary>
    [Fact]
    public void ThreeKnotsByHand()
    {
        var (values, slopes) = new CardinalSpline([0, 1, 2], [[0, 1, 0]]).At(-2, 0.5, 1, 3);
        Assert.Equal([-3, 11.0 / 16, 1, -1.5], values[0][..4].ToArray(), (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal([1.5, 9.0 / 8, 0, -1.5], slopes[0][..4].ToArray(), (a, b) => Math.Abs(a - b) < 1e-14);
        Assert.Equal(6, CardinalSpline.Roughness([0, 1, 2])[1, 1], 12);
    }

    [Fact]
    public void KnotsAreQuantilesOfType7() => Assert.Equal([1, 3, 8], SplineMargin.PlaceKnots([1, 2, 4, 8], 3));

    [Fact]
    public void ThePenaltyIsTheIntegralOfTheSquaredSecondDerivativeAndIsDiagonal()
    {
        const int Steps = 7000;
        var margin = SplineMargin.WithoutConstant(Knots);
        var slopes = margin.Spline.At([.. Enumerable.Range(0, Steps + 1).Select(i => 7.0 * i / Steps)]).Slopes;
        double Second(int column, int i) => (slopes.At(column, i + 1) - slopes.At(column, i)) * Steps / 7;

        for (int j = 0; j < margin.Spline.Count; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                double integral = Enumerable.Range(0, Steps).Sum(i => Second(j, i) * Second(k, i)) * 7 / Steps;
                Assert.Equal(j == k ? margin.Roughness[j] : 0, integral, 1e-4);
            }
        }
    }

    [Fact]
    public void ACentredMarginSumsToZeroOverWeightedRows()
    {
        double[] x = [0.1, 0.2, 1, 6, 9];
        double[] weights = [1, 4, 2, 1, 3];
        var margin = SplineMargin.Centred(Knots, x, new(new Table(), weights, [], RunContext.Default));
        var values = margin.Spline.At(x).Values;
        for (int j = 0; j < margin.Spline.Count; j++)
            Assert.Equal(0, weights.Select((weight, row) => weight * values.At(j, row)).Sum(), 1e-12);
    }
}
