using CsCheck;
using NetSurv.Data;

namespace NetSurv.Tests.Data;

public class ValueScanKernelTests
{
    private static readonly double[] Choices = [-1, 0, 1, 1, 1, 2, 2, 2, 3, 1.5, double.NaN];

    [Fact]
    public void DistinctValuesAreThoseOfAPlainSearch() => Gen.Int[0, Choices.Length - 1].Select(i => Choices[i]).Array[0, 30].Sample(
        values => Assert.Equal(values.Where(double.IsFinite).Distinct().Order(), new ValueScan(values).Distinct(100)),
        seed: "0000000000a1", iter: 500, threads: 1);
}
