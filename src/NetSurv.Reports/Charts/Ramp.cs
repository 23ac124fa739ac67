using System.Globalization;

namespace NetSurv.Reports.Charts;

/// <summary>Colours in order, from dark to light, so that the order survives grey print and colour blindness.</summary>
internal static class Ramp
{
    /// <summary>The light end is too pale for a line on white.</summary>
    private const double ShareForLines = 0.86;

    /// <summary>Evenly spaced colours of van der Walt and Smith's viridis, which is in the public domain.</summary>
    private static readonly int[] Stops = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];

    public static string[] ForLines(int count) => Spread(count, ShareForLines);

    public static string[] ForAreas(int count) => Spread(count, 1);

    private static string[] Spread(int count, double end) =>
        [.. Enumerable.Range(0, count).Select(i => At(count == 1 ? end / 2 : end * i / (count - 1)))];

    private static string At(double share)
    {
        double position = share * (Stops.Length - 1);
        int below = Math.Min((int)position, Stops.Length - 2);
        int colour = 0;
        foreach (int shift in (int[])[16, 8, 0])
        {
            double channel = double.Lerp((Stops[below] >> shift) & 0xff, (Stops[below + 1] >> shift) & 0xff, position - below);
            colour |= (int)Math.Round(channel) << shift;
        }
        return "#" + colour.ToString("x6", CultureInfo.InvariantCulture);
    }
}
