using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Sums the integrals of exp e over rows, with their derivatives, without splitting any row. A row's hazard is its risk r = exp(fixed part)
/// times its pattern's curve over time. So a row only adds r z s^k to the moments of the panel in which it leaves, at the fraction s;
/// when the pattern ends, the moments become the covariates' exposure at each node.
/// </summary>
internal sealed class ExposureKernel
{
    private const int Risk = 0, Weight = 1, Fitted = 2;

    private readonly ExposureRows data;
    private readonly TimePanels panels;
    private readonly double[] parameters;
    private readonly TermTile terms;
    private readonly TermsOverTime overNodes;
    private readonly Tile work = new(Fitted + 1);
    private readonly Tile scratch;
    private readonly int[] fixedColumns;

    /// <summary>The nodes in a panel, and the vectors that hold one row's covariates z.</summary>
    private readonly int order, width;

    /// <summary>The z of the tile's rows, row after row.</summary>
    private readonly Lane[] covariates;

    /// <summary>The covariates of the current pattern's first row.</summary>
    private readonly double[] pattern;

    /// <summary>The pattern's curve at the nodes in column 0, and the nodes themselves in column 1.</summary>
    private readonly Tile curve;

    /// <summary>For each panel, the curve's integral up to its start, and the polynomial in s of the integral within it.</summary>
    private readonly double[] integralBefore, polynomials;

    /// <summary>For each panel, whether any row of the pattern has entered or left in it.</summary>
    private readonly bool[] touched;

    /// <summary>For each panel and power k, the sum of r z s^k.</summary>
    private readonly Lane[] moments;

    /// <summary>Sums of r z: over the rows that leave after a panel, as exposed at one node, and over those followed from zero.</summary>
    private readonly Lane[] later, exposure, fromZero;
    private int lastPanel = -1;
    private double tailIntegral;

    public ExposureKernel(ExposureRows data, double[] parameters)
    {
        this.data = data;
        this.parameters = parameters;
        panels = data.Panels;
        order = panels.Order;
        width = data.Width;
        terms = new(data.Terms);
        overNodes = new(data.Terms, parameters);
        overNodes.SetPoints(panels.Nodes);
        scratch = new(data.Fixed.Length);
        curve = new(2, panels.Nodes.Length);
        curve.Load(1, panels.Nodes);
        fixedColumns = terms.Columns.Gather(data.Fixed);
        pattern = new double[data.Design.OffsetColumn + 1];
        integralBefore = new double[panels.Count];
        polynomials = new double[panels.Nodes.Length];
        touched = new bool[panels.Count];
        fromZero = new Lane[width];
        covariates = new Lane[Tile.Rows * width];
        later = new Lane[width];
        exposure = new Lane[width];
        moments = new Lane[panels.Count * (order + 1) * width];
    }

    /// <summary>Adds the rows at these positions of the order by pattern.</summary>
    public void Add(int start, int end, double[] sums)
    {
        int current = -1;
        int size = fixedColumns.Length;
        int[] codes = data.Patterns.Codes;
        double[] entries = data.Cohort.Entry;
        foreach (var rows in new RowTiles(start, end, data.Patterns.Order))
        {
            terms.Fill(data.Design, rows, null);
            work.Resize(rows.Length).GatherWeights(Weight, data.Cohort.Weights, rows);
            var risks = work.Lanes(Risk);
            terms.Predictor(parameters, risks, fixedOnly: true);
            for (int i = 0; i < risks.Length; i++)
                risks[i] = work.Lanes(Weight)[i] * Vector.Exp(risks[i]);
            work[Fitted].Clear();
            TransposeCovariates(rows.Length);
            for (int i = 0; i < rows.Length; i++)
            {
                int row = rows[i];
                if (codes[row] != current)
                {
                    EndPattern(sums);
                    terms.Values.CopyRow(i, pattern);
                    BeginPattern();
                    current = codes[row];
                }
                var z = covariates.AsSpan(i * width, width);
                double risk = work.At(Risk, i);
                double fitted = Leave(data.ExitPanels[row], data.ExitFractions[row], risk, z);
                if (entries[row] > 0)
                {
                    var (panel, fraction) = data.Locate(entries[row]);
                    fitted += Leave(panel, fraction, -risk, z);
                }
                else if (panels.Tail > 0)
                {
                    fitted += PassTail(risk, z);
                }
                work.At(Fitted, i) = fitted;
            }
            Lanes.AddWeightedCrossProducts(terms.Values, fixedColumns, work.Lanes(Fitted), scratch, sums);
            for (int j = 0; j < size; j++)
                sums[size * size + j] += Lanes.Sum(scratch.Lanes(j));
            sums[data.NodeSums - 1] += Lanes.Sum(work.Lanes(Fitted));
        }
        EndPattern(sums);
    }

    /// <summary>Lays each row's covariates side by side, so that they are added a vector at a time.</summary>
    private void TransposeCovariates(int count)
    {
        var byRow = MemoryMarshal.Cast<Lane, double>(covariates.AsSpan());
        int stride = width * Lane.Count;
        for (int slot = 0; slot < data.Covariates.Length; slot++)
        {
            var column = terms.Values[slot == 0 ? terms.OneColumn : data.Covariates[slot]][..count];
            for (int i = 0; i < column.Length; i++)
                byRow[i * stride + slot] = column[i];
        }
    }

    private void BeginPattern()
    {
        overNodes.TimePart(pattern, curve.Lanes(0));
        panels.Exponentiate(curve.Lanes(0), curve.Lanes(1));
        tailIntegral = 0;
        for (int panel = 1; panel < integralBefore.Length; panel++)
        {
            double sum = 0;
            for (int node = 0; node < order; node++)
                sum += panels.WholeWeight(node) * curve.At(0, (panel - 1) * order + node);
            integralBefore[panel] = integralBefore[panel - 1] + panels.Width(panel - 1) * sum;
            if (panel == panels.Tail)
            {
                tailIntegral = integralBefore[panel];
                integralBefore[panel] = 0;
            }
        }
    }

    /// <summary>Records an exit, or with a negative risk an entry, and returns risk x the curve's integral up to it.</summary>
    private double Leave(int panel, double fraction, double risk, ReadOnlySpan<Lane> z)
    {
        if (!touched[panel])
            Touch(panel);
        ReadOnlySpan<double> polynomial = polynomials.AsSpan(panel * order, order);
        ref Lane moment = ref moments.AsSpan(panel * (order + 1) * width, (order + 1) * width)[0];
        double power = risk;
        double integral = risk * integralBefore[panel];
        for (int k = 0; ; k++)
        {
            var scale = new Lane(power);
            foreach (var part in z)
            {
                moment = Lanes.MultiplyAdd(scale, part, moment);
                moment = ref Unsafe.Add(ref moment, 1);
            }
            if (k >= polynomial.Length)
                return integral;
            power *= fraction;
            integral += polynomial[k] * power;
        }
    }

    /// <summary>The tail is kept apart: for a late entry its integral may be infinite, and could not be subtracted again.</summary>
    private double PassTail(double risk, ReadOnlySpan<Lane> z)
    {
        Lanes.AddScaled(fromZero, risk, z);
        return risk * tailIntegral;
    }

    /// <summary>The curve's integral from the panel's start, as a polynomial in the fraction.</summary>
    private void Touch(int panel)
    {
        touched[panel] = true;
        lastPanel = Math.Max(lastPanel, panel);
        var polynomial = polynomials.AsSpan(panel * order, order);
        polynomial.Clear();
        for (int node = 0; node < order; node++)
        {
            double value = panels.Width(panel) * curve.At(0, panel * order + node);
            for (int k = 0; k < order; k++)
                polynomial[k] += value * panels.Shares[node * order + k];
        }
    }

    /// <summary>Walks back from the last panel: all who leave later are exposed to the whole of an earlier one.</summary>
    private void EndPattern(double[] sums)
    {
        var byNode = MemoryMarshal.Cast<double, Lane>(sums.AsSpan(data.NodeSums));
        Array.Clear(later);
        for (; lastPanel >= 0; lastPanel--)
        {
            if (lastPanel == panels.Tail - 1)
                fromZero.CopyTo(later, 0);
            if (lastPanel < panels.Tail && later[0][0] == 0)
                continue;
            var own = moments.AsSpan(lastPanel * (order + 1) * width, (order + 1) * width);
            for (int i = 0, node = lastPanel * order; i < order; i++, node++)
            {
                Lanes.Scale(exposure, panels.WholeWeight(i), later);
                for (int k = 0; k < order && touched[lastPanel]; k++)
                    Lanes.AddScaled(exposure, panels.Shares[i * order + k], own[((k + 1) * width)..]);
                double hazard = panels.Width(lastPanel) * curve.At(0, node);
                for (int effect = 0; effect < data.Effects; effect++)
                {
                    double factor = effect == 0 ? 1 : pattern[data.Covariates[effect]];
                    if (factor != 0)
                        Lanes.AddScaled(byNode.Slice((effect * panels.Nodes.Length + node) * width, width), factor * hazard, exposure);
                }
            }
            if (!touched[lastPanel])
                continue;
            Lanes.AddScaled(later, 1, own);
            own.Clear();
            touched[lastPanel] = false;
        }
        Array.Clear(fromZero);
    }
}
