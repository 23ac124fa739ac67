using MathNet.Numerics.Integration;

namespace NetSurv.Numerics;

/// <summary>A Gauss-Legendre rule on (0, 1), with its nodes in rising order.</summary>
internal sealed class GaussLegendre
{
    private GaussLegendre(int order)
    {
        var rule = order == 1 ? null : new GaussLegendreRule(0, 1, order);
        (Nodes, Weights) = (rule?.Abscissas ?? [0.5], rule?.Weights ?? [1]);
        Array.Sort(Nodes, Weights);
    }

    public static GaussLegendre Midpoint { get; } = new(1);

    public static GaussLegendre Two { get; } = new(2);

    public static GaussLegendre Four { get; } = new(4);

    public static GaussLegendre Eight { get; } = new(8);

    public double[] Nodes { get; }

    public double[] Weights { get; }
}
