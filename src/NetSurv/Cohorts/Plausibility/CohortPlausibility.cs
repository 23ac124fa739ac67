using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Asks whether the values that make a cohort can mean what their options take them to mean. What cannot is refused, and what is merely
/// unlikely gets a warning. Either names the value and its line, and says what to do.
/// </summary>
internal static class CohortPlausibility
{
    /// <summary>With fewer rows, it is no surprise if all have died.</summary>
    private const int ManyRows = 50;

    /// <summary>The questions about the table as a whole, which must be asked before any row is left out.</summary>
    /// <param name="rules">The cohort's rules.</param>
    /// <param name="source">The table as it was read.</param>
    /// <param name="table">The same with its derived columns.</param>
    public static List<Note> OfTable(CohortRules rules, Table source, Table table)
    {
        List<Note> notes =
        [
            .. AbsentInLets(rules, source, table),
            .. AbsentInOptions(rules, table),
            .. DatesAsNumbers.In(rules, table),
            .. MisleadingCodes.In(rules, source, table),
        ];
        return EveryoneDies(rules.Event!, table) is { } everyone ? [.. notes, everyone] : notes;
    }

    /// <summary>The questions about the rows that remain, once they have their follow-up.</summary>
    public static List<Note> OfFollowUp(CohortRules rules, Table rows, FollowUp followUp) =>
    [
        .. Placeholders.AmongDates(rules, rows, followUp),
        .. Placeholders.AmongAges(rules, rows),
        .. Placeholders.AmongTimes(rules, rows),
    ];

    private static IEnumerable<Note> AbsentInOptions(CohortRules rules, Table table)
    {
        Expression?[] expressions = [rules.Where, rules.Event, rules.Time, rules.Origin, rules.Exit, rules.Weights, rules.Age, rules.Year];
        return expressions.OfType<Expression>().Concat(rules.TimesOrDates()).SelectMany(value => AbsentValues.In(value, table.Find));
    }

    /// <summary>A derived column sees the columns as they were before it. One that was replaced both before and after is gone.</summary>
    private static IEnumerable<Note> AbsentInLets(CohortRules rules, Table source, Table table)
    {
        foreach (var (position, let) in rules.Lets.Index())
        {
            Column? Find(string name)
            {
                bool Sets((string Name, Expression) other) => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
                if (!rules.Lets.Take(position).Any(Sets))
                    return source.Find(name);
                return rules.Lets.Skip(position).Any(Sets) ? null : table.Find(name);
            }

            foreach (var note in AbsentValues.In(let.Value, Find))
                yield return note;
        }
    }

    /// <summary>A list of codes that takes in the one for the living, as (1, 2) does where 1 is alive and 2 is dead.</summary>
    private static Note? EveryoneDies(Expression died, Table whole)
    {
        if (whole.RowCount < ManyRows || !died.SoughtValues.Any())
            return null;

        // Most cohorts have a survivor among their first rows, which spares the rest of the work.
        var firstRows = whole.Take([.. Enumerable.Range(0, ManyRows)]);
        if (died.Numbers(firstRows).Contains(0) || died.Numbers(whole).Contains(0))
            return null;
        return Note.Warning(
            Code.ImplausibleValue,
            $"{died} holds in every row, so no one is censored. Check that it names only the codes for death, and none for the living.");
    }
}
