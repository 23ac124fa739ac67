using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Cohorts;

/// <summary>
/// Stata's stsplit: cuts each row into episodes at fixed points of a second time scale. The new factor holds the start of
/// each band, and -1 before that scale starts.
/// </summary>
internal sealed class Episodes(CohortRules rules, List<Note> notes)
{
    /// <summary>A cut this close to an entry or exit differs from it by rounding only, and would leave a sliver.</summary>
    private const double Slack = 1e-10;

    public (Table, FollowUp) Split(Table table, FollowUp whole)
    {
        var (name, list) = Syntax.Assignment(rules.Options.Split!, "⟦Split⟧", "NAME=LIST, such as band=0,1,5");
        InputException.RefuseIf(
            table.Find(name) is not null, Code.DuplicateName,
            $"⟦Split⟧ would replace the column {Mention.Column(name)}. Choose a new name.");
        var given = NumberList.Parse(list, "⟦Split⟧");
        NumberList.RequireRising(given, "⟦Split⟧");
        InputException.RefuseIf(given[0] < 0, Code.InvalidOption, "⟦Split⟧ takes times of 0 or more.");
        Limits.Check(given.Count, Limits.FactorLevels, "The number of bands in ⟦Split⟧", "Use wider bands.");
        double[] cuts = given[0] == 0 ? [.. given] : [0, .. given];
        var starts = rules.SplitFrom is null
            ? new Operand(new("", ColumnKind.Number, [0]))
            : new TimeScale(rules, table).Years(rules.SplitFrom);

        List<int> rows = [];
        List<double> entry = [], exit = [], bands = [];
        List<bool> died = [];
        int neverStarts = 0;
        for (int row = 0; row < table.RowCount; row++)
        {
            double start = double.IsNaN(starts[row]) ? double.PositiveInfinity : starts[row], from = whole.Entry[row];
            neverStarts += double.IsNaN(starts[row]) ? 1 : 0;
            for (int band = 0; from < whole.Exit[row]; band++)
            {
                double cut = band < cuts.Length ? start + cuts[band] : double.PositiveInfinity;
                if (cut <= from + Slack)
                    continue;
                bool last = cut >= whole.Exit[row] - Slack;
                rows.Add(row);
                entry.Add(from);
                exit.Add(from = last ? whole.Exit[row] : cut);
                died.Add(last && whole.Died[row]);
                bands.Add(band);
            }
        }
        notes.Add(new(Code.Episodes, $"⟦Split⟧ made {Words.Count(rows.Count, "episode")} from {Words.Count(table.RowCount, "row")}."));
        if (neverStarts > 0)
        {
            notes.Add(new(
                Code.Episodes,
                $"⟦SplitFrom⟧ is missing for {Words.Count(neverStarts, "row")}; " +
                    "they stay in band -1, before the second time scale starts."));
        }

        int[] source = [.. rows];
        var factor = new Column(name, ColumnKind.Text, [.. bands], ["-1", .. cuts.Select(cut => Words.Number(cut, 7))]);
        return (table.Take(source).With(factor),
            new([.. entry], [.. exit], [.. died], whole.Weights?.Gather(source), whole.ExpectedRates?.Gather(source)));
    }
}
