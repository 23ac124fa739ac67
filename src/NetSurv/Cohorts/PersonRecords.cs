using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Sorts a table's rows into people by <see cref="CohortOptions.Id"/>, and links each episode to the one before it.</summary>
internal sealed class PersonRecords
{
    /// <summary>An entry this close to the exit before it, about half a minute, differs from it by rounding only.</summary>
    private const double Slack = 1e-6;
    private const int None = -1;

    private readonly CohortRules rules;
    private readonly Table table;
    private readonly RowFilter filter;
    private readonly Column ids;
    private readonly List<int> order = [];

    /// <summary>The episode that each row continues without a gap, or None.</summary>
    private readonly int[] continued;

    /// <summary>When the next episode of each row's person starts; infinite for the last.</summary>
    private readonly double[] nextEntries;

    /// <summary>Refuses episodes that overlap or follow a death.</summary>
    public PersonRecords(CohortRules rules, Table table, RowFilter filter, RecordedFollowUp recorded)
    {
        this.rules = rules;
        this.table = table;
        this.filter = filter;
        ids = rules.Id!.Evaluate(table);
        continued = new int[table.RowCount];
        nextEntries = new double[table.RowCount];
        Array.Fill(continued, None);
        Array.Fill(nextEntries, double.PositiveInfinity);
        Recorded = recorded with { Entry = [.. Enumerable.Range(0, table.RowCount).Select(recorded.EntryOf)] };

        var people = Groups.OfValues(ids.Values);
        Persons = people.Codes;
        for (int person = 0; person < people.Count; person++)
            Link(EpisodesInOrder(people[person]));
    }

    /// <summary>The follow-up, with each entry exactly at the exit that it continues.</summary>
    public RecordedFollowUp Recorded { get; }

    /// <summary>The number of each row's person.</summary>
    public int[] Persons { get; }

    /// <summary>The rows that remain, person after person and in order of time.</summary>
    public int[] KeptRows() => [.. order.Where(row => !filter.IsDropped(row))];

    public double NextEntry(int row) => nextEntries[row];

    /// <summary>The time since which the row's person has been observed without a gap.</summary>
    public double ObservedSince(int row)
    {
        while (continued[row] != None)
            row = continued[row];
        return Recorded.EntryOf(row);
    }

    /// <summary>
    /// Gives each death to the episode that holds its time. That is an earlier one if the last episode has no length, or starts after
    /// the midpoint of the death's interval.
    /// </summary>
    public RecordedFollowUp WithDeathsInTheirEpisodes(RecordedFollowUp recorded)
    {
        var moved = recorded with { Exit = [.. recorded.Exit], Events = [.. recorded.Events], RowOfMovedDeath = [] };
        foreach (int last in order.Where(recorded.IsDeath))
        {
            int row = last;
            while (continued[row] != None && recorded.Exit[last] <= recorded.EntryOf(row))
            {
                filter.Drop(row, "episode starts at or after the death, which ends an earlier one");
                row = continued[row];
            }
            if (row == last)
                continue;
            moved.Exit[row] = recorded.Exit[last];
            moved.Events[row] = 1;
            moved.Intervals?[row] = moved.Intervals[last];
            moved.RowOfMovedDeath[row] = last;
        }
        return moved;
    }

    /// <summary>Says how many people there are, and how many of them have gaps.</summary>
    public Note Describe(int[] kept)
    {
        int people = kept.Where((row, i) => i == 0 || Persons[kept[i - 1]] != Persons[row]).Count();
        int withGaps = kept.Where((row, i) => i > 0 && Persons[kept[i - 1]] == Persons[row] && continued[row] == None)
            .DistinctBy(row => Persons[row]).Count();
        string gaps = withGaps == 0 ? "" : $" For {Words.Count(withGaps)} of them there are gaps between episodes, " +
            "which are not time at risk.";
        return Note.Of(
            Code.Episodes,
            $"By ⟦Id⟧, {Words.Count(kept.Length, "row")} {(kept.Length == 1 ? "is" : "are")} the follow-up of {Words.Count(people)} " +
                $"{(people == 1 ? "person" : "people")}.{gaps}");
    }

    private List<int> EpisodesInOrder(ReadOnlySpan<int> rows)
    {
        List<int> episodes = [];
        foreach (int row in rows)
        {
            if (Recorded.Exit[row] + rules.Options.RoundingUnit < Recorded.EntryOf(row) - Slack)
                filter.Drop(row, ObservationWindow.ExitNotAfterEntry);
            if (!filter.IsDropped(row))
                episodes.Add(row);
        }
        if (episodes.Count > 1)
            episodes.Sort((a, b) => PlaceInTime(a).CompareTo(PlaceInTime(b)));
        return episodes;
    }

    private (double Entry, double Exit, double Event, int Row) PlaceInTime(int row) =>
        (Recorded.EntryOf(row), Recorded.Exit[row], Recorded.Events[row], row);

    private void Link(List<int> episodes)
    {
        order.AddRange(episodes);
        for (int i = 1; i < episodes.Count; i++)
        {
            int before = episodes[i - 1];
            int row = episodes[i];
            double gap = Recorded.EntryOf(row) - Recorded.Exit[before];
            if (gap < -Slack)
                throw Overlap(before, row);
            if (Recorded.IsDeath(before))
                throw AfterDeath(before, row);
            if (gap <= Slack)
            {
                continued[row] = before;
                Recorded.Entry![row] = Recorded.Exit[before];
            }
            nextEntries[before] = Recorded.EntryOf(row);
        }
    }

    private InputException Overlap(int before, int row) => new(
        Code.Episodes,
        $"{table.Locate(row)}: two episodes of {Person(row)} overlap. This one runs {Span(row)}, and the one at {PlaceOf(before)} " +
            $"{Span(before)}. " +
            (rules.OwnEntry is null
                ? "Give ⟦Entry⟧, the time at which each episode starts. If the rows are different people who belong together, " +
                    "use ⟦Cluster⟧."
                : "Each episode must start at or after the end of the one before. Correct the rows, or leave one out with ⟦Where⟧."));

    private InputException AfterDeath(int before, int row) => new(
        Code.Episodes,
        $"{table.Locate(row)}: {Person(row)} has an episode {Span(row)}, but died in the one at {PlaceOf(before)}. " +
            $"{rules.Event} must be 1 only in the episode that ends in the death.");

    private string Person(int row) => $"{Mention.Column(ids.Name)}={ids.Format(ids.Values[row])}";

    private string Span(int row) => $"from {Words.Number(Recorded.EntryOf(row), 6)} to {Words.Number(Recorded.Exit[row], 6)} years";

    private string PlaceOf(int row) => table.Source.Place(table.SourceRow(row));
}
