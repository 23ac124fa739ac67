using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Follow-up as the table records it, before any window or end of follow-up applies. It has every row of the table; those that the
/// filter has dropped hold anything. The arrays may be the table's own columns, so a step that changes one makes a copy.
/// </summary>
/// <param name="Exit">The time of exit.</param>
/// <param name="Events">1 for a death and 0 for censoring.</param>
/// <param name="Entry">The time from which the row's own person was observed; null if that is time zero for all.</param>
internal sealed record RecordedFollowUp(double[] Exit, double[] Events, double[]? Entry)
{
    /// <summary>The interval of each death; null if all times are exact.</summary>
    public DeathInterval[]? Intervals { get; init; }

    /// <summary>For a death that was moved to an earlier episode, the row that records it.</summary>
    public Dictionary<int, int> RowOfMovedDeath { get; init; } = [];

    public static RecordedFollowUp Read(CohortRules rules, Table table, RowFilter filter, List<Note> notes)
    {
        var scale = new TimeScale(rules, table);
        var exits = scale.ExitTimes();
        int[] withoutExit = exits.Column.Scan.HasMissing ? RowsInUse(table, filter, row => double.IsNaN(exits[row])) : [];
        filter.DropMissing(exits, rules.Time?.Name ?? $"{rules.Origin!.Name} or {rules.Exit!.Name}");
        double[] events = rules.Event!.Condition(table, filter.IsDropped);
        var eventColumn = new Column("", ColumnKind.Number, events);
        if (SelectiveLoss.OfExits(withoutExit, events) is { } lostExits)
            notes.Add(lostExits);
        if (eventColumn.Scan.HasMissing && SelectiveLoss.OfEvents(rules.Event, events, filter) is { } lostEvents)
            notes.Add(lostEvents);
        filter.DropMissing(new Operand(eventColumn), rules.Event.Name);
        double[]? entries = null;
        if (rules.OwnEntry is { } entry)
        {
            var given = scale.Years(entry);
            filter.DropMissing(given, entry.Name);
            entries = given.ForRows(table.RowCount);
        }

        var recorded = new RecordedFollowUp(exits.ForRows(table.RowCount), events, entries);
        if (exits.Column.Scan.Present.Min >= 0)
            return recorded;
        recorded = recorded.WithinVagueness(rules, table, filter, notes);
        recorded.RefuseNegativeTimes(rules, table, filter);
        return recorded;
    }

    public bool IsDeath(int row) => Events[row] == 1;

    /// <summary>An entry before time zero counts as time zero.</summary>
    public double EntryOf(int row) => Entry is null ? 0 : Math.Max(0, Entry[row]);

    /// <summary>
    /// Taking the 15th for an unknown day can put an exit before its origin. Such patients left early, so leaving them out would bias
    /// survival: they exit at time zero.
    /// </summary>
    private RecordedFollowUp WithinVagueness(CohortRules rules, Table table, RowFilter filter, List<Note> notes)
    {
        if (table.Source.Vagueness is not { } vagueness)
            return this;
        var columns = rules.RawColumns(rules.Time is null ? [rules.Origin!, rules.Exit!] : [rules.Time]);
        double[] exits = [.. Exit];
        int moved = 0;
        for (int row = 0; row < exits.Length; row++)
        {
            if (filter.IsDropped(row) || !(exits[row] < 0))
                continue;
            if (-exits[row] * rules.Options.YearLength > columns.Sum(name => vagueness(name, table.SourceRow(row))) + 0.5)
                continue;
            exits[row] = 0;
            moved++;
        }
        if (moved > 0)
        {
            notes.Add(Note.Of(
                Code.PartialDates,
                $"In {Words.Count(moved, "row")}, the middle of a partial date puts the exit before time zero. These exit at time zero."));
        }
        return this with { Exit = exits };
    }

    private static int[] RowsInUse(Table table, RowFilter filter, Func<int, bool> test) =>
        [.. Enumerable.Range(0, table.RowCount).Where(row => !filter.IsDropped(row) && test(row))];

    private void RefuseNegativeTimes(CohortRules rules, Table table, RowFilter filter)
    {
        int[] negative = RowsInUse(table, filter, row => Exit[row] < 0);
        if (negative is not [var first, ..])
            return;
        var (fault, condition) = rules.Time is { } time
            ? ($"{time} is negative ({Words.Number(Exit[first])})", $"{time.AsOperand} >= 0")
            : ($"{rules.Exit} is before {rules.Origin}", $"{rules.Exit!.AsOperand} >= {rules.Origin!.AsOperand}");
        string advice = SelectiveLoss.Describe(negative, Events) is { } selective
            ? $"That is so in {Words.Count(negative.Length, "row")}. {selective}"
            : $"Correct the row, or leave such rows out with ⟦Where='{condition}'⟧.";
        throw new InputException(Code.InvalidValue, $"{table.Locate(first)}: {fault}. {advice}");
    }
}
