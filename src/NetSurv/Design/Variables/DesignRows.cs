using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Design;

/// <summary>A table's covariates. Indicators, splines and products are built a tile at a time and never stored.</summary>
internal sealed class DesignRows
{
    private readonly CovariateDesign design;
    private readonly Encoder?[] encoders;
    private readonly int[] starts;

    /// <summary>The effects of a diagonal random effect's clusters; empty without one.</summary>
    private readonly double[] clusterEffects = [];

    public DesignRows(CovariateDesign design, Table data, Func<Expression, bool>? isZero)
    {
        bool IsRead(Expression value) => isZero?.Invoke(value) != true;

        this.design = design;
        Count = data.RowCount;
        starts = [.. Enumerable.Range(0, design.Variables.Length + 1).Select(design.Start)];
        Raw = [.. design.Variables.Select(variable => variable.Parse()).Select(value => IsRead(value) ? value.Evaluate(data) : null)];
        encoders = [.. design.Variables.Zip(Raw, (variable, raw) => raw is null ? null : variable.Bind(raw, data))];
        foreach (var offset in design.OffsetExpressions.Where(IsRead))
        {
            double[] values = offset.Numbers(data);
            Offsets = Offsets is null ? values : [.. Offsets.Zip(values, (a, b) => a + b)];
        }
        foreach (var (variable, raw) in design.Variables.Zip(Raw))
        {
            if (variable is ClusterVariable { IsDiagonal: true } clusters && raw is not null)
            {
                clusterEffects = clusters.Effects;
                Clusters = clusters.ClustersOf(raw, data);
            }
        }
    }

    private DesignRows(DesignRows all, int[] rows, RunContext run)
    {
        design = all.design;
        encoders = all.encoders;
        starts = all.starts;
        clusterEffects = all.clusterEffects;
        Count = rows.Length;
        Raw = new Column?[all.Raw.Length];
        run.For(Raw.Length, variable => Raw[variable] = all.Raw[variable]?.Take(rows));
        Offsets = all.Offsets?.Gather(rows);
        Clusters = all.Clusters?.Gather(rows);
    }

    public int Count { get; }

    /// <summary>Each variable's raw values; null for one that counts as zero.</summary>
    public Column?[] Raw { get; }

    /// <summary>The sum of the formula's offsets. A filled tile's offset also holds the effect of the row's cluster.</summary>
    public double[]? Offsets { get; }

    /// <summary>
    /// Each row's cluster in a diagonal random effect, or -1 for a typical one; null if there is none, or it is not read.
    /// </summary>
    public int[]? Clusters { get; }

    /// <summary>The column of a filled tile that holds the offset. The design's own columns come before it.</summary>
    public int OffsetColumn => starts[^1] + design.Products.Length;

    /// <summary>Whether a column of the design is a product of others.</summary>
    public bool IsProduct(int column) => column >= starts[^1];

    /// <summary>A copy of some rows, in the order given.</summary>
    public DesignRows Take(int[] rows, RunContext run) => new(this, rows, run);

    public bool IsComplete(int row)
    {
        foreach (var column in Raw)
        {
            if (column is not null && double.IsNaN(column.Values[row]))
                return false;
        }
        return Offsets is null || !double.IsNaN(Offsets[row]);
    }

    /// <summary>Sizes the tile to these rows and writes their covariates and offset. Consecutive rows are copied faster.</summary>
    public void Fill(ReadOnlySpan<int> rows, Tile tile, bool consecutive = false, bool withProducts = true)
    {
        tile.Resize(rows.Length);
        for (int variable = 0; variable < encoders.Length; variable++)
        {
            if (Clusters is not null && design.Variables[variable] is ClusterVariable { IsDiagonal: true })
            {
                // The clusters have been looked up already, which is slow where there are thousands.
                var numbers = tile[starts[variable]];
                for (int i = 0; i < numbers.Length; i++)
                    numbers[i] = i < rows.Length ? Clusters[rows[i]] + 1 : 0;
                continue;
            }
            if (encoders[variable] is { } encode)
            {
                if (consecutive)
                    tile.Load(OffsetColumn, Raw[variable]!.Values.AsSpan(rows[0], rows.Length));
                else
                    tile.Gather(OffsetColumn, Raw[variable]!.Values, rows);
                encode(tile.Lanes(OffsetColumn), tile, starts[variable]);
                continue;
            }

            // A factor that counts as zero is at its reference level.
            int reference = design.Variables[variable] is FactorVariable factor ? starts[variable] + factor.Reference : -1;
            for (int column = starts[variable]; column < starts[variable + 1]; column++)
                tile[column].Fill(column == reference ? 1 : 0);
        }
        for (int product = 0; withProducts && product < design.Products.Length; product++)
        {
            int[] parts = design.Products[product];
            var target = tile.Lanes(starts[^1] + product);
            for (int i = 1; i < parts.Length; i++)
                Lanes.Multiply(target, i == 1 ? tile.Lanes(parts[0]) : target, tile.Lanes(parts[i]));
        }
        if (Offsets is null)
            tile[OffsetColumn].Clear();
        else
            tile.Gather(OffsetColumn, Offsets, rows);
        for (int i = 0; Clusters is not null && i < rows.Length; i++)
            tile.At(OffsetColumn, i) += Clusters[rows[i]] < 0 ? 0 : clusterEffects[Clusters[rows[i]]];
    }

    /// <summary>Groups the rows that agree in the raw values of these variables.</summary>
    public Groups Patterns(IEnumerable<int> variables, bool withOffset = false)
    {
        var columns = variables.Select(variable => Raw[variable]!.Values);
        return Groups.OfValues(withOffset && Offsets is not null ? columns.Append(Offsets) : columns, Count);
    }
}
