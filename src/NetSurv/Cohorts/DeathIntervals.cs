using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Gives each death its interval under <see cref="CohortOptions.Rounded"/> and <see cref="CohortOptions.LastAlive"/>, and makes the
/// midpoint its exit. A rounded death at t lies in [t, t + unit), and a rounded censoring is at t + unit / 2.
/// </summary>
internal sealed class DeathIntervals(CohortRules rules, Table table, RowFilter filter, PersonRecords? people)
{
    /// <summary>An interval shorter than this, about half a minute, is a death at a known time.</summary>
    private const double Shortest = 1e-6;

    /// <summary>Beyond this mean length of the intervals, in years, their midpoints are a poor stand-in.</summary>
    private const double Wide = 0.3;

    private readonly double unit = rules.Options.RoundingUnit;
    private readonly EdgeTally atEntry = new();
    private bool someDieBeforeEntry;
    private int deaths;

    // How many deaths are not at whole units, and the row of the first.
    private int notWhole;
    private int firstNotWhole;

    public static Note MidpointNote(Cohort cohort, string method)
    {
        int[] rows = cohort.Outcomes.IntervalRows();
        double length = rows.Sum(row => cohort.Weight(row) * cohort.Outcomes.Interval(row).Length) / rows.Sum(cohort.Weight);
        string text = $"{method} needs exact times, so it places each death midway between its earliest and latest possible time.";
        return length <= Wide
            ? Note.Of(Code.Midpoints, text)
            : Note.Warning(
                Code.Midpoints,
                $"{text} The intervals are wide, {Words.Number(12 * length, 2)} months on average, so that may bias the result. " +
                    "A parametric model uses the intervals themselves.");
    }

    public RecordedFollowUp Place(RecordedFollowUp recorded, List<Note> notes)
    {
        Operand? lastAlive = rules.LastAlive is null ? null : new TimeScale(rules, table).Years(rules.LastAlive);
        var exits = new double[table.RowCount];
        var intervals = new DeathInterval[table.RowCount];
        for (int row = 0; row < exits.Length; row++)
        {
            double time = recorded.Exit[row];
            if (filter.IsDropped(row) || IsDroppedAtTimeZero(recorded, row))
                continue;
            if (!recorded.IsDeath(row))
            {
                exits[row] = Math.Min(time + unit / 2, people?.NextEntry(row) ?? double.PositiveInfinity);
                continue;
            }

            double start = lastAlive is { } given ? CheckedLastAlive(given[row], time, row) : time;
            var interval = AfterEntry(new(start, time + unit), people?.ObservedSince(row) ?? recorded.EntryOf(row));
            intervals[row] = interval.Length > Shortest ? interval : default;
            exits[row] = interval.Length > Shortest ? interval.Midpoint : time;
            CountDeath(row, time);
        }
        if (notWhole > deaths / 20)
            notes.Add(NotWholeUnits(recorded.Exit[firstNotWhole]));
        if (someDieBeforeEntry && atEntry.IsBiased)
            notes.Add(EntryIsAWindow());
        return recorded with { Exit = exits, Intervals = intervals };
    }

    /// <summary>Such a death keeps its exit of zero, and is left out with the other rows that have no follow-up.</summary>
    private bool IsDroppedAtTimeZero(RecordedFollowUp recorded, int row) =>
        rules.Options.ZeroTime == ZeroTime.Drop && recorded.Exit[row] == 0 && recorded.EntryOf(row) == 0 && recorded.IsDeath(row);

    /// <summary>Nobody dies before they come under observation.</summary>
    private DeathInterval AfterEntry(DeathInterval whole, double entry)
    {
        var observed = whole.Within(entry, double.PositiveInfinity);
        someDieBeforeEntry |= whole.End < entry - Shortest;
        atEntry.Add(whole, observed, isCounted: true);
        return observed;
    }

    private void CountDeath(int row, double time)
    {
        deaths++;
        if (unit == 0 || TimeUnits.IsWhole(time / unit))
            return;
        firstNotWhole = notWhole == 0 ? row : firstNotWhole;
        notWhole++;
    }

    private Note EntryIsAWindow() => Note.Warning(
        Code.Midpoints,
        $"The intervals of {Words.Count(atEntry.Across, "death")} start before ⟦Entry⟧, and these people are taken to have been alive " +
            "then. But others die before their entry, so it may be the start of a window, and the hazard after it is then too high. " +
            "Give a window as ⟦Period⟧, or as one date or time for all.");

    private double CheckedLastAlive(double lastAlive, double exit, int row)
    {
        if (lastAlive >= 0 && lastAlive <= exit + Shortest)
            return lastAlive;
        string fault = double.IsNaN(lastAlive)
            ? "is missing for a death. Give time zero if nothing more is known, or the exit if the time of death is exact."
            : lastAlive < 0
                ? "is before time zero. Correct the row, or give time zero."
                : $"is after the exit ({Words.Number(lastAlive)} against {Words.Number(exit)} years). " +
                    "The exit must be the first time at which the person was known to be dead.";
        throw new InputException(Code.InvalidValue, $"{table.Locate(row)}: {rules.LastAlive} {fault}");
    }

    private Note NotWholeUnits(double firstTime)
    {
        string name = TimeUnits.NameOf(rules.Options.Rounded!.Value);
        return Note.Warning(
            Code.TiedTimes,
            $"⟦Rounded={name}⟧ takes times for completed {name}s, but {Words.Count(notWhole, "death")} fall between them " +
                $"({table.Locate(firstNotWhole)}: {Words.Number(firstTime / unit, 6)} {name}s). If half a {name} has been added already, " +
                "take it off again; if the times are exact, leave ⟦Rounded⟧ out.");
    }
}
