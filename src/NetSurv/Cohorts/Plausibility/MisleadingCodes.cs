using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Population;

namespace NetSurv.Cohorts;

/// <summary>
/// Finds labelled codes that are used as if they were what they stand for. Stata's encode, an R factor saved for Stata or SPSS, and
/// SEER*Stat's numeric export all store the ages 50, 51, 52 as 1, 2, 3.
/// </summary>
internal static class MisleadingCodes
{
    private static readonly string[] WordsForAlive = ["ALIVE", "CENSORED", "LIVING", "LEBT", "LEBEND", "VIVANT", "VIVO", "LEVENDE"];

    /// <param name="rules">The cohort's rules.</param>
    /// <param name="source">The table as it was read.</param>
    /// <param name="table">The same with its derived columns.</param>
    /// <exception cref="InputException">An option is given nothing but such a column.</exception>
    public static IEnumerable<Note> In(CohortRules rules, Table source, Table table)
    {
        Expression[] amounts = [.. new[] { rules.Time, rules.Age, rules.Year, rules.Birth, rules.Weights }.OfType<Expression>()];
        foreach (var amount in amounts)
        {
            foreach (string fault in Faults(amount, table))
                yield return amount.IsColumn ? throw new InputException(Code.ImplausibleValue, fault) : Warning(fault);
        }
        foreach (string fault in rules.LetsBehind(amounts).Where(let => !let.Value.IsColumn).SelectMany(let => Faults(let.Value, source)))
            yield return Warning(fault);
        if (LivingAsDeaths(rules.Event!, table) is { } reversed)
            yield return reversed;
    }

    private static Note Warning(string text) => Note.Warning(Code.ImplausibleValue, text);

    private static IEnumerable<string> Faults(Expression amount, Table table)
    {
        foreach (var column in amount.AmountNames.Select(table.Find))
        {
            var misleading = column?.Labels?.Where(pair => Contradicts(pair.Value, pair.Key) && column.Values.Contains(pair.Key)).ToList();

            // One such label is a code with a meaning of its own, as 99 for "85 and over" is.
            if (misleading is not [_, .., var (code, label)])
                continue;
            yield return $"{amount} uses the codes of column {Mention.Column(column!.Name)}, in which {Words.Exact(code)} stands for " +
                $"{label}. For the numbers in its labels, write number({Syntax.AsName(column.Name)}).";
        }
    }

    /// <summary>A code may be any value within a band, such as 62.5 for "60-64".</summary>
    private static bool Contradicts(string label, double code) => Band.Parse(label) switch
    {
        { IsOpen: true } band => code < band.First,
        { Last: { } last } band => code < band.First || code > last + 1,
        _ => Math.Abs(LeadingNumber.In(label) - code) >= 1,
    };

    private static Note? LivingAsDeaths(Expression died, Table table)
    {
        string? label = died.IsColumn ? table.Find(died.Name)?.Labels?.GetValueOrDefault(1) : null;
        if (label is null || PlainText.WordsOf(label) is not [var word] || !WordsForAlive.Contains(word))
            return null;
        return Warning(
            $"{died} counts the code 1 as a death, but its label is {label}. If 0 marks the deaths, give ⟦Event='{died.Text} == 0'⟧.");
    }
}
