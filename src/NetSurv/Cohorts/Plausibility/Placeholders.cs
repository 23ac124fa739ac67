using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Finds the values that registries write for "unknown" or "not yet", such as 9999-09-09, 1900-01-01 and the age 99.</summary>
internal static class Placeholders
{
    private const int FewestInSpike = 3;

    /// <summary>Among fewer rows, a time that stands apart is no surprise.</summary>
    private const int ManyRows = 20;

    /// <summary>No real follow-up reaches this date, and 2099-12-31 is a common placeholder.</summary>
    private static readonly double FarFuture = Dates.ToDays(new(2099, 1, 1));

    /// <summary>What a zero or an empty cell becomes in Excel, SQL Server, Stata, SAS and R.</summary>
    private static readonly double[] DaysZero = Array.ConvertAll<DateOnly, double>(
        [new(1899, 12, 30), new(1899, 12, 31), new(1900, 1, 1), new(1960, 1, 1), new(1970, 1, 1)], Dates.ToDays);

    public static IEnumerable<Note> AmongDates(CohortRules rules, Table rows, FollowUp followUp)
    {
        Column? DatesOf(Expression? value) => value?.EvaluateOperand(rows).Column is { Kind: ColumnKind.Date } dates ? dates : null;

        if (DatesOf(rules.Exit) is { } exits && DatesOf(rules.Origin) is { } origins)
        {
            if (exits.Scan.Present.Max >= FarFuture && InFarFuture(rules, rows, new(origins), new(exits), followUp) is { } unknownDeaths)
                yield return unknownDeaths;
            RefuseMoreThanALifetime(rules, rows, new(origins), new(exits), followUp);
        }
        foreach (var expression in new[] { rules.Origin, rules.Birth }.OfType<Expression>())
        {
            if (DatesOf(expression) is { } dates && Spike(expression, dates, rows) is { } spike)
                yield return spike;
        }
    }

    /// <summary>Far more patients aged 99 than aged 95 to 98 together, or some aged 0 in a cohort without other children.</summary>
    public static IEnumerable<Note> AmongAges(CohortRules rules, Table rows)
    {
        if (rules.Age is not { IsColumn: true } age || rows[age.Name] is not { Kind: ColumnKind.Number } column)
            yield break;
        var present = column.Scan.Present;
        int oldest = column.Values.AsSpan().Count(99.0);
        if (oldest >= FewestInSpike && present.Min < 95 && oldest > 2 * column.Values.Count(value => value is >= 95 and < 99) + 2)
            yield return AboutCode(column, 99, "far more than are aged 95 to 98", rows);
        if (present is { Min: 0, Max: > 0 } && !column.Values.Any(value => value is > 0 and < 15) && rows.RowCount >= ManyRows)
            yield return AboutCode(column, 0, "but no one else is under 15", rows);
    }

    /// <summary>A longest time that is all nines, as SEER's 9999 months is, and more than twice any other.</summary>
    public static IEnumerable<Note> AmongTimes(CohortRules rules, Table rows)
    {
        if (rules.Time is null || rows.RowCount < ManyRows)
            yield break;
        foreach (var column in rules.Time.AmountNames.Select(name => rows[name]).Where(column => column.Kind == ColumnKind.Number))
        {
            double longest = column.Scan.Present.Max;
            if (longest is not (99 or 999 or 9999 or 99_999) || column.Scan.Present.Min == longest)
                continue;
            if (!column.Values.Any(value => value > longest / 2 && value < longest))
                yield return AboutCode(column, longest, "more than twice its next value", rows);
        }
    }

    private static Note AboutCode(Column column, double code, string oddity, Table rows) => Note.Warning(
        Code.ImplausibleValue,
        $"Column {Mention.Column(column.Name)} is {Words.Exact(code)} in {Words.Count(column.Values.AsSpan().Count(code), "row")} " +
        $"(first at {rows.Locate(Array.IndexOf(column.Values, code))}), {oddity}. " +
        $"If {Words.Exact(code)} means unknown, leave such rows out with ⟦Where='{Syntax.AsName(column.Name)} != {Words.Exact(code)}'⟧.");

    /// <summary>
    /// An exit in the far future stands for "still alive" or "unknown". That is harmless for the living if follow-up is ended at some real
    /// date. A death with such a date then turns into a survivor, which gets a warning.
    /// </summary>
    private static Note? InFarFuture(CohortRules rules, Table rows, Operand origins, Operand exits, FollowUp followUp)
    {
        int[] marked = [.. Enumerable.Range(0, rows.RowCount).Where(row => exits[row] >= FarFuture)];
        string About(int row) => $"{rows.Locate(row)}: {rules.Exit} is {Dates.Format(exits[row])}";
        bool IsFollowedSoLong(int row) => origins[row] + followUp.Exit[row] * rules.Options.YearLength >= FarFuture - 1;

        int[] followed = [.. marked.Where(IsFollowedSoLong)];
        if (followed.Length > 0)
        {
            throw new InputException(
                Code.ImplausibleValue,
                $"{About(followed[0])}, which must be a placeholder ({Words.Count(followed.Length, "row")} in all). If it marks those " +
                "who are still alive, give the closing date of follow-up to ⟦CensorAt⟧. Leaving them out would leave out survivors.");
        }
        double[] events = rules.Event!.Numbers(rows);
        int[] deaths = [.. marked.Where(row => events[row] == 1)];
        return deaths.Length == 0 ? null : Note.Warning(
            Code.ImplausibleValue,
            $"{About(deaths[0])} for a death ({Words.Count(deaths.Length, "row")} in all). These patients count as alive at the end of " +
            "follow-up. If the date means unknown, find the true one, or give ⟦LastAlive⟧ and a date by which they had died.");
    }

    private static void RefuseMoreThanALifetime(CohortRules rules, Table rows, Operand origins, Operand exits, FollowUp followUp)
    {
        // Most cohorts span less than a lifetime altogether, which spares a look at each row.
        double span = (exits.Column.Scan.Present.Max - origins.Column.Scan.Present.Min) / rules.Options.YearLength;
        if (span <= PopulationJoin.OldestAge || rules.Options.YearLength < 360)
            return;
        for (int row = 0; row < followUp.Exit.Length; row++)
        {
            double years = (exits[row] - origins[row]) / rules.Options.YearLength;
            if (years <= PopulationJoin.OldestAge || exits[row] >= FarFuture)
                continue;
            throw new InputException(
                Code.ImplausibleValue,
                $"{rows.Locate(row)}: from {rules.Origin} ({Dates.Format(origins[row])}) to {rules.Exit} ({Dates.Format(exits[row])}) " +
                $"is {Words.Number(years)} years. Correct the row; or, if a date is a placeholder for unknown, leave it out with ⟦Where⟧.");
        }
    }

    /// <summary>A day zero that has more rows than the two years on either side of it have together.</summary>
    private static Note? Spike(Expression expression, Column dates, Table rows)
    {
        foreach (double day in DaysZero.Where(day => day >= dates.Scan.Present.Min))
        {
            int count = dates.Values.AsSpan().Count(day);
            if (count == 0 || count == dates.Length)
                continue;
            int nearby = dates.Values.Count(other => Math.Abs(other - day) <= 731) - count;
            bool standsApart = !dates.Values.Any(other => other != day && other < day + 15 * 365);
            if (!standsApart && count < FewestInSpike + nearby)
                continue;
            return Note.Warning(
                Code.ImplausibleValue,
                $"{expression} is {Dates.Format(day)} in {Words.Count(count, "row")} " +
                $"(first at {rows.Locate(Array.IndexOf(dates.Values, day))}), but seldom near it. Many programs write that date " +
                $"for an unknown one. If so, leave these rows out with ⟦Where='{expression.AsOperand} != {Dates.Format(day)}'⟧.");
        }
        return null;
    }
}
