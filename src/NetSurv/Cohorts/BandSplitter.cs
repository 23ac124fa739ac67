using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Stata's stsplit: cuts each row into episodes at fixed points of a second time scale. The new factor holds the start of
/// each band, and -1 before that scale starts.
/// </summary>
internal sealed class BandSplitter(CohortRules rules, List<Note> notes)
{
    /// <summary>A cut this close to an entry or exit differs from it by rounding only, and would leave a sliver.</summary>
    private const double Slack = 1e-10;

    /// <summary>Each episode holds a copy of its row, so this many take several gigabytes.</summary>
    private const long MostEpisodes = 100_000_000;

    private readonly List<int> rows = [];
    private readonly List<double> entries = [];
    private readonly List<double> exits = [];
    private readonly List<double> bands = [];

    public (Table Table, FollowUp FollowUp) Split(Table table, FollowUp whole)
    {
        var (name, list) = Syntax.Assignment(rules.Options.Split!, "⟦Split⟧", "NAME=LIST, such as band=0,1,5");
        InputException.RefuseIf(
            table.Find(name) is not null, Code.DuplicateName,
            $"⟦Split⟧ would replace the column {Mention.Column(name)}. Choose a new name.");
        double[] cuts = ReadCuts(list);
        var origins = rules.SplitFrom is null
            ? new Operand(new("", ColumnKind.Number, [0]))
            : new TimeScale(rules, table).Years(rules.SplitFrom);

        if ((long)table.RowCount * cuts.Length > MostEpisodes)
        {
            long episodes = Enumerable.Range(0, table.RowCount)
                .Sum(row => 1L + CutsBefore(cuts, whole.Exit[row] - origins[row]) - CutsBefore(cuts, whole.Entry[row] - origins[row]));
            Limits.Check(episodes, MostEpisodes, "The number of episodes that ⟦Split⟧ would make", "Use wider bands.");
        }

        int neverStarts = 0;
        for (int row = 0; row < table.RowCount; row++)
        {
            bool starts = !double.IsNaN(origins[row]);
            neverStarts += starts ? 0 : 1;
            AddEpisodes(row, whole.Entry[row], whole.Exit[row], starts ? origins[row] : double.PositiveInfinity, cuts);
        }
        notes.Add(Note.Of(
            Code.Episodes, $"⟦Split⟧ made {Words.Count(rows.Count, "episode")} from {Words.Count(table.RowCount, "row")}."));
        if (neverStarts > 0)
        {
            notes.Add(Note.Of(
                Code.Episodes,
                $"⟦SplitFrom⟧ is missing for {Words.Count(neverStarts, "row")}; they stay in band -1, " +
                    "before the second time scale starts."));
        }

        int[] source = [.. rows];
        var repeated = whole.Take(source);
        var split = repeated with
        {
            Entry = [.. entries],
            Exit = [.. exits],
            Outcomes = repeated.Outcomes.KeepDeaths(episode => exits[episode] == repeated.Exit[episode]),
            Persons = repeated.Persons ?? source,
        };
        var factor = new Column(name, ColumnKind.Text, [.. bands], ["-1", .. cuts.Select(cut => Words.Number(cut, 7))]);
        return (table.Take(source).With(factor), split);
    }

    private static double[] ReadCuts(string list)
    {
        var given = NumberList.Parse(list, "⟦Split⟧");
        NumberList.RequireRising(given, "⟦Split⟧");
        InputException.RefuseIf(given[0] < 0, Code.InvalidOption, "⟦Split⟧ takes times of 0 or more.");
        Limits.Check(given.Count, Limits.FactorLevels, "The number of bands in ⟦Split⟧", "Use wider bands.");
        return given[0] == 0 ? [.. given] : [0, .. given];
    }

    private static int CutsBefore(double[] cuts, double time)
    {
        int found = Array.BinarySearch(cuts, time);
        return found >= 0 ? found : ~found;
    }

    /// <summary>Band b ends at cut b of the second time scale, which starts at the origin. The last band has no end.</summary>
    private void AddEpisodes(int row, double entry, double exit, double origin, double[] cuts)
    {
        for (int band = 0; entry < exit; band++)
        {
            double bandEnd = band < cuts.Length ? origin + cuts[band] : double.PositiveInfinity;
            if (bandEnd <= entry + Slack)
                continue;
            double end = bandEnd >= exit - Slack ? exit : bandEnd;
            rows.Add(row);
            entries.Add(entry);
            exits.Add(end);
            bands.Add(band);
            entry = end;
        }
    }
}
