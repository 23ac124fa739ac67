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

    public static Note MidpointNote(Cohort cohort, string method)
    {
        int[] rows = cohort.Outcomes.IntervalRows();
        double length = rows.Sum(row => cohort.Weight(row) * cohort.Outcomes.Interval(row).Length) / rows.Sum(cohort.Weight);
        string text = $"{method} places each death at the midpoint of the interval in which it lies.";
        return length <= Wide
            ? Note.Of(Code.Midpoints, text)
            : Note.Warning(
                Code.Midpoints,
                $"{text} The intervals are wide, {Words.Number(12 * length, 2)} months on average, so that may bias the result. " +
                    "A parametric model uses the intervals themselves.");
    }

    /// <summary>A warning if over 2% of the intervals in some window reach across one of its ends; else null.</summary>
    public static Note? AcrossAnEdge(int across, int all, string window) => across <= all / 50 ? null : Note.Warning(
        Code.Midpoints,
        $"The intervals of {Words.Count(across, "death")} reach across the start or the end of {window}, so it is not known whether " +
            "they belong to it. Each counts if its midpoint does, which may bias the hazard there. " +
            $"If you can, start and end {window} where the intervals do.");

    public RecordedFollowUp Place(RecordedFollowUp recorded, List<Note> notes)
    {
        Operand? lastAlive = rules.LastAlive is null ? null : new TimeScale(rules, table).Years(rules.LastAlive);
        var exits = new double[table.RowCount];
        var intervals = new DeathInterval[table.RowCount];
        int deaths = 0, notWhole = 0, firstNotWhole = -1;
        for (int row = 0; row < exits.Length; row++)
        {
            if (filter.IsDropped(row))
                continue;
            double time = recorded.Exit[row];
            if (time == 0 && recorded.EntryOf(row) == 0 && recorded.IsDeath(row) && rules.Options.ZeroTime == ZeroTime.Drop)
                continue;
            if (!recorded.IsDeath(row))
            {
                exits[row] = Math.Min(time + unit / 2, people?.NextEntry(row) ?? double.PositiveInfinity);
                continue;
            }

            // Nobody dies before they come under observation.
            double start = lastAlive is { } given ? CheckedLastAlive(given[row], time, row) : time;
            var interval = new DeathInterval(Math.Max(start, people?.ObservedSince(row) ?? recorded.EntryOf(row)), time + unit);
            intervals[row] = interval.Length > Shortest ? interval : default;
            exits[row] = interval.Length > Shortest ? interval.Midpoint : time;

            deaths++;
            if (unit > 0 && !TimeUnits.IsWhole(time / unit) && notWhole++ == 0)
                firstNotWhole = row;
        }
        if (notWhole > deaths / 20)
            notes.Add(NotWholeUnits(notWhole, firstNotWhole, recorded.Exit[firstNotWhole]));
        return recorded with { Exit = exits, Intervals = intervals };
    }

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

    private Note NotWholeUnits(int deaths, int firstRow, double firstTime)
    {
        string name = TimeUnits.NameOf(rules.Options.Rounded!.Value);
        return Note.Warning(
            Code.TiedTimes,
            $"⟦Rounded={name}⟧ takes times for completed {name}s, but {Words.Count(deaths, "death")} fall between them " +
                $"({table.Locate(firstRow)}: {Words.Number(firstTime / unit, 6)} {name}s). If half a {name} has been added already, " +
                "take it off again; if the times are exact, leave ⟦Rounded⟧ out.");
    }
}
