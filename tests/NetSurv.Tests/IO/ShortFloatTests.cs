using NetSurv.Data;

namespace NetSurv.Tests.IO;

public class ShortFloatTests
{
    [Fact]
    public void ADecimalOfSixDigitsComesBackAsItWasTyped()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            double typed = random.Next(-999_999, 1_000_000) / Math.Pow(10, random.Next(12));
            Assert.Equal(typed, ShortFloat.Meant((float)typed));
        }
    }

    [Fact]
    public void MonthsDividedByTwelveComeBackExactly()
    {
        for (int halfMonths = 0; halfMonths < 24 * 60; halfMonths++)
            Assert.Equal(halfMonths / 24.0, ShortFloat.Meant((float)(halfMonths / 24.0)));
    }

    [Fact]
    public void AnyFloatRoundsBackToItself()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 20_000; trial++)
        {
            float stored = BitConverter.Int32BitsToSingle(random.Next(int.MinValue, int.MaxValue));
            Assert.Equal(stored, (float)ShortFloat.Meant(stored));
        }
    }

    [Theory]
    [InlineData(5.7, 4)]
    [InlineData(-0.1, 3)]
    [InlineData(1234.56, 5)]
    public void ANumberThatSasHasCutShortComesBack(double typed, int bytes)
    {
        double stored = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(typed) & (-1L << (64 - 8 * bytes)));
        Assert.Equal(typed, ShortFloat.Meant(stored, bytes));
    }

    [Fact]
    public void FloatsInRecordsAreReadSoToo() => Assert.Equal(5.7, Table.FromRecords([new { HbA1c = 5.7f }])["HbA1c"][0]);
}
