using System.Numerics;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>
/// Gauss-Legendre nodes for integrals from a start up to each of some rising times. Panels end at those times and at the
/// model's kinks, and halve towards zero, where survival may fall infinitely fast. Given a life line, they also
/// end at its birthdays and new years.
/// </summary>
internal sealed class Mesh
{
    private const int EvenPanels = 24;
    private readonly int[] ends;
    private readonly GaussLegendre rule;
    private readonly double[] edges;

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
            for (double cut = last / 32,
                least = Math.Max(start, Math.Min(last / (1 << 22), times.First(time => time > 0) / 4096)); cut > least; cut /= 2)
            {
                cuts.Add(cut);
            }
        }
        cuts.RemoveAll(cut => cut < start || cut > last);
        cuts.Sort();

        edges = [.. cuts.Distinct()];
        rule = subjects.Traits.IsStep ? GaussLegendre.Two : GaussLegendre.Four;
        List<double> nodes = [], weights = [], spans = [start];
        ends = new int[times.Length];
        for (int i = 1, next = 0; i < cuts.Count; i++)
        {
            for (int k = 0; k < rule.Nodes.Length && cuts[i] > cuts[i - 1]; k++)
            {
                nodes.Add(cuts[i - 1] + rule.Nodes[k] * (cuts[i] - cuts[i - 1]));
                weights.Add(rule.Weights[k] * (cuts[i] - cuts[i - 1]));
                if (subjects.Traits.IsStep)
                    spans.Add(k == 0 ? (cuts[i - 1] + cuts[i]) / 2 : cuts[i]);
            }
            for (; next < times.Length && times[next] <= cuts[i]; next++)
                ends[next] = nodes.Count;
        }

        // A curve needs at least one time, even for an integral of no length.
        Nodes = nodes.Count == 0 ? [last] : [.. nodes];
        Weights = nodes.Count == 0 ? [0] : [.. weights];
        Spans = spans.Count > 1 ? [.. spans] : null;
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>For a step model, the edges of the half panels that the nodes stand for, since a panel may hold many small jumps.</summary>
    public double[]? Spans { get; }

    /// <summary>The integrals of exp(-H), from H at the nodes, which is overwritten.</summary>
    public Curve IntegrateSurvival(Curve cumulativeHazard)
    {
        var weights = new Tile(1, Nodes.Length);
        Weights.CopyTo(weights[0]);
        return Sum(Terms(cumulativeHazard, weights));
    }

    /// <summary>Turns H at the nodes into weight x exp(-H), in place. The weights are overwritten too.</summary>
    public static Curve Terms(Curve cumulativeHazard, Tile weights)
    {
        Span<Lane> values = cumulativeHazard.Tile.Lanes(0), terms = weights.Lanes(0);
        for (int i = 0; i < terms.Length; i++)
            values[i] = terms[i] *= Vector.Exp(-values[i]);
        for (int column = 1; column < cumulativeHazard.Columns; column++)
        {
            // A term of zero has no gradient, even where that of H is infinite.
            var gradient = cumulativeHazard.Tile.Lanes(column);
            for (int i = 0; i < terms.Length; i++)
                gradient[i] = Vector.ConditionalSelect(Vector.Equals(terms[i], Lane.Zero), Lane.Zero, -terms[i] * gradient[i]);
        }
        return cumulativeHazard;
    }

    /// <summary>Sums terms at the nodes up to each time.</summary>
    public Curve Sum(Curve terms)
    {
        var integrals = new Curve(terms.Columns, ends.Length);
        for (int column = 0; column < integrals.Columns; column++)
        {
            var values = terms.Tile[column];
            double sum = 0;
            for (int i = 0, node = 0; i < ends.Length; i++)
            {
                for (; node < ends[i]; node++)
                    sum += values[node];
                integrals.Tile.At(column, i) = sum;
            }
        }
        return integrals;
    }

    /// <summary>
    /// Weights that integrate a smooth function times a person's expected survival S*, or times S* h*. Those have kinks and jumps at
    /// birthdays and new years, so each node's weight is the integral of its Lagrange polynomial times them, cell by cell.
    /// </summary>
    public Tile WeightsFor(LifeLine line, bool timesRate)
    {
        var tile = new Tile(1, Nodes.Length);
        Span<double> weights = tile[0];
        double[] unit = rule.Nodes;
        double alive = Math.Exp(-line.CumulativeHazard(0, edges[0]));
        int panel = 0;
        foreach (var cell in line.Cells(edges[0], edges[^1]))
        {
            double factor = timesRate ? alive * cell.Rate : alive;
            for (double from = cell.Start; from < cell.End;)
            {
                double left = edges[panel], right = edges[panel + 1], to = Math.Min(right, cell.End);
                var own = weights.Slice(panel * unit.Length, unit.Length);
                for (int k = 0; k < unit.Length; k++)
                {
                    double time = from + unit[k] * (to - from);
                    double mass = rule.Weights[k] * (to - from) * factor * Math.Exp(-cell.Rate * (time - cell.Start));
                    if (from == left && to == right)
                        own[k] = mass;
                    else
                        Share(mass, (time - left) / (right - left), own);
                }
                (from, panel) = (to, to == right ? panel + 1 : panel);
            }
            alive *= Math.Exp(-cell.Rate * (cell.End - cell.Start));
        }
        return tile;
    }

    /// <summary>Shares a mass at a place in a panel among its nodes, by their Lagrange polynomials.</summary>
    private void Share(double mass, double place, Span<double> weights)
    {
        double[] unit = rule.Nodes;
        for (int k = 0; k < unit.Length; k++)
        {
            double above = mass, below = 1;
            for (int other = 0; other < unit.Length; other++)
                (above, below) = other == k ? (above, below) : (above * (place - unit[other]), below * (unit[k] - unit[other]));
            weights[k] += above / below;
        }
    }
}
