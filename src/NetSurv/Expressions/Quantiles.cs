using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Expressions;

/// <summary>
/// quantiles(x, n): n groups of equal size, as far as ties allow. Unlike every other function it depends on the rows at hand, so
/// whatever is evaluated again on other rows must first have it replaced by the cut() that it stands for.
/// </summary>
internal static class Quantiles
{
    public const string Name = "quantiles";
    private const int MostGroups = 100;

    /// <summary>The breaks of the equivalent cut(). The groups are those of Stata's xtile, which closes them on the right.</summary>
    public static double[] Breaks(Operand[] operands, double[]? weights = null)
    {
        var column = operands[0].Column;
        double groups = operands[1] is { Kind: ColumnKind.Number, Column.Length: 1 } ? operands[1][0] : double.NaN;
        InputException.RefuseIf(
            column.Kind == ColumnKind.Text || !double.IsInteger(groups) || groups is < 2 or > MostGroups,
            Code.InvalidOption,
            $"quantiles() needs numbers or dates, and then a number of groups from 2 to {MostGroups}: quantiles(age, 4).");

        int[] counted = [.. Enumerable.Range(0, column.Length).Where(row => !double.IsNaN(column.Values[row]) && (weights?[row] ?? 1) > 0)];
        double[] values = column.Values.Gather(counted);
        double[] percents = [.. Enumerable.Range(1, (int)groups - 1).Select(group => 100 * group / groups)];
        double[] centiles = values.Length == 0 ? [] : new Centiles(values, weights?.Gather(counted)).At(percents);
        double[] breaks = [.. centiles.Select(centile => BreakAfter(centile, values)).Where(double.IsFinite).Distinct()];
        InputException.RefuseIf(
            breaks.Length == 0, Code.TooLittleData, "quantiles() finds too few different values to make two groups. Use cut().");
        return breaks;
    }

    /// <summary>The shortest number that parts the values up to the centile from those above; infinite if none is above.</summary>
    private static double BreakAfter(double centile, double[] values)
    {
        double below = double.NegativeInfinity, above = double.PositiveInfinity;
        foreach (double value in values)
        {
            if (value <= centile)
                below = Math.Max(below, value);
            else
                above = Math.Min(above, value);
        }
        for (int decimals = 0; decimals < 15; decimals++)
        {
            double rounded = Math.Round(above, decimals, MidpointRounding.ToNegativeInfinity);
            if (rounded > below && rounded <= above)
                return rounded;
        }
        return above;
    }
}
