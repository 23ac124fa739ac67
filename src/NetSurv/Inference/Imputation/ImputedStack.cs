using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Results;

namespace NetSurv.Inference;

/// <summary>Lays imputed values into copies of the data, a block of rows at a time.</summary>
internal sealed class ImputedStack
{
    private const int BlockRows = 8192;

    private readonly Table data;
    private readonly RunContext run;

    /// <summary>By copy, incomplete column and missing cell.</summary>
    private readonly double[][][] imputed;

    /// <summary>For each incomplete column, its name and, for each row of the data, which missing cell it is or -1.</summary>
    private readonly (string Name, int[] Cells)[] columns;

    public ImputedStack(Table data, IncompleteCohort shared, double[][][] imputed, RunContext run)
    {
        this.data = data;
        this.imputed = imputed;

        // The result outlives the call that made it, so it does not keep that call's cancellation.
        this.run = run with { Cancellation = default };
        columns = [.. shared.Steps.Select(step =>
        {
            int[] cells = [.. Enumerable.Repeat(-1, data.RowCount)];
            foreach (var (cell, row) in step.Column.MissingRows.Index())
                cells[shared.Cohort.Data.SourceRow(row)] = cell;
            return (step.Column.Column.Name, cells);
        })];
    }

    private int BlocksInCopy => (data.RowCount + BlockRows - 1) / BlockRows;

    private TableBlocks Blocks => new((long)imputed.Length * BlocksInCopy, Block, "Writing the copies", run);

    public ResultTable ToResultTable() => new([.. Block(0).Columns.Select(ResultColumn.Of)], Blocks);

    public Table ToTable()
    {
        long count = (long)imputed.Length * data.RowCount;
        Limits.Check(count, Array.MaxLength, "The number of rows in a table", "Write the copies to a file.");
        var first = Block(0).Columns;
        double[][] values = [.. first.Select(_ => GC.AllocateUninitializedArray<double>((int)count))];
        int filled = 0;
        foreach (var block in Blocks.Convert(block => block))
        {
            for (int c = 0; c < values.Length; c++)
                block.Columns[c].Values.CopyTo(values[c], filled);
            filled += block.RowCount;
        }
        return new([.. first.Zip(values, (column, all) => column.WithValues(all))], filled, new("the imputed data"));
    }

    private Table Block(long number)
    {
        var (copy, block) = Math.DivRem(number, BlocksInCopy);
        int start = (int)block * BlockRows;
        int[] rows = [.. Enumerable.Range(start, Math.Min(BlockRows, data.RowCount - start))];
        var table = data.Take(rows);
        foreach (var (j, (name, cells)) in columns.Index())
        {
            double[] own = imputed[copy][j], known = data[name].Values;
            table = table.With(table[name].WithValues(Array.ConvertAll(rows, row => cells[row] < 0 ? known[row] : own[cells[row]])));
        }
        return table.With(new(StackedCopies.OwnColumn, ColumnKind.Number, [.. Enumerable.Repeat(copy + 1.0, rows.Length)]));
    }
}
