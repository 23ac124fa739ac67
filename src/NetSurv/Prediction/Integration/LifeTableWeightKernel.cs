using System.Numerics;
using System.Runtime.CompilerServices;
using NetSurv.Numerics;
using NetSurv.Population;
using SpecialFunctions = MathNet.Numerics.SpecialFunctions;

namespace NetSurv.Prediction;

/// <summary>
/// The weights of <see cref="LifeTableWeights"/> for a tile of subjects at once, on a mesh of four nodes to a panel.
/// </summary>
/// <remarks>
/// Over a panel that ends at T, let J_k be the integral of f(u) (T - u)^k / k!, where f is S* or S* h*. A node's weight is a fixed
/// combination of J_0 to J_3, since its Lagrange polynomial is a cubic. Across a piece of length d with the constant rate r,
/// J_k becomes the sum over m of J_(k - m) d^m / m!, plus f d^(k + 1) phi_(k + 1)(-r d), and S* is multiplied by phi_0(-r d) = exp(-r d).
/// Here phi_k(z) is the sum over j of z^j / (j + k)!, so one run of Horner's rule gives all five, and no exponential is called.
/// Every year of follow-up has three pieces, parted by the birthday and the new year, so all subjects take the same steps.
/// The series is cut where its next term is below 1e-15.
/// </remarks>
internal sealed class LifeTableWeightKernel
{
    private const int Order = 4;
    private const double MostParts = 1e6;

    /// <summary>1 / k!.</summary>
    private readonly double[] inverseFactorials = [.. Enumerable.Range(0, 20).Select(k => 1 / SpecialFunctions.Factorial(k))];

    private readonly bool timesRate;
    private readonly Step[] steps;

    /// <summary>For each panel and node in turn, the factors of J_0 to J_3.</summary>
    private readonly double[] factors;

    public LifeTableWeightKernel(Mesh mesh, bool timesRate)
    {
        this.timesRate = timesRate;
        double[] edges = mesh.Edges;
        double[] cuts = [.. edges.Union(Enumerable.Range(0, (int)Math.Ceiling(edges[^1])).Select(year => (double)year)).Order()];
        steps = [.. cuts.Zip(cuts[1..], (from, to) => new Step(from, to, (int)from, Math.Max(-1, Array.BinarySearch(edges, to))))];

        double[][] polynomials = [.. Enumerable.Range(0, Order).Select(node => LagrangeFromEnd(mesh.Rule.Nodes, node))];
        factors = [.. edges.Zip(edges[1..], (left, right) => right - left).SelectMany(width => polynomials.SelectMany(polynomial =>
            polynomial.Select((coefficient, k) => coefficient / inverseFactorials[k] / Math.Pow(width, k))))];
    }

    /// <summary>Fills a column for each node. There is a line for each row of the tile and of its padding.</summary>
    public void Fill(ReadOnlySpan<LifeLine> lines, Tile weights)
    {
        var rates = new YearlyRates(steps[^1].Year + 1);
        for (int lane = 0; lane < weights.Width; lane++)
        {
            rates.Load(lines.Slice(lane * Lane.Count, Lane.Count));
            FillLane(rates, weights, lane);
        }
    }

    /// <summary>The coefficients of a node's Lagrange polynomial, in powers of the distance from the end of a panel of width 1.</summary>
    private static double[] LagrangeFromEnd(double[] nodes, int node)
    {
        double[] polynomial = [1, 0, 0, 0];
        foreach (double other in nodes.Where((_, i) => i != node))
        {
            // Multiply by (x - other) / (own - other), where x = 1 - distance.
            for (int k = Order - 1; k >= 0; k--)
                polynomial[k] = ((1 - other) * polynomial[k] - (k > 0 ? polynomial[k - 1] : 0)) / (nodes[node] - other);
        }
        return polynomial;
    }

    /// <summary>The last power that the series of exp(-z) needs, for z up to 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LastPower(double z) => z < 0.1 ? 9 : z < 0.35 ? 12 : 17;

    private void FillLane(YearlyRates rates, Tile weights, int lane)
    {
        var sums = new Integrals(Lane.One, default, default, default, default);
        foreach (var step in steps)
        {
            Lane from = new(step.From), to = new(step.To), year = new(step.Year);
            var earlier = Vector.MinNative(Vector.MaxNative(year + rates.EarlierChange, from), to);
            var later = Vector.MinNative(Vector.MaxNative(year + rates.LaterChange, from), to);
            Piece first = new(earlier - from, rates[step.Year, 0]);
            Piece second = new(later - earlier, rates[step.Year, 1]);
            Piece third = new(to - later, rates[step.Year, 2]);

            // The series needs rate x length to be at most 1, so at a higher rate each piece is crossed in equal parts.
            double exposure = rates.Greatest(step.Year) * (step.To - step.From);
            int parts = exposure <= 1 ? 1 : (int)Math.Min(Math.Ceiling(exposure), MostParts);
            if (parts > 1)
            {
                first = first.Part(parts);
                second = second.Part(parts);
                third = third.Part(parts);
            }

            // The three series are summed side by side, since each step of one must wait for the step before.
            int last = LastPower(exposure);
            Lane firstPhi = new(inverseFactorials[last]), secondPhi = firstPhi, thirdPhi = firstPhi;
            for (int k = last - 1; k >= Order; k--)
            {
                var term = new Lane(inverseFactorials[k]);
                firstPhi = Lanes.MultiplyAdd(firstPhi, first.Z, term);
                secondPhi = Lanes.MultiplyAdd(secondPhi, second.Z, term);
                thirdPhi = Lanes.MultiplyAdd(thirdPhi, third.Z, term);
            }
            for (int part = 0; part < parts; part++)
                sums = Cross(sums, first, firstPhi);
            for (int part = 0; part < parts; part++)
                sums = Cross(sums, second, secondPhi);
            for (int part = 0; part < parts; part++)
                sums = Cross(sums, third, thirdPhi);

            if (step.Edge > 0)
                Store(sums, step.Edge - 1, weights, lane);
            if (step.Edge >= 0)
                sums = new(sums.Alive, default, default, default, default);
        }
    }

    /// <summary>The integrals after a piece, given phi_4 for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Integrals Cross(Integrals before, Piece piece, Lane phi4)
    {
        var phi3 = Lanes.MultiplyAdd(phi4, piece.Z, new(1.0 / 6));
        var phi2 = Lanes.MultiplyAdd(phi3, piece.Z, new(0.5));
        var phi1 = Lanes.MultiplyAdd(phi2, piece.Z, Lane.One);
        var phi0 = Lanes.MultiplyAdd(phi1, piece.Z, Lane.One);
        var d = piece.Length;
        var fd = before.Alive * (timesRate ? -piece.Z : d);
        var j1 = Lanes.MultiplyAdd(fd, phi2, before.J0);
        var j2 = Lanes.MultiplyAdd(Lanes.MultiplyAdd(fd, phi3, 0.5 * before.J0), d, before.J1);
        var j3 = Lanes.MultiplyAdd(Lanes.MultiplyAdd(fd, phi4, 1.0 / 6 * before.J0), d, 0.5 * before.J1);
        return new(
            before.Alive * phi0,
            Lanes.MultiplyAdd(fd, phi1, before.J0),
            Lanes.MultiplyAdd(j1, d, before.J1),
            Lanes.MultiplyAdd(j2, d, before.J2),
            Lanes.MultiplyAdd(Lanes.MultiplyAdd(j3, d, before.J2), d, before.J3));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Integrals sums, int panel, Tile weights, int lane)
    {
        for (int node = panel * Order; node < (panel + 1) * Order; node++)
        {
            var by = factors.AsSpan(node * Order, Order);
            weights.Lanes(node)[lane] = by[0] * sums.J0 + by[1] * sums.J1 + by[2] * sums.J2 + by[3] * sums.J3;
        }
    }

    /// <summary>A stretch within one panel and one year of follow-up. Edge is the mesh's edge at which it ends, or -1.</summary>
    private readonly record struct Step(double From, double To, int Year, int Edge);

    /// <summary>S*, and the integrals J_k from the start of the panel.</summary>
    private readonly record struct Integrals(Lane Alive, Lane J0, Lane J1, Lane J2, Lane J3);

    /// <summary>A stretch of constant rate.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Piece(Lane length, Lane rate)
    {
        public Lane Length { get; } = length;

        /// <summary>Minus the rate times the length.</summary>
        public Lane Z { get; private init; } = -rate * length;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Piece Part(int parts) => new(Length / parts, default) { Z = Z / parts };
    }
}
