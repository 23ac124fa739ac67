using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>
/// Gauss-Legendre nodes for integrals from a start up to each of some rising times. Panels end at those times, at the model's
/// kinks and at birthdays and new years, and halve towards zero, where survival may fall infinitely fast.
/// </summary>
internal sealed class Mesh
{
    private const int EvenPanels = 24;
    private readonly int[] ends;

    public Mesh(double start, double[] times, Subjects subjects, LifeLine? line = null)
    {
        double last = times[^1];
        List<double> cuts = [start, .. times, .. subjects.Kinks];
        if (line is { } life)
        {
            foreach (var cell in life.Cells(start, last))
                cuts.Add(cell.End);
        }
        if (!subjects.Traits.IsStep && last > start)
        {
            for (int panel = 1; panel < EvenPanels; panel++)
                cuts.Add(start + (last - start) * panel / EvenPanels);
            for (double cut = last / 32, least = Math.Max(start, Math.Min(last / (1 << 22), times.First(time => time > 0) / 4096)); cut > least; cut /= 2)
                cuts.Add(cut);
        }
        cuts.RemoveAll(cut => cut < start || cut > last);
        cuts.Sort();

        var rule = subjects.Traits.IsStep ? GaussLegendre.Two : GaussLegendre.Four;
        List<double> nodes = [], weights = [], edges = [start];
        ends = new int[times.Length];
        for (int i = 1, next = 0; i < cuts.Count; i++)
        {
            for (int k = 0; k < rule.Nodes.Length && cuts[i] > cuts[i - 1]; k++)
            {
                nodes.Add(cuts[i - 1] + rule.Nodes[k] * (cuts[i] - cuts[i - 1]));
                weights.Add(rule.Weights[k] * (cuts[i] - cuts[i - 1]));
                if (subjects.Traits.IsStep)
                    edges.Add(k == 0 ? (cuts[i - 1] + cuts[i]) / 2 : cuts[i]);
            }
            for (; next < times.Length && times[next] <= cuts[i]; next++)
                ends[next] = nodes.Count;
        }

        // A curve needs at least one time, even for an integral of no length.
        Nodes = nodes.Count == 0 ? [last] : [.. nodes];
        Weights = nodes.Count == 0 ? [0] : [.. weights];
        Spans = edges.Count > 1 ? [.. edges] : null;
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>For a step model, the edges of the half panels that the nodes stand for, since a panel may hold many small jumps.</summary>
    public double[]? Spans { get; }

    /// <summary>The integrals of factor x exp(-H), from H at the nodes. The factors are 1 if null.</summary>
    public Curve IntegrateSurvival(Curve cumulativeHazard, double[]? factors = null)
    {
        var terms = new double[Nodes.Length];
        for (int node = 0; node < terms.Length; node++)
            terms[node] = Weights[node] * (factors?[node] ?? 1) * Math.Exp(-cumulativeHazard[node]);
        var integrals = new Curve(cumulativeHazard.Columns, ends.Length);
        for (int column = 0; column < integrals.Columns; column++)
        {
            var gradient = cumulativeHazard.Tile[column];
            double sum = 0;
            for (int i = 0, node = 0; i < ends.Length; i++)
            {
                for (; node < ends[i]; node++)
                    sum += column == 0 || terms[node] == 0 ? terms[node] : -terms[node] * gradient[node];
                integrals.Tile.At(column, i) = sum;
            }
        }
        return integrals;
    }
}
