using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Turns times and dates into years since each row's time zero.</summary>
internal sealed class TimeScale(CohortRules rules, Table table)
{
    public Operand ExitTimes()
    {
        if (rules.Time is { } time)
            return new(new Column(time.Name, ColumnKind.Number, time.Numbers(table)));
        var (origin, exit) = (rules.Origin!.NumbersOrDates(table), rules.Exit!.NumbersOrDates(table));

        // Plain numbers could be days or years; only --days-per-year says that they are days.
        if (origin.Kind != exit.Kind || (origin.Kind == ColumnKind.Number && rules.Options.DaysPerYear is null))
        {
            throw new InputException(
                Code.InvalidValue,
                $"{(origin.Kind == ColumnKind.Date ? rules.Exit : rules.Origin)} gives numbers, not dates. If both count days, add " +
                $"⟦DaysPerYear⟧ 365.25; if they are decimal years, use ⟦Time⟧ '{rules.Exit.Text} - {rules.Origin.Text}'.");
        }
        return YearsBetween(new(origin), new(exit));
    }

    /// <summary>An expression that gives a time, or a date to be counted from the origin.</summary>
    public Operand Years(Expression when)
    {
        var value = when.EvaluateOperand(table);
        if (when.Expect(value.Column, allowDates: true).Kind == ColumnKind.Number)
        {
            // Beside an origin and an exit that count days, another number could be a day or a time in years.
            InputException.RefuseIf(
                rules.Exit?.EvaluateOperand(table).Kind == ColumnKind.Number
                && (when.ColumnNames.Any() || value[0] > PopulationJoin.OldestAge),
                Code.AmbiguousValue,
                $"{when} could count days, as ⟦Exit⟧ does, or years. Give times in years throughout: in place of ⟦Origin⟧ and ⟦Exit⟧, " +
                $"⟦Time⟧ '({rules.Exit?.Text} - {rules.Origin?.Text}) / {Words.Exact(rules.Options.YearLength)}', and likewise for " +
                    $"{when.Option}.");
            return value;
        }
        return (rules.Origin ?? rules.Year)?.EvaluateOperand(table) is { Kind: ColumnKind.Date } origin
            ? YearsBetween(origin, value)
            : throw new InputException(Code.MissingOption, $"{when} gives a date, so the date of time zero is needed too: give ⟦Origin⟧.");
    }

    private Operand YearsBetween(Operand from, Operand to)
    {
        double yearLength = rules.Options.YearLength;
        return new(Operators.Combine(from, to, ColumnKind.Number, (start, end) => (end - start) / yearLength));
    }
}
