using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// A model's terms grouped by their function of time, and those functions at the nodes of the panels, for <see cref="MomentKernel"/>.
/// Function 0 is the constant 1, and the others are the columns of each basis in turn.
/// </summary>
internal sealed class MomentLayout
{
    public MomentLayout(ModelTerms terms, TimePanels panels)
    {
        Terms = terms;
        Panels = panels;
        BasisStarts = [.. terms.Bases.Select((_, basis) => 1 + terms.Bases.Take(basis).Sum(earlier => earlier.Count))];
        Functions = 1 + terms.Bases.Sum(basis => basis.Count);

        int FunctionOf(int j) => terms.Terms[j].HasTime ? BasisStarts[terms.Terms[j].Basis] + terms.Terms[j].Column : 0;
        Order = [.. Enumerable.Range(0, terms.Count).OrderBy(FunctionOf)];
        GroupStarts = [.. Enumerable.Range(0, Functions + 1).Select(function => Order.Count(j => FunctionOf(j) < function))];
        OffsetColumn = terms.Covariates.Width;
        Columns = [.. Order.Select(j => terms.Terms[j].HasCovariate ? terms.Terms[j].Covariate : OneColumn)];
        IsProportional = terms.TimeDependentColumns.Length == 0;

        var atNodes = new Tile(Functions + 1, panels.Nodes.Length);
        atNodes.Load(Functions, panels.Nodes);
        EvaluateFunctions(atNodes.Lanes(Functions), atNodes);
        AtNodes = [.. panels.Nodes.Select((_, node) => Enumerable.Range(0, Functions).Select(f => atNodes.At(f, node)).ToArray())];
        Products = [.. Enumerable.Range(0, panels.Count).Select(ProductsIn)];
        int[] withConstant = [.. Enumerable.Range(0, Functions).Select(f => Pair(f, 0))];
        ScoreProducts = [.. Products.Select(products => Array.FindAll(products, product => withConstant.Contains(product.Pair)))];
    }

    public ModelTerms Terms { get; }

    public TimePanels Panels { get; }

    public int Functions { get; }

    public int Pairs => Pair(Functions, 0);

    /// <summary>The terms, in order of their functions.</summary>
    public int[] Order { get; }

    /// <summary>Where each function's terms start in that order, and then the number of terms.</summary>
    public int[] GroupStarts { get; }

    /// <summary>For each term in that order, its covariate's column in the design's tile.</summary>
    public int[] Columns { get; }

    public int OffsetColumn { get; }

    /// <summary>The column of ones that follows the offset in the design's tile.</summary>
    public int OneColumn => OffsetColumn + 1;

    /// <summary>Whether all rows share one curve over time.</summary>
    public bool IsProportional { get; }

    /// <summary>For each node, the value of each function.</summary>
    public double[][] AtNodes { get; }

    /// <summary>For each panel, the pairs of functions whose product is not zero there, with that product at its nodes.</summary>
    public (int Pair, double[] AtNodes)[][] Products { get; }

    /// <summary>Those of the products in which one function is the constant.</summary>
    public (int Pair, double[] AtNodes)[][] ScoreProducts { get; }

    private int[] BasisStarts { get; }

    /// <summary>The position of the pair of functions f and g, for g up to f.</summary>
    public static int Pair(int f, int g) => f * (f + 1) / 2 + g;

    /// <summary>Writes each function at the points x into the column with its number.</summary>
    public void EvaluateFunctions(ReadOnlySpan<Lane> x, Tile into)
    {
        into[0].Fill(1);
        for (int basis = 0; basis < BasisStarts.Length; basis++)
            Terms.Bases[basis].Evaluate(x, into, null, BasisStarts[basis]);
    }

    private (int Pair, double[] AtNodes)[] ProductsIn(int panel)
    {
        double[][] nodes = AtNodes[(panel * Panels.Order)..((panel + 1) * Panels.Order)];
        int[] present = [.. Enumerable.Range(0, Functions).Where(f => nodes.Any(node => node[f] != 0))];
        return [.. present.SelectMany(f => present.Where(g => g <= f)
            .Select(g => (Pair(f, g), nodes.Select(node => node[f] * node[g]).ToArray())))];
    }
}
