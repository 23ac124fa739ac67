using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>
/// Finds dates that have come as plain numbers: 20020215, a count of days that has lost its format, or a calendar year. Arithmetic works
/// on them all the same, and gives times that are wrong but look right.
/// </summary>
internal static class DatesAsNumbers
{
    private static readonly (string Programs, string Date)[] Epochs =
        [("Stata or SAS", "1960-01-01"), ("R", "1970-01-01"), ("Excel", "1899-12-30")];

    public static List<Note> In(CohortRules rules, Table table)
    {
        foreach (var date in new[] { rules.Origin, rules.Exit, rules.Birth, rules.Year }.Concat(rules.TimesOrDates()).OfType<Expression>())
        {
            if (date.IsColumn && SpeltDates(table[date.Name], table) is { } fault)
                throw new InputException(Code.PartialDates, fault);
        }
        RefuseYearsAsDays(rules, table);
        RefuseMonthsAsDays(rules, table);
        var tooLate = rules.TimesOrDates().Select(when => BeyondAnyFollowUp(when, rules, table));
        return [.. InArithmetic(rules, table), .. tooLate.OfType<Note>()];
    }

    /// <summary>
    /// Looks at an option that takes a time or a date. If it gives numbers that are all too large to be years of follow-up, they are
    /// probably dates, and as times they would have no effect.
    /// </summary>
    public static Note? BeyondAnyFollowUp(Expression when, CohortRules rules, Table table)
    {
        var values = when.EvaluateOperand(table).Column;
        if (values is not { Kind: ColumnKind.Number, Scan.Present: { Count: > 0, Min: > PopulationJoin.OldestAge } })
            return null;
        double least = values.Scan.Present.Min;

        // An exit that counts days has its own message, and without dates or a life table time may be in any unit.
        if (rules.Exit?.EvaluateOperand(table).Kind == ColumnKind.Number)
            return null;
        bool isInYears = rules.Exit is not null || rules.Options.Population is not null;
        if (!isInYears && least <= rules.Time!.EvaluateOperand(table).Column.Scan.Present.Max)
            return null;

        if (!when.ColumnNames.Any())
        {
            return Note.Warning(
                Code.ImplausibleValue,
                $"{when} is taken as a time since time zero, which no one reaches. Give it in years, or as a date such as 2005-12-31.");
        }
        int row = Array.IndexOf(values.Values, least);
        string text = $"{when} gives numbers, not dates, and they are too large to be times since time zero " +
            $"({table.Locate(row)}: {Words.Exact(least)}). If they are days since time zero, divide them by 365.25. " +
            Readings(when, least);
        return isInYears ? throw new InputException(Code.ImplausibleValue, text) : Note.Warning(Code.ImplausibleValue, text);
    }

    /// <summary>Each program counts days from its own date, so the advice shows what each would make of a value.</summary>
    public static string Readings(Expression when, double value)
    {
        var readings = Epochs.Select(epoch =>
        {
            double start = Dates.ToDays(DateOnly.Parse(epoch.Date, System.Globalization.CultureInfo.InvariantCulture));
            return $"'{epoch.Date} + {when.AsOperand}' for {epoch.Programs}, which makes it {Dates.Format(start + value)}";
        });
        return $"If they are dates without their format, write {string.Join("; or ", readings)}.";
    }

    /// <summary>Says what keeps a column of numbers such as 20020215 from being dates; null if it is no such column.</summary>
    private static string? SpeltDates(Column column, Table table)
    {
        DateDigits[] spellings = column.Kind == ColumnKind.Number ? [.. DateDigits.All.Where(digits => digits.Spells(column.Values))] : [];
        if (spellings is not [var spelling, ..])
            return null;
        string holds = $"holds dates written {string.Join(" or ", spellings.Select(digits => digits.Pattern))}";
        string order = $"Give {string.Join(" or ", spellings.Select(digits => $"⟦DateFormat='{digits.Order}'⟧"))} to read them as dates.";
        string About(int row) => $"{table.Locate(row)}: {Mention.Column(column.Name)} {holds}, but has {Words.Exact(column.Values[row])}";
        int FirstRow(Func<PartialDate?, bool> test) =>
            Array.FindIndex(column.Values, value => !double.IsNaN(value) && test(spelling.Read(value)));

        int impossible = FirstRow(date => date is not ({ IsWhole: true } or { IsPartial: true } or { IsUnknownAltogether: true }));
        if (impossible >= 0)
            return $"{About(impossible)}, which is not a valid date. Correct it.";
        int partial = FirstRow(date => date is not { IsWhole: true });
        if (partial >= 0)
        {
            string advice = spelling == DateDigits.YearFirst ? PartialDate.Advice : $"{order} {PartialDate.Advice}";
            return $"{About(partial)}, in which a part is unknown. {advice}";
        }
        return $"Column {Mention.Column(column.Name)} of {table.Source.Name} {holds}, but as numbers. {order}";
    }

    /// <summary>The difference of two such numbers is no count of days. Taking them apart, with floor(), is in order.</summary>
    private static IEnumerable<Note> InArithmetic(CohortRules rules, Table table)
    {
        Expression?[] times = [rules.Time, rules.Origin, rules.Exit, rules.Age, .. rules.TimesOrDates()];
        var used = times.OfType<Expression>().Concat(rules.LetsBehind(times.OfType<Expression>()).Select(let => let.Value));
        static bool TakesApart(Expression value) => value.Text.Contains("floor", StringComparison.OrdinalIgnoreCase);
        foreach (var expression in used.Where(value => !value.IsColumn && !TakesApart(value)))
        {
            string? fault = expression.ColumnNames.Select(name => SpeltDates(table[name], table)).FirstOrDefault(text => text is not null);
            if (fault is not null)
                yield return Note.Warning(Code.PartialDates, $"{expression} computes with numbers that are not counts of days. {fault}");
        }
    }

    /// <summary>From 200212 to 200301 is 89, but one month: each New Year adds 88.</summary>
    private static void RefuseMonthsAsDays(CohortRules rules, Table table)
    {
        bool AreMonths(Expression date)
        {
            var column = date.EvaluateOperand(table).Column;
            return column is { Kind: ColumnKind.Number, Scan.Present: { Count: > 0, Min: >= 1850_01, Max: <= 2100_12 } }
                && column.Values.All(value => double.IsNaN(value) || value % 100 is >= 1 and <= 12);
        }

        if (rules is not { Origin: { } origin, Exit: { } exit } || !AreMonths(origin) || !AreMonths(exit))
            return;
        string newYears = $"floor({exit.AsOperand} / 100) - floor({origin.AsOperand} / 100)";
        throw new InputException(
            Code.ImplausibleValue,
            $"{origin} and {exit} look like months written yyyymm, whose difference is no count of days. " +
            $"In their place, give ⟦Time='({exit.AsOperand} - {origin.AsOperand} - 88 * ({newYears})) / 12'⟧.");
    }

    private static void RefuseYearsAsDays(CohortRules rules, Table table)
    {
        bool AreYears(Expression? date) =>
            date?.EvaluateOperand(table).Column is { Kind: ColumnKind.Number, Scan.Present: { Count: > 0, Min: >= 1850, Max: <= 2100 } };

        InputException.RefuseIf(
            rules.Options.DaysPerYear > 1 && AreYears(rules.Origin) && AreYears(rules.Exit),
            Code.ImplausibleValue,
            $"{rules.Origin} and {rules.Exit} look like calendar years, but ⟦DaysPerYear⟧ takes them for counts of days. " +
            $"In place of it and ⟦Exit⟧, give ⟦Time='{rules.Exit?.AsOperand} - {rules.Origin?.AsOperand}'⟧.");
    }
}
