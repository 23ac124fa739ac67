using NetSurv.Data;

namespace NetSurv.Expressions;

/// <summary>Marks rows as left out, each under the first reason that applies.</summary>
internal sealed class RowFilter(Table table)
{
    private readonly bool[] dropped = new bool[table.RowCount];
    private readonly OrderedDictionary<string, (int Count, int First)> reasons = [];
    private int total;

    public const string NotSelected = RowsLeftOut.NotSelected;

    public IEnumerable<RowsLeftOut> LeftOut =>
        reasons.Select(pair => new RowsLeftOut(pair.Key, pair.Value.Count, table.Source.Place(table.SourceRow(pair.Value.First))));

    public static string NoValueFor(string name) => $"no value for {name}";

    public bool IsDropped(int row) => dropped[row];

    public void Drop(int row, string reason)
    {
        if (dropped[row])
            return;
        dropped[row] = true;
        total++;
        reasons[reason] = reasons.TryGetValue(reason, out var known) ? (known.Count + 1, known.First) : (1, row);
    }

    /// <summary>The condition is evaluated on the filter's table, or on another with the same rows.</summary>
    public void KeepWhere(Expression condition, Table? withDerivedColumns = null)
    {
        double[] holds = condition.Condition(withDerivedColumns ?? table);
        string undecided = NoValueFor(condition.ToString());
        for (int row = 0; row < holds.Length; row++)
        {
            if (holds[row] != 1)
                Drop(row, holds[row] == 0 ? NotSelected : undecided);
        }
    }

    public void DropMissing(Expression expression) => DropMissing(expression.EvaluateOperand(table), expression.Name);

    public void DropMissing(Operand values, string name)
    {
        if (!values.Column.Scan.HasMissing)
            return;
        string reason = NoValueFor(name);
        for (int row = 0; row < dropped.Length; row++)
        {
            if (double.IsNaN(values[row]))
                Drop(row, reason);
        }
    }

    /// <summary>The rows that remain; null if all do.</summary>
    public int[]? Kept()
    {
        if (total == 0)
            return null;
        var kept = new int[dropped.Length - total];
        for (int row = 0, i = 0; i < kept.Length; row++)
        {
            if (!dropped[row])
                kept[i++] = row;
        }
        return kept;
    }
}
