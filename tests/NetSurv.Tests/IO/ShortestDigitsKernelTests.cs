using System.Globalization;
using System.Text;
using NetSurv.IO;
using NetSurv.Numerics;

namespace NetSurv.Tests.IO;

public class ShortestDigitsKernelTests
{
    [Fact]
    public void EveryNumberIsWrittenAsDotNetWritesIt()
    {
        var random = new RandomStream(1);
        var anySize = Enumerable.Range(0, 200_000).Select(_ => Math.Pow(10, 24 * random.Uniform() - 7) * (random.Below(2) == 0 ? 1 : -1));
        var fewDecimals = Enumerable.Range(0, 50_000).Select(_ => random.Below(1_000_000) / Math.Pow(10, random.Below(12)));
        var fewBits = Enumerable.Range(0, 50_000).Select(_ => random.Below(1 << 30) * Math.Pow(2, random.Below(60) - 50));
        var powers = Enumerable.Range(-20, 80).SelectMany(k => new[] { Math.Pow(2, k), Math.Pow(10, k) })
            .SelectMany(power => new[] { Math.BitDecrement(power), power, Math.BitIncrement(power) });
        var text = new byte[ShortestDigits.MostLength];
        string Written(double value) => Encoding.ASCII.GetString(text, 0, ShortestDigits.Write(value, text));

        foreach (double value in anySize.Concat(fewDecimals).Concat(fewBits).Concat(powers).Append(0).Append(double.MinValue))
            Assert.Equal(value.ToString(CultureInfo.InvariantCulture), Written(value));
    }
}
