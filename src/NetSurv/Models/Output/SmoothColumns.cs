using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The columns of one smooth on a grid. Each is a product of one column from each margin, with any by= variable taken as 1.
/// </summary>
internal sealed class SmoothColumns
{
    private readonly Smooth smooth;
    private readonly double[][] grids;

    /// <summary>For each margin, its basis on its grid.</summary>
    private readonly Tile[] bases;

    /// <summary>For each term and margin, the column that the term takes from that margin; -1 for none.</summary>
    private readonly int[][] choices;

    public SmoothColumns(ModelForm form, Smooth smooth, double[][] grids)
    {
        this.smooth = smooth;
        this.grids = grids;
        long points = grids.Aggregate(1L, (count, grid) => Math.Min(count * grid.Length, int.MaxValue));
        Limits.Check(points, Limits.ListLength, $"The number of points of {smooth.Name}", "Use larger steps.");

        var design = form.Terms.Covariates;
        var terms = form.Terms.Terms[smooth.Start..(smooth.Start + smooth.Count)];
        Tile BasisOn(SmoothMargin margin, double[] grid)
        {
            if (!margin.IsTime)
                return ((BasisVariable)design.Variables[margin.Variable]).Basis.At(grid).Values;
            double[] onAxis = Array.ConvertAll(grid, form.OnTimeAxis);
            return form.Terms.Bases[terms.Max(term => term.Basis)].At(onAxis).Values;
        }

        int ColumnOf(Term term, SmoothMargin margin)
        {
            if (margin.IsTime)
                return term.Column;
            var parts = term.HasCovariate ? design.Parts(term.Covariate) : [];
            return parts.Where(part => part.Variable == margin.Variable).Select(part => part.Column).FirstOrDefault(-1);
        }

        bases = [.. smooth.Margins.Zip(grids, BasisOn)];
        choices = [.. terms.Select(term => smooth.Margins.Select(margin => ColumnOf(term, margin)).ToArray())];
    }

    /// <summary>Every combination of a position in each grid. The last changes fastest.</summary>
    public IEnumerable<int[]> Points()
    {
        IEnumerable<int[]> points = [[]];
        foreach (double[] grid in grids)
            points = points.SelectMany(earlier => Enumerable.Range(0, grid.Length).Select(i => (int[])[.. earlier, i]));
        return points;
    }

    public double[] At(int[] point)
    {
        var columns = new double[smooth.Count];
        for (int j = 0; j < columns.Length; j++)
        {
            double product = 1;
            for (int m = 0; m < bases.Length; m++)
                product *= choices[j][m] < 0 ? 1 : bases[m].At(choices[j][m], point[m]);
            columns[j] = product - (smooth.Centring?.Means[j] ?? 0);
        }
        return columns;
    }
}
