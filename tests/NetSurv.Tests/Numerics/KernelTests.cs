using CsCheck;
using NetSurv.Numerics;

namespace NetSurv.Tests.Numerics;

public class KernelTests
{
    [Fact]
    public void CrossProductsMatchThreeLoops() => Gen.Select(Gen.Int[1, 30], Gen.Int[1, Tile.Rows]).Sample((n, rows) =>
    {
        var random = new RandomStream(n, rows);
        Tile left = new(n, rows), right = new(n, rows);
        for (int cell = 0; cell < n * rows; cell++)
            (left.At(cell % n, cell / n), right.At(cell % n, cell / n)) = (random.Gaussian(), random.Gaussian());
        var sums = new double[n * n];
        Lanes.AddCrossProducts(left, [.. Enumerable.Range(0, n).Reverse()], right, sums, n);
        for (int cell = 0; cell < sums.Length; cell++)
        {
            var (i, j) = Math.DivRem(cell, n);
            Assert.Equal(j > i ? 0 : Enumerable.Range(0, rows).Sum(row => left.At(n - 1 - i, row) * right.At(j, row)), sums[cell], 1e-11);
        }
    }, seed: "0000000000a1", iter: 200, threads: 1);

    [Fact]
    public void CentilesMatchSortingTheRepeatedValues() => Gen.Select(Gen.Int[-5, 30], Gen.Int[1, 3]).Array[1, 60].Sample(pairs =>
    {
        double[] sorted = [.. pairs.SelectMany(pair => Enumerable.Repeat(Math.Exp(pair.Item1 / 3.0), pair.Item2)).Order()];
        int[] percents = [1, 20, 25, 33, 50, 95];
        var expected = percents.Select(percent => Math.DivRem(sorted.Length * percent, 100) is var (whole, rest) && rest == 0
            ? (sorted[whole - 1] + sorted[whole]) / 2
            : sorted[whole]);
        var centiles = new Centiles([.. pairs.Select(pair => Math.Exp(pair.Item1 / 3.0))], [.. pairs.Select(pair => (double)pair.Item2)]);
        Assert.Equal(expected, centiles.At([.. percents.Select(percent => (double)percent)]));
        Assert.Equal([sorted[0], sorted[^1]], centiles.At([0, 100]));
    }, seed: "0000000000a1", iter: 200, threads: 1);

    [Fact]
    public void CholeskySolvesAndSkipsADependentColumn()
    {
        Assert.Equal([1, 2], new Cholesky(new(2, [4, 2, 2, 2])).Solve([8, 6]));
        Assert.Equal([false, true, false], new Cholesky(new(3, [1, 2, 0, 2, 4, 0, 0, 0, 3])).Skipped);
    }

    [Fact]
    public void TheMaximiserClimbsOutOfAConvexStart()
    {
        // exp(-(x - 1)^2) is convex at x = 3.
        var maximum = new Maximiser().Maximise(
            x => (x[0] - 1, Math.Exp(-Math.Pow(x[0] - 1, 2))) is var (d, f) ? new(f, [-2 * d * f], new(1, [(2 - 4 * d * d) * f])) : null,
            [3]);
        Assert.Null(maximum.Failure);
        Assert.Equal(1, maximum.Parameters[0], 1e-9);
        Assert.Equal(0.5, maximum.Covariance[0, 0], 1e-6);
        Assert.False(maximum.Unbounded[0]);
    }

    [Fact]
    public void TheMaximiserTellsALimitFromAMaximumAndReportsFailure()
    {
        Assert.True(new Maximiser().Maximise(x => new(-Math.Exp(x[0]), [-Math.Exp(x[0])], new(1, [Math.Exp(x[0])])), [0]).Unbounded[0]);
        Assert.Contains(
            "still changing",
            new Maximiser { MostIterations = 5 }.Maximise(x => new(Math.Log(x[0]), [1 / x[0]], new(1, [1 / (x[0] * x[0])])), [1]).Failure);
    }

    [Fact]
    public void TheFirstFailingTaskIsReportedWhateverTheThreadsDid() => Assert.Equal(
        "7", Assert.Throws<InputException>(() =>
            new RunContext { Threads = 4 }.For(100, i => InputException.RefuseIf(i >= 7, Code.Other, $"{i}"))).Message);

    [Fact]
    public void CancellationStopsALoop() =>
        Assert.Throws<OperationCanceledException>(() => new RunContext { Cancellation = new(true) }.For(3, _ => { }));
}
