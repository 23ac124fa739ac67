namespace NetSurv.Reports.Charts;

/// <summary>The colours of heat maps: one for each band between round values, the same in all the panels of a chart.</summary>
internal sealed class Shading
{
    /// <summary>An axis of this length has room for as many ticks as an axis ever gets.</summary>
    private const double RoomyLength = 400;

    /// <summary>The share of the values at each end that the outer bands take, so that a spike does not use up the colours.</summary>
    private const double Tail = 0.01;

    private readonly Axis axis;
    private readonly List<Tick> levels;
    private readonly string[] colours;

    public Shading(Axis axis, IEnumerable<Surface> surfaces)
    {
        this.axis = axis;
        var values = surfaces.SelectMany(surface => surface.Values).SelectMany(row => row);
        double[] sorted = [.. values.Select(axis.Transform).Where(double.IsFinite).Order()];
        int tail = (int)(Tail * sorted.Length);
        var ruler = sorted.Length == 0 ? new(axis, 0, 1) : Ranges.Widened(axis, sorted[tail], sorted[^(tail + 1)]);
        levels = new Ticks(ruler with { Start = RoomyLength, End = 0 }, horizontal: false).Choose();
        colours = Ramp.ForAreas(levels.Count + 1);
    }

    public ColourBar Bar => new(axis.Title, colours, [.. levels.Select((level, index) => level with { Value = index + 1 })]);

    /// <summary>Each band is painted over all those below it. Values are interpolated on the scale of the axis.</summary>
    public void Paint(Svg svg, Surface surface, Ruler across, Ruler up)
    {
        var scaled = surface with { Values = Array.ConvertAll(surface.Values, row => Array.ConvertAll(row, axis.Transform)) };
        double[] floors = [double.NegativeInfinity, .. levels.Select(level => axis.Transform(level.Value))];
        foreach (var (floor, colour) in floors.Zip(colours))
            svg.Region(scaled.OutlinesAbove(floor, across, up), colour);
    }
}
