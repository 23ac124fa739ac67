namespace NetSurv.Reports.Calculator;

/// <summary>
/// The points at which the page reads a model of the log hazard, to integrate it: two Gauss points in log time between each two of
/// its times. Before the first time the panels widen, since the hazard there is close to a power of time.
/// </summary>
internal sealed class HazardNodes
{
    private const int PanelsBeforeFirst = 32;

    public HazardNodes(double[] times)
    {
        List<double> edges = [.. times.Select(time => Math.Log(time))];
        for (int panel = 0; panel < PanelsBeforeFirst; panel++)
            edges.Insert(0, edges[0] - 0.5 * Math.Pow(1.15, panel));

        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
        {
            double half = (to - from) / 2;
            foreach (int side in (int[])[-1, 1])
            {
                double time = Math.Exp(from + half + side * half / Math.Sqrt(3));
                Times.Add(time);
                Weights.Add(half * time);
            }
        }
        Ends = [.. times.Select((_, i) => 2.0 * (PanelsBeforeFirst + i))];
    }

    public List<double> Times { get; } = [];

    /// <summary>The cumulative hazard is the sum of weight x hazard.</summary>
    public List<double> Weights { get; } = [];

    /// <summary>For each of the page's times, the number of points before it.</summary>
    public double[] Ends { get; }
}
