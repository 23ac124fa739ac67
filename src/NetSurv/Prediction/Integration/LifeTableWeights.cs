using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Prediction;

/// <summary>
/// Weights at a mesh's nodes that integrate a smooth function times a subject's expected survival S*, or times S* h*. Those have kinks
/// and jumps at birthdays and new years, so a node's weight is the integral of its Lagrange polynomial times them, cell by cell.
/// </summary>
internal static class LifeTableWeights
{
    public static Tile Of(Mesh mesh, LifeLine line, bool timesRate)
    {
        var tile = new Tile(1, mesh.Nodes.Length);
        double[] edges = mesh.Edges;
        double[] places = mesh.Rule.Nodes;
        double alive = Math.Exp(-line.CumulativeHazard(0, edges[0]));
        int panel = 0;
        foreach (var cell in line.Cells(edges[0], edges[^1]))
        {
            double factor = timesRate ? alive * cell.Rate : alive;
            double from = cell.Start;
            while (from < cell.End)
            {
                double left = edges[panel];
                double right = edges[panel + 1];
                double to = Math.Min(right, cell.End);
                var weights = tile[0].Slice(panel * places.Length, places.Length);
                for (int k = 0; k < places.Length; k++)
                {
                    double time = from + places[k] * (to - from);
                    double mass = mesh.Rule.Weights[k] * (to - from) * factor * Math.Exp(-cell.Rate * (time - cell.Start));
                    if (from == left && to == right)
                        weights[k] = mass;
                    else
                        Share(mass, (time - left) / (right - left), places, weights);
                }
                from = to;
                if (to == right)
                    panel++;
            }
            alive *= Math.Exp(-cell.Rate * (cell.End - cell.Start));
        }
        return tile;
    }

    /// <summary>Shares a mass at a place in a panel among the panel's nodes, by their Lagrange polynomials.</summary>
    private static void Share(double mass, double place, double[] nodes, Span<double> weights)
    {
        for (int k = 0; k < nodes.Length; k++)
        {
            double numerator = mass;
            double denominator = 1;
            for (int other = 0; other < nodes.Length; other++)
            {
                if (other == k)
                    continue;
                numerator *= place - nodes[other];
                denominator *= nodes[k] - nodes[other];
            }
            weights[k] += numerator / denominator;
        }
    }
}
