using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Prediction;

/// <summary>
/// An average is over people. Where a table holds episodes, those who live longer have more rows, and must not weigh more for that.
/// </summary>
internal static class AveragedPeople
{
    /// <summary>The expressions that tell whose each row is and which comes first, or else whether the rows look like episodes.</summary>
    public static IEnumerable<Expression> Inputs(CohortRules rules)
    {
        if (rules.Id is { } id)
            return rules.Entry is null ? [id] : [id, rules.Entry];
        return rules.OwnEntry is null ? [] : rules.ColumnNames().Select(name => Expression.OfColumn(name, "⟦Data⟧"));
    }

    /// <summary>The first row of each person; null if every row is to count.</summary>
    public static int[]? FirstRows(Request request, PredictionData data, List<Note> notes, RunContext run)
    {
        var rules = request.CohortRules;
        if (rules.Id is null)
        {
            if (WarningOfEpisodes(rules, data.Rows, run) is { } warning)
                notes.Add(warning);
            return null;
        }

        var table = data.With(Inputs(rules));
        if (request.Options.Id is not null)
            rules.Id.Evaluate(table);
        int[]? firsts = Episodes.FirstRows(rules, table);
        if (firsts is null)
        {
            notes.Add(Note.Of(Code.Episodes, $"{table.Source.Name} lacks the model's {rules.Id}, so each row counts as one person."));
            return null;
        }
        if (firsts.Length == table.RowCount)
            return null;
        notes.Add(Note.Of(
            Code.Episodes,
            $"The {Words.Count(table.RowCount, "row")} are episodes, and the average is over their {Words.Count(firsts.Length)} people. " +
                "Each counts once, with the covariates of their first episode."));
        return firsts;
    }

    private static Note? WarningOfEpisodes(CohortRules rules, Table rows, RunContext run)
    {
        if (rules.OwnEntry is null)
            return null;
        try
        {
            return Cohort.From(rows, rules.Options with { Where = null, Split = null, SplitFrom = null }, run)
                .AskForId("the average counts rows, so those who live longer weigh more.");
        }
        catch (InputException)
        {
            // A table of people to average over need not hold any follow-up.
            return null;
        }
    }
}
