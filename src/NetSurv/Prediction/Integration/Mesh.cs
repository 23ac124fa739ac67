using System.Numerics;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>
/// Gauss-Legendre nodes for integrals from a start up to each of some rising times. Panels end at those times and at the source's kinks.
/// They halve towards zero, where survival may fall infinitely fast.
/// </summary>
internal sealed class Mesh
{
    private const int EvenPanels = 24;

    /// <summary>A mesh for integrals of survival. Given a life line, panels also end at its birthdays and new years.</summary>
    public Mesh(double start, double[] times, HazardSource source, LifeLine? line = null)
        : this(start, times, source, line, NegligibleTime(times))
    {
    }

    private Mesh(double start, double[] times, HazardSource source, LifeLine? line, double shortest)
    {
        Rule = source.Traits.IsStep ? GaussLegendre.Two : GaussLegendre.Four;
        Edges = PanelEdges(start, times, source, line, shortest);
        NodesBefore = Array.ConvertAll(times, time => Array.BinarySearch(Edges, time) * Rule.Nodes.Length);
        if (Edges.Length == 1)
        {
            // A curve needs at least one time, even for an integral of no length.
            Nodes = [start];
            Weights = [0];
            return;
        }

        int order = Rule.Nodes.Length;
        Nodes = new double[(Edges.Length - 1) * order];
        Weights = new double[Nodes.Length];
        for (int node = 0; node < Nodes.Length; node++)
        {
            var (panel, k) = Math.DivRem(node, order);
            double width = Edges[panel + 1] - Edges[panel];
            Nodes[node] = Edges[panel] + Rule.Nodes[k] * width;
            Weights[node] = Rule.Weights[k] * width;
        }
        if (source.Traits.IsStep)
            Stretches = [start, .. Edges.Zip(Edges[1..]).SelectMany(panel => new[] { (panel.First + panel.Second) / 2, panel.Second })];
    }

    public GaussLegendre Rule { get; }

    /// <summary>The panels' edges, in rising order.</summary>
    public double[] Edges { get; }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>For each of the times, the number of nodes before it.</summary>
    public int[] NodesBefore { get; }

    /// <summary>
    /// For a step model, the edges of the half panels. A panel may hold many small jumps, so a node takes the mean over its half.
    /// </summary>
    public double[]? Stretches { get; }

    /// <summary>For integrals of a rate, which may be infinite at zero. The panels halve all the way to a start above zero.</summary>
    public static Mesh ForRates(double start, double[] times, HazardSource source) => new(start, times, source, line: null, shortest: 0);

    /// <summary>Turns H at the nodes into weight x exp(-H), in place. The weights are overwritten too.</summary>
    public static Curve WeightSurvival(Curve cumulativeHazard, Tile weights)
    {
        Span<Lane> values = cumulativeHazard.Tile.Lanes(0);
        Span<Lane> terms = weights.Lanes(0);
        for (int i = 0; i < terms.Length; i++)
        {
            terms[i] *= Vector.Exp(-values[i]);
            values[i] = terms[i];
        }
        for (int column = 1; column < cumulativeHazard.Tile.Columns; column++)
        {
            // A term of zero has no gradient, even where that of H is infinite.
            var gradient = cumulativeHazard.Tile.Lanes(column);
            for (int i = 0; i < terms.Length; i++)
                gradient[i] = Vector.ConditionalSelect(Vector.Equals(terms[i], Lane.Zero), Lane.Zero, -terms[i] * gradient[i]);
        }
        return cumulativeHazard;
    }

    /// <summary>The integrals of exp(-H), from H at the nodes, which is overwritten.</summary>
    public Curve IntegrateSurvival(Curve cumulativeHazard) => Sum(WeightSurvival(cumulativeHazard, Curve.Constant(Weights).Tile));

    /// <summary>The integrals of a curve, from its values at the nodes.</summary>
    public Curve Integrate(Curve atNodes) => Sum(atNodes * Curve.Constant(Weights));

    /// <summary>Sums weighted terms at the nodes up to each time.</summary>
    public Curve Sum(Curve terms)
    {
        var integrals = Curve.Zeros(terms.Parameters, NodesBefore.Length);
        for (int column = 0; column < terms.Tile.Columns; column++)
        {
            var values = terms.Tile[column];
            double sum = 0;
            int node = 0;
            for (int i = 0; i < NodesBefore.Length; i++)
            {
                for (; node < NodesBefore[i]; node++)
                    sum += values[node];
                integrals.Tile.At(column, i) = sum;
            }
        }
        return integrals;
    }

    /// <summary>A first panel so short that its error is lost in an integral of survival up to any of the times.</summary>
    private static double NegligibleTime(double[] times) =>
        Math.Min(times[^1] / (1 << 22), times.FirstOrDefault(time => time > 0) / (1 << 12));

    private static double[] PanelEdges(double start, double[] times, HazardSource source, LifeLine? line, double shortest)
    {
        double last = times[^1];
        List<double> cuts = [start, .. times, .. source.Kinks];
        if (line is { } life)
        {
            foreach (var cell in life.Cells(start, last))
                cuts.Add(cell.End);
        }
        if (!source.Traits.IsStep && last > start)
        {
            for (int panel = 1; panel < EvenPanels; panel++)
                cuts.Add(start + (last - start) * panel / EvenPanels);
            for (double cut = last / 32; cut > Math.Max(start, shortest); cut /= 2)
                cuts.Add(cut);
        }
        cuts.RemoveAll(cut => cut < start || cut > last);
        cuts.Sort();
        return [.. cuts.Distinct()];
    }
}
