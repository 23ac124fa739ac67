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

    public DesignRows(CovariateDesign design, Table data, Func<Expression, bool>? isZero)
    {
        this.design = design;
        Count = data.RowCount;
        starts = [.. Enumerable.Range(0, design.Variables.Length + 1).Select(design.Start)];
        Raw = [.. design.Variables.Select(variable => variable.Parse())
            .Select(value => isZero?.Invoke(value) == true ? null : value.Evaluate(data))];
        encoders = [.. design.Variables.Zip(Raw, (variable, raw) => raw is null ? null : variable.Bind(raw, data))];
        foreach (double[] values in design.OffsetExpressions.Where(offset => isZero?.Invoke(offset) != true)
            .Select(offset => offset.Numbers(data)))
        {
            Offsets = Offsets is null ? values : [.. Offsets.Zip(values, (a, b) => a + b)];
        }
    }

    private DesignRows(DesignRows all, int[] rows, RunContext run)
    {
        (design, encoders, starts, Count) = (all.design, all.encoders, all.starts, rows.Length);
        var raw = Raw = new Column?[all.Raw.Length];
        run.For(raw.Length, variable => raw[variable] = all.Raw[variable]?.Take(rows));
        Offsets = all.Offsets?.Gather(rows);
    }

    public int Count { get; }

    /// <summary>Each variable's raw values; null for one that counts as zero.</summary>
    public Column?[] Raw { get; }

    public double[]? Offsets { get; }

    /// <summary>The column of a filled tile that holds the offset. The design's own columns come before it.</summary>
    public int OffsetColumn => starts[^1] + design.Products.Length;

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
    public void Fill(ReadOnlySpan<int> rows, Tile tile, bool consecutive = false)
    {
        tile.Resize(rows.Length);
        for (int variable = 0; variable < encoders.Length; variable++)
        {
            if (encoders[variable] is { } encode)
            {
                if (consecutive)
                    tile.Load(OffsetColumn, Raw[variable]!.Values.AsSpan(rows[0], rows.Length));
                else
                    tile.Gather(OffsetColumn, Raw[variable]!.Values, rows);
                encode(tile.Lanes(OffsetColumn), tile, starts[variable]);
                continue;
            }
            for (int column = starts[variable]; column < starts[variable + 1]; column++)
            {
                tile[column]
                    .Fill(design.Variables[variable] is FactorVariable factor && column - starts[variable] == factor.Reference ? 1 : 0);
            }
        }
        for (int product = 0; product < design.Products.Length; product++)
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
    }

    /// <summary>Groups the rows that agree in the raw values of these variables.</summary>
    public Groups Patterns(IEnumerable<int> variables, bool withOffset = false)
    {
        var groups = new Groups(new int[Count], 1);
        foreach (double[] values in variables.Select(variable => Raw[variable]!.Values)
            .Concat(withOffset && Offsets is not null ? [Offsets] : []))
        {
            groups = groups.Refine(values);
        }

        return groups;
    }
}
