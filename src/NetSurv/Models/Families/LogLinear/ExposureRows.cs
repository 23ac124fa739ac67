using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A cohort laid out for <see cref="ExposureKernel"/>, and the way from its sums to score and information. The sums are the
/// cross-products and score of the terms free of time, the total, and then for each effect g, node n and covariate j
/// the fitted deaths at n weighted by z_g z_j. Effect 0 and covariate 0 are the constant 1.
/// </summary>
internal sealed class ExposureRows
{
    public ExposureRows(ModelTerms terms, DesignRows design, TimePanels panels, Cohort cohort, RunContext run)
    {
        Terms = terms;
        Design = design;
        Panels = panels;
        Cohort = cohort;
        Patterns = design.Patterns(terms.TimeDependentVariables);
        Fixed = terms.Where(term => !term.HasTime);
        Covariates = [-1, .. terms.TimeDependentColumns.Union(terms.Terms.Where(term => term.HasCovariate).Select(term => term.Covariate))];
        Effects = 1 + terms.TimeDependentColumns.Length;
        Width = (Covariates.Length + Lane.Count - 1) / Lane.Count;
        Limits.Check(
            (long)Effects * panels.Nodes.Length * Covariates.Length,
            20_000_000,
            "The size of the design (intervals x covariates x time-dependent effects)",
            "Use fewer of them.");
        ExitPanels = new int[cohort.Count];
        ExitFractions = new double[cohort.Count];
        run.ForBlocks(cohort.Count, (start, end) =>
        {
            for (int row = start; row < end; row++)
                (ExitPanels[row], ExitFractions[row]) = Locate(cohort.Exit[row]);
        });
    }

    public ModelTerms Terms { get; }

    public DesignRows Design { get; }

    public TimePanels Panels { get; }

    public Cohort Cohort { get; }

    /// <summary>Rows with the same time-dependent covariates share one curve over time.</summary>
    public Groups Patterns { get; }

    public int[] Fixed { get; }

    /// <summary>The design's columns: -1 for the constant, those with time-dependent effects, and then the rest.</summary>
    public int[] Covariates { get; }

    public int Effects { get; }

    /// <summary>The vectors that hold one row's covariates.</summary>
    public int Width { get; }

    public int[] ExitPanels { get; }

    public double[] ExitFractions { get; }

    /// <summary>Where the sums by node start.</summary>
    public int NodeSums => Fixed.Length * (Fixed.Length + 1) + 1;

    public int SumCount => NodeSums + Effects * Panels.Nodes.Length * Width * Lane.Count;

    /// <summary>A time on the tail's last edge counts as the start of the next panel.</summary>
    public (int Panel, double Fraction) Locate(double time)
    {
        var place = Panels.Locate(time);
        return place.Panel >= Panels.Tail ? place : (Panels.Tail, 0);
    }

    public Evaluation Unpack(double[] sums)
    {
        int nodes = Panels.Nodes.Length, stride = Width * Lane.Count;
        var information = Symmetric.FromLower(Terms.Count, sums, Fixed);
        var score = new double[Terms.Count];
        foreach (var (i, j) in Fixed.Index())
            score[j] = -sums[Fixed.Length * Fixed.Length + i];

        Tile[] functions = [.. Terms.Bases.Select(basis => basis.At(Panels.Nodes).Values)];
        var weighted = new Tile(Covariates.Length, nodes);
        int[] slots = [.. Terms.Terms.Select(term => Array.IndexOf(Covariates, term.Covariate))];
        foreach (int j in Terms.Where(term => term.HasTime))
        {
            var own = functions[Terms.Terms[j].Basis][Terms.Terms[j].Column];
            for (int slot = 0; slot < Covariates.Length; slot++)
            {
                for (int node = 0; node < nodes; node++)
                    weighted.At(slot, node) = own[node] * sums[NodeSums + (slots[j] * nodes + node) * stride + slot];
            }
            score[j] = -Lanes.Sum(weighted.Lanes(0));
            foreach (var (k, other) in Terms.Terms.Index())
            {
                information[j, k] = other.HasTime
                    ? Lanes.Dot(weighted.Lanes(slots[k]), functions[other.Basis].Lanes(other.Column))
                    : Lanes.Sum(weighted.Lanes(slots[k]));
            }
        }
        return new(-sums[NodeSums - 1], score, information);
    }
}
