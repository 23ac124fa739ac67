using System.Runtime.CompilerServices;

namespace NetSurv.Models;

/// <summary>The times at which some baselines jump, and those of them at which integrals over time are cut.</summary>
internal sealed class StepGrid
{
    /// <summary>With more jumps than this, small ones share a panel, over which the cumulative hazard is replaced by its mean.</summary>
    private const int MostPanels = 256;

    private static readonly ConditionalWeakTable<Baseline[], StepGrid> Known = [];

    private readonly List<double> cuts = [];

    private StepGrid(Baseline[] baselines)
    {
        double[] times = [.. baselines.SelectMany(baseline => baseline.Times)];
        double hazard = baselines.Sum(baseline => baseline.Cumulative[^1]);
        double deaths = baselines.Sum(baseline => baseline.Deaths.Sum());
        double[] shares = [.. baselines.SelectMany(baseline =>
            baseline.Jumps.Zip(baseline.Deaths, (jump, died) => jump / hazard + died / deaths))];
        if (baselines.Length > 1)
            Array.Sort(times, shares);
        Jumps = [.. times.Where((time, i) => i == 0 || time > times[i - 1])];

        // A panel may hold a small part of the sum of three shares: of the hazard, of the deaths and of the time.
        double held = 0, from = 0;
        for (int i = 0; i < times.Length; i++)
        {
            held += shares[i];
            if (Jumps.Length > MostPanels && held + (times[i] - from) / times[^1] < 3.0 / MostPanels)
                continue;
            cuts.Add(times[i]);
            from = times[i];
            held = 0;
        }
    }

    public double[] Jumps { get; }

    public static StepGrid Of(Baseline[] baselines) => Known.GetValue(baselines, all => new(all));

    public double[] Cuts(double[] breaks) => [.. cuts.Union(breaks).Order()];
}
