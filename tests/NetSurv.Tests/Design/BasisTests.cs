using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Tests.Design;

public class BasisTests
{
    private static readonly double[] Points = [0.3, 0.9, 1.4, 2.2, 3.1, 4.4, 5.7];
    private static readonly double[] FourKnots = [0.5, 1, 3, 5];

    private static readonly Basis[] All =
    [
        new RestrictedCubic(FourKnots), new CureSpline(FourKnots), new TruncatedPowers(3, [1, 3]), new BSpline(2, FourKnots),
        new BSpline(3, FourKnots),
        new FractionalPolynomial([-1, -1, 0, 0], false), new FractionalPolynomial([0, 0.5, 0.5], true),
        new LinearBelow(1, new TruncatedPowers(3, [])),
        new Partitioned(2, new TruncatedPowers(2, []), new RestrictedCubic([3, 4, 5])),
        Orthogonalised.Over(new RestrictedCubic(FourKnots), Points, null, RunContext.Default),
    ];

    private static double[] Row(Basis basis, double x) =>
        basis.At(x).Values is var values ? [.. Enumerable.Range(0, basis.Count).Select(j => values.At(j, 0))] : [];

    [Fact]
    public void ValuesByHand()
    {
        // (2 - 1)^3 - 3/4 (2 - 0)^3, and backwards (1 - 0.5)^3 - 1/4 (4 - 0.5)^3.
        Assert.Equal([2, -5], Row(new RestrictedCubic([0, 1, 4]), 2));
        Assert.Equal([0.125 - 42.875 / 4], Row(new CureSpline([0, 1, 4]), 0.5));
        Assert.Equal([0], Row(new CureSpline([0, 1, 4]), 4.5));
        Assert.Equal([0.5, 0.25], Row(new BSpline(2, [0, 2]), 1));
        Assert.Equal([0.75, 0.25], Row(new BSpline(1, [0, 1, 5]), 2));
        Assert.Equal([1, 0], Row(new Steps([0, 1, 2, 3], [1, 2]), 2));
        Assert.Equal(
            [0.25, 0.25 * Math.Log(2), Math.Log(2)],
            Row(new FractionalPolynomial([-2, -2, 0], false), 2),
            (a, b) => Math.Abs(a - b) < 1e-14);
    }

    [Fact]
    public void SlopesMatchNumericalDerivatives() => Assert.All(All, basis => Assert.All(Points, x =>
    {
        double[] above = Row(basis, x + 1e-6), below = Row(basis, x - 1e-6);
        for (int j = 0; j < basis.Count; j++)
            Assert.Equal((above[j] - below[j]) / 2e-6, basis.At(x).Slopes.At(j, 0), 1e-5);
    }));

    [Theory]
    [InlineData(3, 0)]
    [InlineData(25, 0)]
    [InlineData(4, 1985)]
    public void OrthogonalisedColumnsAreCentredAndOrthonormal(int df, double centre)
    {
        var random = new RandomStream(df);
        double[] x = [.. Enumerable.Range(0, 3000).Select(_ => centre + Math.Log(random.Exponential()))],
            weights = [.. x.Select(_ => 1.0 + random.Below(3))];
        var centiles = new Centiles(x);
        var basis = Orthogonalised.Over(
            new RestrictedCubic([centiles.Min, .. centiles.At(Knots.ExactCentiles(df)), centiles.Max]), x, weights, RunContext.Default);
        var values = basis.At(x).Values;
        double Mean(Func<int, double> of) => Enumerable.Range(0, x.Length).Sum(row => weights[row] * of(row)) / weights.Sum();
        for (int j = 0; j < df; j++)
        {
            Assert.True(basis.Transform[j][^1] > 0);
            Assert.Equal(0, Mean(row => values.At(j, row)), 1e-6);
            Assert.All(
                Enumerable.Range(0, j + 1), k => Assert.Equal(j == k ? 1 : 0, Mean(row => values.At(j, row) * values.At(k, row)), 1e-6));
        }
    }

    [Fact]
    public void AColumnThatThePointsCannotTellApartBecomesZero() =>
        Assert.All(
            Orthogonalised.Over(new RestrictedCubic(FourKnots), [0.7, 2, 4, 2, 4], null, RunContext.Default).Transform[2],
            entry => Assert.Equal(0, entry));

    [Fact]
    public void DefaultKnotsAreStatasRoundedCentiles()
    {
        Assert.Equal([33, 67], Knots.DefaultCentiles(3));
        Assert.Equal([14, 29, 43, 57, 71, 86], Knots.DefaultCentiles(7));
        Assert.Equal([11.1, 22.2], Knots.DefaultCentiles(9)[..2]);
        Assert.Equal(100.0 / 11, Knots.DefaultCentiles(11)[0]);
    }
}
