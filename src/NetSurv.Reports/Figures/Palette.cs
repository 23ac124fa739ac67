using NetSurv.Reports.Charts;

namespace NetSurv.Reports.Figures;

/// <summary>Tells the curves of several keys apart: by named pens, or by a colour ramp where they are many and in order.</summary>
internal sealed class Palette
{
    private readonly Keys keys;
    private readonly int[] rising = [];
    private readonly string[] ramp = [];

    public Palette(Keys keys)
    {
        this.keys = keys.ForOnePanel();
        if (!keys.NeedRamp)
            return;
        rising = keys.Rising;
        ramp = Ramp.ForLines(rising.Length);
    }

    public Series Dress(Series series, int key) => ramp.Length > 0
        ? series with { Pen = new(ramp[Array.IndexOf(rising, key)], 1.4) }
        : series with { Pen = Pen.Of(key), Shape = key, Label = keys.Short(key) };

    public Chart WithLegend(Chart chart)
    {
        if (ramp.Length == 0)
            return chart with { LegendTitle = keys.LegendTitle };
        Tick[] labels = [.. rising.Select((key, rank) => new Tick(rank + 0.5, keys.Short(key)))];
        return chart with { ColourBar = new(keys.LegendTitle, ramp, labels) };
    }
}
