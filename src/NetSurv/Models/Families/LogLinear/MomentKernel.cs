using System.Numerics;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The likelihood of a model on the log excess hazard for one tile of rows, each with a curve of its own. A term is z b_f(t), so a row's
/// log hazard is e(t) = the sum of c_f b_f(t). The kernel integrates only the small moments M_fg = the integral of b_f b_g exp e, and then
/// multiplies by the covariates once: the information of two terms is the sum over rows of z z' M_fg, whatever the number of nodes.
/// A death adds ln(h* + h). With p = h / (h* + h), that adds p b_f to the score's moments, and takes p (1 - p) b_f b_g from M_fg.
/// </summary>
internal sealed class MomentKernel(MomentLayout layout)
{
    // The columns of the work tile. Entry and Exit are points on the model's axis, and the shares are of the present panel.
    private const int Entry = 0, Exit = 1, DeathPoint = 2, Weight = 3, Deaths = 4, Rate = 5, EntryShare = 6, ExitShare = 7, Risk = 8;
    private const int Scratch = 9, Curvature = 10;

    /// <summary>The predictor is cut off here, so that a node with no weight cannot give infinity times zero.</summary>
    private const double LargestPredictor = 500;

    private readonly TimePanels panels = layout.Panels;
    private readonly Tile covariates = new(layout.OneColumn + 1, isLasting: true);
    private readonly Tile work = new(Curvature + 1, isLasting: true);
    private readonly Tile coefficients = new(layout.Functions, isLasting: true);
    private readonly Tile functions = new(layout.Functions, isLasting: true);
    private readonly Tile scores = new(layout.Functions, isLasting: true);
    private readonly Tile moments = new(layout.Pairs, isLasting: true);
    private readonly Tile atNodes = new(layout.Panels.Order, isLasting: true);
    private readonly Tile weighted = new(layout.Order.Length, isLasting: true);
    private double[] parameters = [];
    private double value;

    /// <summary>Where hazards are proportional: the shared curve at each node, and each panel's moments of it.</summary>
    private double[] sharedCurve = [];
    private double[][] sharedMoments = [];

    /// <summary>Whether the information is summed too. The value and the score need only the moments M_f0.</summary>
    public bool WithInformation { get; set; } = true;

    /// <summary>The sums are the lower triangle of the information, the score and the value, in the layout's order of terms.</summary>
    public static int SumCount(MomentLayout layout) => layout.Order.Length * (layout.Order.Length + 1) + 1;

    public static Evaluation Unpack(MomentLayout layout, double[] sums)
    {
        int size = layout.Order.Length;
        var score = new double[size];
        for (int i = 0; i < size; i++)
            score[layout.Order[i]] = sums[size * size + i];
        return new(sums[^1], score, Symmetric.FromLower(size, sums, layout.Order));
    }

    public void SetParameters(double[] values)
    {
        parameters = values.Gather(layout.Order);
        if (!layout.IsProportional)
            return;
        double[] shared = [0, .. Enumerable.Range(1, layout.Functions - 1).Select(f => parameters[Group(f)].Sum())];
        sharedCurve =
            [.. layout.AtNodes.Select((node, n) => Math.Exp(Math.Min(Lanes.Dot(shared, node) + LogJacobian(n), LargestPredictor)))];
        sharedMoments = [.. Enumerable.Range(0, panels.Count).Select(SharedMomentsOf)];
    }

    /// <summary>Computes the moments of some rows. Without deaths, they are those of the integrals alone.</summary>
    public void Load(MomentRows data, ReadOnlySpan<int> rows, bool withDeaths)
    {
        foreach (var tile in (ReadOnlySpan<Tile>)[work, coefficients, functions, scores, moments, atNodes, weighted])
            tile.Resize(rows.Length);
        data.Design.Fill(rows, covariates);
        covariates[layout.OneColumn].Fill(1);
        work.Gather(Entry, data.Entries, rows);
        work.Gather(Exit, data.Exits, rows);
        work.GatherWeights(Weight, data.Weights, rows);

        FindCoefficients();
        Integrate(data.PanelWeights, rows);
        for (int f = 0; f < layout.Functions; f++)
            Lanes.Scale(scores.Lanes(f), -1, moments.Lanes(MomentLayout.Pair(f, 0)));
        value = Lanes.Sum(scores.Lanes(0));
        if (withDeaths)
            AddDeaths(data, rows);
    }

    public void AddTo(double[] sums)
    {
        int size = layout.Order.Length;
        int[] starts = layout.GroupStarts;
        for (int f = 0; f < layout.Functions; f++)
        {
            for (int j = starts[f]; j < starts[f + 1]; j++)
                sums[size * size + j] += Lanes.Dot(scores.Lanes(f), covariates.Lanes(layout.Columns[j]));
            if (!WithInformation)
                continue;
            for (int g = 0; g <= f; g++)
                Weigh(g, MomentLayout.Pair(f, g));
            Lanes.AddCrossProducts(covariates, layout.Columns.AsSpan(0, starts[f + 1]), weighted, sums, size, firstRow: starts[f]);
        }
        sums[^1] += value;
    }

    public void AddTo(ClusterSums clusters)
    {
        clusters.AddScores(scores[0]);
        for (int f = 0; f < layout.Functions; f++)
            Weigh(f, MomentLayout.Pair(f, 0));
        for (int j = 0; j < layout.Order.Length; j++)
            clusters.AddInformation(layout.Order[j], weighted[j]);
    }

    /// <summary>Writes each row's score, row after row.</summary>
    public void CopyScores(ReadOnlySpan<int> rows, double[] into)
    {
        int size = layout.Order.Length;
        for (int f = 0; f < layout.Functions; f++)
        {
            for (int j = layout.GroupStarts[f]; j < layout.GroupStarts[f + 1]; j++)
            {
                for (int i = 0; i < rows.Length; i++)
                    into[rows[i] * size + layout.Order[j]] = scores.At(f, i) * covariates.At(layout.Columns[j], i);
            }
        }
    }

    private Range Group(int function) => layout.GroupStarts[function]..layout.GroupStarts[function + 1];

    /// <summary>On the axis ln t, the integrand is the hazard times t.</summary>
    private double LogJacobian(int node) => panels.LogTime ? panels.Nodes[node] : 0;

    private double[] SharedMomentsOf(int panel)
    {
        double[] weights = [.. Enumerable.Range(0, panels.Order)
            .Select(node => panels.Width(panel) * panels.WholeWeight(node) * sharedCurve[panel * panels.Order + node])];
        return [.. layout.Products[panel].Select(product => Lanes.Dot(weights, product.AtNodes))];
    }

    /// <summary>Multiplies the covariates of one function's terms by a moment.</summary>
    private void Weigh(int function, int pair)
    {
        for (int j = layout.GroupStarts[function]; j < layout.GroupStarts[function + 1]; j++)
            Lanes.Multiply(weighted.Lanes(j), moments.Lanes(pair), covariates.Lanes(layout.Columns[j]));
    }

    /// <summary>Each row's c_f: the sum of coefficient x covariate over the terms with function f. The offset joins c_0.</summary>
    private void FindCoefficients()
    {
        for (int f = 0; f < layout.Functions; f++)
        {
            coefficients[f].Clear();
            for (int j = layout.GroupStarts[f]; j < layout.GroupStarts[f + 1]; j++)
                Lanes.AddScaled(coefficients.Lanes(f), parameters[j], covariates.Lanes(layout.Columns[j]));
        }
        Lanes.AddScaled(coefficients.Lanes(0), 1, covariates.Lanes(layout.OffsetColumn));
    }

    /// <summary>The rows are sorted by exit, so most panels are either whole for all of them or beyond all of them.</summary>
    private void Integrate(double[][]? panelWeights, ReadOnlySpan<int> rows)
    {
        for (int pair = 0; pair < layout.Pairs; pair++)
            moments[pair].Clear();
        if (layout.IsProportional)
            Exponentiate(coefficients.Lanes(0), work.Lanes(Risk));

        var entries = Lanes.Range(work.Lanes(Entry));
        var exits = Lanes.Range(work.Lanes(Exit));
        double[] wholeShared = layout.IsProportional ? new double[layout.Pairs] : [];
        for (int panel = 0; panel < panels.Count && panels.Edges[panel] < exits.Greatest; panel++)
        {
            double end = panel == panels.Count - 1 ? double.PositiveInfinity : panels.Edges[panel + 1];
            if (end <= entries.Least)
                continue;
            bool hasEntries = entries.Greatest > panels.Edges[panel];
            bool isWhole = !hasEntries && exits.Least >= end;
            if (isWhole && layout.IsProportional)
            {
                for (int i = 0; i < sharedMoments[panel].Length; i++)
                    wholeShared[layout.Products[panel][i].Pair] += sharedMoments[panel][i];
                continue;
            }

            if (panelWeights is not null)
                work.GatherWeights(Weight, panelWeights[panel], rows);
            FindHazards(panel);
            WeighNodes(panel, isWhole, hasEntries);
            AddMoments(WithInformation ? layout.Products[panel] : layout.ScoreProducts[panel]);
        }
        for (int pair = 0; pair < wholeShared.Length; pair++)
            Lanes.AddScaled(moments.Lanes(pair), wholeShared[pair], work.Lanes(Risk));
    }

    private void AddMoments((int Pair, double[] AtNodes)[] products)
    {
        for (int i = 0; i + 1 < products.Length; i += 2)
        {
            var (first, second) = (products[i], products[i + 1]);
            Lanes.AddTwoCombinations(moments.Lanes(first.Pair), first.AtNodes, moments.Lanes(second.Pair), second.AtNodes, atNodes);
        }
        if (products.Length % 2 == 1)
            Lanes.AddCombination(moments.Lanes(products[^1].Pair), products[^1].AtNodes, atNodes);
    }

    /// <summary>Each row's integrand at each of the panel's nodes, times the row's weight.</summary>
    private void FindHazards(int panel)
    {
        for (int i = 0; i < panels.Order; i++)
        {
            int node = panel * panels.Order + i;
            if (layout.IsProportional)
            {
                Lanes.Scale(atNodes.Lanes(i), sharedCurve[node], work.Lanes(Risk));
                continue;
            }
            atNodes.Lanes(i).Fill(new(LogJacobian(node)));
            if (i % 2 == 1)
            {
                var (earlier, own) = (layout.AtNodes[node - 1], layout.AtNodes[node]);
                Lanes.AddTwoCombinations(atNodes.Lanes(i - 1), earlier, atNodes.Lanes(i), own, coefficients);
            }
            else if (i == panels.Order - 1)
            {
                Lanes.AddCombination(atNodes.Lanes(i), layout.AtNodes[node], coefficients);
            }
        }
        for (int i = 0; i < panels.Order && !layout.IsProportional; i++)
        {
            Exponentiate(atNodes.Lanes(i), atNodes.Lanes(i));
        }
    }

    private void Exponentiate(ReadOnlySpan<Lane> predictor, Span<Lane> into)
    {
        var weights = work.Lanes(Weight);
        for (int i = 0; i < into.Length; i++)
            into[i] = weights[i] * Vector.Exp(Vector.ClampNative(predictor[i], new(-LargestPredictor), new Lane(LargestPredictor)));
    }

    /// <summary>Multiplies the integrand by each node's weight in the integral from the row's entry to its exit.</summary>
    private void WeighNodes(int panel, bool isWhole, bool hasEntries)
    {
        if (!isWhole)
        {
            FindShares(panel, Entry, EntryShare);
            FindShares(panel, Exit, ExitShare);
        }
        for (int i = 0; i < panels.Order; i++)
        {
            var integrand = atNodes.Lanes(i);
            if (isWhole)
            {
                Lanes.Scale(integrand, panels.Width(panel) * panels.WholeWeight(i), integrand);
                continue;
            }
            var polynomial = panels.Shares.AsSpan(i * panels.Order, panels.Order);
            var entries = work.Lanes(EntryShare);
            var exits = work.Lanes(ExitShare);
            var width = new Lane(panels.Width(panel));
            for (int row = 0; row < integrand.Length; row++)
            {
                var weight = WeightUpTo(exits[row], polynomial);
                if (hasEntries)
                    weight -= WeightUpTo(entries[row], polynomial);
                integrand[row] *= width * weight;
            }
        }
    }

    private static Lane WeightUpTo(Lane share, ReadOnlySpan<double> polynomial)
    {
        var sum = new Lane(polynomial[^1]);
        for (int k = polynomial.Length - 2; k >= 0; k--)
            sum = Lanes.MultiplyAdd(sum, share, new(polynomial[k]));
        return sum * share;
    }

    /// <summary>How much of the panel lies before each point. The last panel runs on for ever.</summary>
    private void FindShares(int panel, int pointColumn, int shareColumn)
    {
        var points = work.Lanes(pointColumn);
        var shares = work.Lanes(shareColumn);
        var start = new Lane(panels.Edges[panel]);
        var most = new Lane(panel == panels.Count - 1 ? double.PositiveInfinity : 1);
        double inverseWidth = 1 / panels.Width(panel);
        for (int i = 0; i < points.Length; i++)
            shares[i] = Vector.ClampNative((points[i] - start) * inverseWidth, Lane.Zero, most);
    }

    private void AddDeaths(MomentRows data, ReadOnlySpan<int> rows)
    {
        work.GatherWeights(Deaths, data.Deaths, rows);
        work.Gather(Rate, data.Rates, rows);
        if (data.DeathPoints == data.Exits)
            work.Lanes(Exit).CopyTo(work.Lanes(DeathPoint));
        else
            work.Gather(DeathPoint, data.DeathPoints, rows);
        layout.EvaluateFunctions(work.Lanes(DeathPoint), functions);

        var predictor = work.Lanes(Scratch);
        predictor.Clear();
        for (int f = 0; f < layout.Functions; f++)
            Lanes.AddProduct(predictor, coefficients.Lanes(f), functions.Lanes(f));

        var deaths = work.Lanes(Deaths);
        var rates = work.Lanes(Rate);
        var slope = work.Lanes(Risk);
        var curvature = work.Lanes(Curvature);
        var logHazards = Lane.Zero;
        for (int i = 0; i < deaths.Length; i++)
        {
            var hazard = Vector.Exp(Vector.ConditionalSelect(Vector.Equals(deaths[i], Lane.Zero), Lane.Zero, predictor[i]));
            var total = rates[i] + hazard;
            var share = hazard / total;
            logHazards += deaths[i] * Vector.Log(total);
            slope[i] = deaths[i] * share;
            curvature[i] = slope[i] * (share - Lane.One);
        }
        value += Vector.Sum(logHazards);

        for (int f = 0; f < layout.Functions; f++)
        {
            Lanes.AddProduct(scores.Lanes(f), slope, functions.Lanes(f));
            if (!WithInformation)
                continue;
            Lanes.Multiply(work.Lanes(Scratch), curvature, functions.Lanes(f));
            for (int g = 0; g <= f; g++)
                Lanes.AddProduct(moments.Lanes(MomentLayout.Pair(f, g)), work.Lanes(Scratch), functions.Lanes(g));
        }
    }
}
