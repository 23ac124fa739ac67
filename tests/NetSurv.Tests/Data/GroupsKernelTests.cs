using CsCheck;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Tests.Data;

public class GroupsKernelTests
{
    [Fact]
    public void GroupsAreNumberedAsTheirValuesFirstAppear() => Gen.Select(Gen.Int[1, 400], Gen.Int[1, 60]).Sample((rows, kinds) =>
    {
        var random = new RandomStream(rows, kinds);
        double[] awkward = [0, -0.0, 1, 2, -1, 0.5, 4096, 1e300, double.NaN];
        double[] Draw(Func<double> value) => [.. Enumerable.Range(0, rows).Select(_ => value())];
        double[] fractions = Draw(() => random.Below(kinds) / 4.0);
        double[] odd = Draw(() => awkward[random.Below(awkward.Length)]);
        double[] codes = Draw(() => random.Below(3));

        var keys = Enumerable.Range(0, rows).Select(row => (fractions[row], odd[row], codes[row])).ToList();
        var distinct = keys.Distinct().ToList();
        int[] expected = [.. keys.Select(key => distinct.IndexOf(key))];
        var together = Groups.OfValues([fractions, odd, codes], rows);
        Assert.Equal(expected, together.Codes);
        Assert.Equal(distinct.Count, together.Count);
        Assert.Equal(expected, Groups.OfValues(codes).Refine(odd).Refine(fractions).Codes);
    });
}
