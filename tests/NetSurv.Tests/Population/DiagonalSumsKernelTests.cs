using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Tests.Population;

public class DiagonalSumsKernelTests
{
    private const int Rows = 40_000;

    [Theory]
    [InlineData(1930, false, null)]
    [InlineData(2000, false, 90)]
    [InlineData(2000, true, null)]
    public void TheSumsEqualAWalkThroughEachCell(int firstYear, bool wholeNumbers, int? maxAge)
    {
        // The years start before the table or run beyond it, and the oldest pass its last age.
        var random = new RandomStream(3);
        double[] Draw(double least, double range) => [.. Enumerable.Range(0, Rows)
            .Select(_ => least + range * random.Uniform())
            .Select(value => wholeNumbers ? Math.Ceiling(value) : value)];
        var table = PopulationTable.UnitedStates;
        RateGrid[] grids = [table.Grid(0, maxAge), table.Grid(1, maxAge)];
        int[] strata = [.. Enumerable.Range(0, Rows).Select(row => row % 2)];
        var link = new PopulationLink(table, grids, strata, Draw(0, 104), Draw(firstYear, 20));
        double[] times = Draw(0, 20);

        var sums = Assert.IsType<DiagonalSums>(DiagonalSums.For(link, times.Max()));
        for (int row = 0; row < Rows; row++)
        {
            double walked = 0;
            foreach (var cell in link[row].Cells(0, times[row]))
                walked += cell.Rate * (cell.End - cell.Start);
            Assert.Equal(walked, sums.UpTo(row, times[row]), 1e-13);
        }
    }
}
