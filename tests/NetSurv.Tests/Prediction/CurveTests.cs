using NetSurv.Numerics;
using NetSurv.Prediction;

namespace NetSurv.Tests.Prediction;

public class CurveTests
{
    /// <summary>One value, with its derivatives in some parameters.</summary>
    private static Curve Of(double value, params (int Parameter, double Slope)[] gradient)
    {
        var curve = Curve.Zeros([.. gradient.Select(part => part.Parameter)], 1);
        curve.Tile.At(0, 0) = value;
        foreach (var (j, part) in gradient.Index())
            curve.Tile.At(1 + j, 0) = part.Slope;
        return curve;
    }

    private static (int, double)[] Gradient(Curve curve) =>
        [.. curve.Parameters.Select((parameter, j) => (parameter, curve.Tile.At(1 + j, 0)))];

    [Fact]
    public void AProductHoldsTheParametersOfBothFactorsAndNoOthers()
    {
        var product = Of(2, (0, 1), (19_999, 3)) * Of(5, (0, 4), (700, 6));
        Assert.Equal(10, product[0]);
        Assert.Equal([(0, 13.0), (700, 12), (19_999, 15)], Gradient(product));
    }

    [Fact]
    public void ASumGainsParametersAsTheyAppear()
    {
        CurveSum first = new(), second = new();
        first.Add(0.5, Of(2, (0, 1), (9, 2)));
        second.Add(0.25, Of(4, (0, 4), (3, 8)));
        second.Add(0.25, Of(8, (0, 4), (9, 4)));
        first.Add(second);
        Assert.Equal(4, first.ToCurve()[0]);
        Assert.Equal([(0, 2.5), (3, 2), (9, 2)], Gradient(first.ToCurve()));
    }

    [Fact]
    public void AStandardErrorUsesOnlyTheListedParameters()
    {
        // 1 x 4 + 2 x (1 x 3 x 0.5) + 9 x 2 = 25.
        var covariance = new DenseCovariance(new Symmetric(3, [4, 7, 0.5, 7, 100, 7, 0.5, 7, 2]));
        Assert.Equal(5, Of(1, (0, 1), (2, 3)).StandardError(0, covariance));
    }
}
