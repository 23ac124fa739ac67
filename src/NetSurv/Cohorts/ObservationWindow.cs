using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>
/// The part of each row's recorded follow-up that is analysed: after the start of a period, and up to the end of follow-up.
/// A death within an interval counts if its midpoint does, and its interval is cut back to the window.
/// </summary>
internal sealed class ObservationWindow
{
    public const string ExitNotAfterEntry = "exit not after entry";
    public const string DeathAtZero = "death at time zero";

    /// <summary>An exit this close after the end of follow-up differs from it by rounding only.</summary>
    private const double Slack = 1e-10;

    private readonly CohortOptions options;
    private readonly RowFilter filter;
    private readonly Operand[] starts;
    private readonly Operand[] ends;
    private readonly EdgeTally edges = new();
    private int deathsAtZero;
    private int missingEnds;

    public ObservationWindow(CohortRules rules, Table table, RowFilter filter)
    {
        options = rules.Options;
        this.filter = filter;
        var scale = new TimeScale(rules, table);
        Expression[] sharedEntries = [.. rules.Entries.Where(entry => entry != rules.OwnEntry)];
        starts = [.. sharedEntries.Select(scale.Years)];
        ends = [.. rules.Ends.Select(scale.Years)];
        foreach (var (values, expression) in starts.Zip(sharedEntries))
            filter.DropMissing(values, expression.Name);
    }

    /// <summary>Gives every row of the table its follow-up, and drops from the filter those that have none.</summary>
    public FollowUp Apply(RecordedFollowUp recorded, List<Note> notes, RunContext run)
    {
        if (Untouched(recorded, run) is { } asRecorded)
            return asRecorded;
        int count = recorded.Exit.Length;
        double[]? entries = recorded.Entry is null && starts.Length == 0 ? null : new double[count];
        double[] exits = HugePages.Allocate<double>(count);
        var died = new bool[count];
        var intervals = recorded.Intervals is null ? null : new DeathInterval[count];
        for (int row = 0; row < count; row++)
        {
            if (filter.IsDropped(row))
                continue;
            double opens = Opens(row);
            double closes = Closes(row);
            double time = recorded.Exit[row];
            double entry = double.MaxNative(opens, recorded.EntryOf(row));
            double exit = double.MinNative(time, closes);
            bool dies = recorded.IsDeath(row) & time <= closes + Slack;
            if (exit <= entry)
                exit = WithoutFollowUp(row, entry, time, closes, dies);
            if (intervals is not null && recorded.IsDeath(row))
            {
                intervals[row] = recorded.Intervals![row].Within(opens, closes);
                edges.Add(recorded.Intervals[row], intervals[row], isCounted: dies && time > entry);
            }
            entries?[row] = entry;
            exits[row] = exit;
            died[row] = dies;
        }
        notes.AddRange(Notes());
        return new(entries ?? new double[count], exits, new(died, intervals));
    }

    /// <summary>Without entries, ends, intervals or exits at time zero, follow-up is as recorded and needs no copy. Else null.</summary>
    private FollowUp? Untouched(RecordedFollowUp recorded, RunContext run)
    {
        if (starts.Length > 0 || ends.Length > 0 || recorded.Entry is not null || recorded.Intervals is not null)
            return null;
        double[] exits = recorded.Exit, events = recorded.Events;
        var died = new bool[exits.Length];
        bool hasExitAtZero = false;
        run.ForBlocks(exits.Length, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                if (exits[row] <= 0)
                    hasExitAtZero = true;
                died[row] = events[row] == 1 & !filter.IsDropped(row);
            }
        });
        if (hasExitAtZero)
            return null;
        return new(HugePages.Zeros<double>(exits.Length), exits, new(died));
    }

    private double Opens(int row)
    {
        double latest = 0;
        foreach (var start in starts)
            latest = Math.Max(latest, start[row]);
        return latest;
    }

    private double Closes(int row)
    {
        double earliest = double.PositiveInfinity;
        foreach (var end in ends)
        {
            missingEnds += double.IsNaN(end[row]) ? 1 : 0;
            earliest = end[row] < earliest ? end[row] : earliest;
        }
        return earliest;
    }

    /// <summary>Drops a row that has no time at risk, unless it is a death at time zero that is to be kept. Returns its exit.</summary>
    private double WithoutFollowUp(int row, double entry, double time, double closes, bool dies)
    {
        bool atZero = time == 0 && entry == 0;
        if (atZero && dies && options.ZeroTime == ZeroTime.HalfDay)
        {
            deathsAtZero++;
            return 0.5 / options.YearLength;
        }
        if (atZero && closes >= 0)
            filter.Drop(row, dies ? DeathAtZero : "censored at time zero");
        else
            filter.Drop(row, time <= entry ? ExitNotAfterEntry : "entry not before the end of follow-up");
        return entry;
    }

    private IEnumerable<Note> Notes()
    {
        if (deathsAtZero > 0)
        {
            yield return Note.Of(
                Code.ZeroTime,
                $"{Words.Count(deathsAtZero, "death")} at time zero placed at half a day. Stata drops them; " +
                    "⟦ZeroTime=drop⟧ does the same.");
        }
        if (missingEnds > 0)
        {
            yield return Note.Of(
                Code.CensoringTime, $"⟦CensorAt⟧ has {Words.Count(missingEnds, "missing value")}; these do not end follow-up.");
        }
        if (edges.Warning("follow-up") is { } warning)
            yield return warning;
    }
}
