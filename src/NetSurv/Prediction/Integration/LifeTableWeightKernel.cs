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

    /// <summary>1 / k!.</summary>
    private static readonly double[] InverseFactorials = [.. Enumerable.Range(0, 20).Select(k => 1 / SpecialFunctions.Factorial(k))];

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
            polynomial.Select((coefficient, k) => coefficient / InverseFactorials[k] / Math.Pow(width, k))))];
    }

    /// <summary>Fills a column for each node. There is a line for each row of the tile and of its padding.</summary>
    public void Fill(ReadOnlySpan<LifeLine> lines, Tile weights)
    {
        for (int lane = 0; lane < weights.Width; lane++)
            FillLane(lines.Slice(lane * Lane.Count, Lane.Count), weights, lane);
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
    private static int LastPower(double z) => z switch
    {
        < 0.002 => 5,
        < 0.02 => 7,
        < 0.1 => 9,
        < 0.35 => 12,
        _ => 17,
    };

    private void FillLane(ReadOnlySpan<LifeLine> lines, Tile weights, int lane)
    {
        var years = new YearRates(lines, stackalloc double[3 * Lane.Count], stackalloc int[3 * Lane.Count]);
        var sums = new Integrals { Alive = Lane.One };
        foreach (var step in steps)
        {
            if (step.Year != years.Year)
                years.Advance();
            Lane from = new(step.From), to = new(step.To);
            var earlier = Vector.MinNative(Vector.MaxNative(years.EarlierChange, from), to);
            var later = Vector.MinNative(Vector.MaxNative(years.LaterChange, from), to);
            double exposure = years.Greatest * (step.To - step.From);
            Cross(ref sums, earlier - from, years.First, exposure);
            Cross(ref sums, later - earlier, years.Between, exposure);
            Cross(ref sums, to - later, years.Last, exposure);
            if (step.Edge < 0)
                continue;

            if (step.Edge > 0)
                Store(sums, step.Edge - 1, weights, lane);
            sums = new() { Alive = sums.Alive };
        }
    }

    /// <summary>Crosses a piece. No subject's rate times its length is above the exposure; above 1, it is crossed in equal parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Cross(ref Integrals sums, Lane length, Lane rate, double exposure)
    {
        if (length == Lane.Zero)
            return;
        int parts = exposure <= 1 ? 1 : (int)Math.Min(Math.Ceiling(exposure), 1e6);
        var d = parts == 1 ? length : length / parts;
        var z = -rate * d;
        int last = LastPower(exposure);
        var phi4 = new Lane(InverseFactorials[last]);
        for (int k = last - 1; k >= Order; k--)
            phi4 = Lanes.MultiplyAdd(phi4, z, new(InverseFactorials[k]));
        var phi3 = Lanes.MultiplyAdd(phi4, z, new(1.0 / 6));
        var phi2 = Lanes.MultiplyAdd(phi3, z, new(0.5));
        var phi1 = Lanes.MultiplyAdd(phi2, z, Lane.One);
        var phi0 = Lanes.MultiplyAdd(phi1, z, Lane.One);
        for (int part = 0; part < parts; part++)
        {
            var f = (timesRate ? sums.Alive * rate : sums.Alive) * d;
            sums.J3 += d * (sums.J2 + d * (0.5 * sums.J1 + d * (1.0 / 6 * sums.J0 + f * phi4)));
            sums.J2 += d * (sums.J1 + d * (0.5 * sums.J0 + f * phi3));
            sums.J1 += d * (sums.J0 + f * phi2);
            sums.J0 += f * phi1;
            sums.Alive *= phi0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(in Integrals sums, int panel, Tile weights, int lane)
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
    private struct Integrals
    {
        public Lane Alive;
        public Lane J0;
        public Lane J1;
        public Lane J2;
        public Lane J3;
    }

    /// <summary>One vector of subjects' three rates in a year of follow-up, and the two times at which those change.</summary>
    private ref struct YearRates
    {
        private readonly ReadOnlySpan<LifeLine> lines;
        private readonly Span<double> scratch;

        // Each subject's whole age and calendar year at time zero, and 1 if the birthday comes before the new year.
        private readonly Span<int> ages;
        private readonly Span<int> years;
        private readonly Span<int> birthdayFirst;

        public YearRates(ReadOnlySpan<LifeLine> lines, Span<double> scratch, Span<int> wholes)
        {
            this.lines = lines;
            this.scratch = scratch;
            ages = wholes[..Lane.Count];
            years = wholes.Slice(Lane.Count, Lane.Count);
            birthdayFirst = wholes[(2 * Lane.Count)..];
            for (int i = 0; i < lines.Length; i++)
            {
                ages[i] = LifeLine.Whole(lines[i].Age);
                years[i] = LifeLine.Whole(lines[i].Year);
                double birthday = ages[i] + 1 - lines[i].Age;
                double newYear = years[i] + 1 - lines[i].Year;
                birthdayFirst[i] = birthday <= newYear ? 1 : 0;
                scratch[i] = Math.Min(birthday, newYear) - 1;
                scratch[Lane.Count + i] = Math.Max(birthday, newYear) - 1;
                scratch[2 * Lane.Count + i] = lines[i].Grid.Rate(ages[i], years[i]);
            }
            EarlierChange = new(scratch);
            LaterChange = new(scratch[Lane.Count..]);
            Last = new(scratch[(2 * Lane.Count)..]);
            Year = -1;
        }

        public int Year { get; private set; }

        public Lane EarlierChange { get; private set; }

        public Lane LaterChange { get; private set; }

        public Lane First { get; private set; }

        public Lane Between { get; private set; }

        public Lane Last { get; private set; }

        /// <summary>The greatest of all those rates.</summary>
        public double Greatest { get; private set; }

        public void Advance()
        {
            Year++;
            EarlierChange += Lane.One;
            LaterChange += Lane.One;
            for (int i = 0; i < lines.Length; i++)
            {
                var grid = lines[i].Grid;
                scratch[i] = grid.Rate(ages[i] + Year + birthdayFirst[i], years[i] + Year + 1 - birthdayFirst[i]);
                scratch[Lane.Count + i] = grid.Rate(ages[i] + Year + 1, years[i] + Year + 1);
            }
            First = Last;
            Between = new(scratch);
            Last = new(scratch[Lane.Count..]);
            Greatest = Lanes.Range([Vector.MaxNative(First, Vector.MaxNative(Between, Last))]).Greatest;
        }
    }
}
