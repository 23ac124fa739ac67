using CsCheck;
using NetSurv.Numerics;

namespace NetSurv.Tests.Numerics;

public class CombinationKernelTests
{
    [Fact]
    public void TwoCombinationsMatchPlainSums() => Gen.Select(Gen.Int[1, 11], Gen.Int[1, Tile.Rows]).Sample((count, rows) =>
    {
        var random = new RandomStream(count, rows);
        double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Gaussian())];
        var columns = new Tile(count).Resize(rows);
        for (int j = 0; j < count; j++)
            columns.Load(j, Draw(rows));
        double[][] factors = [Draw(count), Draw(count)];
        double[][] before = [Draw(rows), Draw(rows)];
        var sums = new Tile(2, rows);
        sums.Load(0, before[0]);
        sums.Load(1, before[1]);

        Lanes.AddTwoCombinations(sums.Lanes(0), factors[0], sums.Lanes(1), factors[1], columns);

        for (int cell = 0; cell < 2 * rows; cell++)
        {
            var (row, sum) = Math.DivRem(cell, 2);
            double added = Enumerable.Range(0, count).Sum(j => factors[sum][j] * columns.At(j, row));
            Assert.Equal(before[sum][row] + added, sums.At(sum, row), 1e-12);
        }
    });
}
