using System.Runtime.InteropServices;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Inference;

/// <summary>
/// The moments 1, each z and each z^2 of some risk sets' items, where z is a tested covariate less its centre. The last z is the linear
/// predictor. One for each thread.
/// </summary>
internal sealed class ItemMoments
{
    private readonly DesignRows design;
    private readonly CheckedCovariate[] tested;
    private readonly double[] centres;
    private readonly int[] items = new int[Tile.Rows];
    private readonly Tile columns;
    private readonly Tile values;
    private readonly double[] covariates;
    private readonly double[] moments;

    public ItemMoments(DesignRows design, CheckedCovariate[] tested, double[] centres)
    {
        this.design = design;
        this.tested = tested;
        this.centres = centres;
        columns = new(design.OffsetColumn + 1);
        values = new(tested.Length + 1);
        covariates = new double[columns.Columns];
        moments = new double[WidthFor(tested)];
        moments[0] = 1;
    }

    /// <summary>The number of moments, padded to whole vectors.</summary>
    public static int WidthFor(CheckedCovariate[] tested) => (2 * tested.Length + 3 + Lane.Count - 1) / Lane.Count * Lane.Count;

    /// <summary>Makes ready up to a tile of items. The other methods take a position among them.</summary>
    public void Load(int start, int end)
    {
        for (int item = start; item < end; item++)
            items[item - start] = item;
        design.Fill(items.AsSpan(0, end - start), columns, consecutive: true);
        var linear = values.Resize(end - start).Lanes(tested.Length);
        linear.Clear();
        for (int c = 0; c < tested.Length; c++)
        {
            var z = values.Lanes(c);
            z.Fill(new(-centres[c]));
            for (int k = 0; k < tested[c].Columns.Length; k++)
                Lanes.AddScaled(z, tested[c].Weights[k], columns.Lanes(tested[c].Columns[k]));
            Lanes.AddScaled(linear, tested[c].Coefficient, z);
        }
    }

    /// <summary>The design's columns and the offset. The array is reused.</summary>
    public double[] Covariates(int position)
    {
        columns.CopyRow(position, covariates);
        return covariates;
    }

    /// <summary>The span is reused.</summary>
    public ReadOnlySpan<Lane> Moments(int position)
    {
        for (int c = 0; c < values.Columns; c++)
        {
            double z = values.At(c, position);
            moments[1 + c] = z;
            moments[1 + values.Columns + c] = z * z;
        }
        return MemoryMarshal.Cast<double, Lane>(moments);
    }

    public double Value(int term, int position) => values.At(term, position);

    /// <summary>One z of every item that is loaded.</summary>
    public Span<double> Values(int term) => values[term][..values.Count];
}
