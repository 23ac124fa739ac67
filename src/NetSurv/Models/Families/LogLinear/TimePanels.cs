using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Panels of Gauss-Legendre nodes along time or log time, shared by all rows. An integral up to a point inside a panel is that of
/// the polynomial through the panel's nodes, so it is a weighted sum over the same nodes. With one node to a panel,
/// the hazard is constant at its value at the midpoint: the piecewise model.
/// </summary>
internal sealed class TimePanels
{
    private readonly GaussLegendre rule;

    public TimePanels(double[] edges, GaussLegendre rule, bool logTime)
    {
        Edges = edges;
        this.rule = rule;
        LogTime = logTime;
        Order = rule.Nodes.Length;
        Nodes = [.. Enumerable.Range(0, Count).SelectMany(panel => rule.Nodes.Select(node => edges[panel] + node * Width(panel)))];
        Shares = [.. Enumerable.Range(0, Order).SelectMany(IntegratedLagrange)];
    }

    public double[] Edges { get; }

    public bool LogTime { get; }

    /// <summary>
    /// How many of the first panels lie before every entry and exit, so that only those followed from time zero pass them.
    /// </summary>
    public int Tail { get; init; }

    public int Count => Edges.Length - 1;

    /// <summary>The nodes in a panel.</summary>
    public int Order { get; }

    public double[] Nodes { get; }

    /// <summary>
    /// Up to the fraction s of a panel of width 1, node i has the weight: the sum over k of Shares[i Order + k] s^(k + 1).
    /// </summary>
    public double[] Shares { get; }

    public TimePanels WithoutTail() => new(Edges[Tail..], rule, LogTime);

    public TimePanels With(GaussLegendre other) => new(Edges, other, LogTime) { Tail = Tail };

    public double Width(int panel) => Edges[panel + 1] - Edges[panel];

    /// <summary>A node's weight in the integral over a whole panel of width 1.</summary>
    public double WholeWeight(int node) => rule.Weights[node];

    /// <summary>The panel (from, to] that holds a point of the axis. The last panel runs on for ever.</summary>
    public int PanelOf(double x)
    {
        double[] edges = Edges;
        int panel = 0;
        for (int left = Count; left > 1; left -= left >> 1)
            panel += (edges[panel + (left >> 1)] + FollowUpWindow.Slack < x ? 1 : 0) * (left >> 1);
        return panel;
    }

    /// <summary>The panel that holds a time, and how far through it that is.</summary>
    public (int Panel, double Fraction) Locate(double time)
    {
        double x = LogTime ? Math.Log(time) : time;
        int panel = PanelOf(x);
        return (panel, Math.Max(0, (x - Edges[panel]) / Width(panel)));
    }

    /// <summary>The point at which the predictor gives the hazard at a time.</summary>
    public double PointOf(double time) => Order == 1 ? Nodes[Locate(time).Panel] : LogTime ? Math.Log(time) : time;

    /// <summary>Turns the predictor at the nodes into what is integrated along the axis: exp(e), times t on log time.</summary>
    public void Exponentiate(Span<Lane> predictor, ReadOnlySpan<Lane> nodes)
    {
        for (int i = 0; i < predictor.Length; i++)
            predictor[i] = System.Numerics.Vector.Exp(LogTime ? predictor[i] + nodes[i] : predictor[i]);
    }

    private IEnumerable<double> IntegratedLagrange(int node)
    {
        double[] polynomial = [1];
        foreach (double other in rule.Nodes.Where((_, i) => i != node))
        {
            double[] before = polynomial;
            polynomial =
                [.. before.Append(0).Select((term, k) => ((k > 0 ? before[k - 1] : 0) - other * term) / (rule.Nodes[node] - other))];
        }
        return polynomial.Select((term, k) => term / (k + 1));
    }
}
