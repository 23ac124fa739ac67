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
        var origin = rules.Origin!.NumbersOrDates(table);
        var exit = rules.Exit!.NumbersOrDates(table);

        if (origin.Kind != exit.Kind)
        {
            var (numbers, values) = origin.Kind == ColumnKind.Date ? (rules.Exit, exit) : (rules.Origin, origin);
            throw new InputException(
                Code.InvalidValue, $"{numbers} gives numbers, not dates. {DatesAsNumbers.Readings(numbers, values.Scan.Present.Min)}");
        }

        // Plain numbers could be days or years; only DaysPerYear says that they are days.
        if (origin.Kind == ColumnKind.Number && rules.Options.DaysPerYear is null)
        {
            throw new InputException(
                Code.InvalidValue,
                $"{rules.Origin} gives numbers, not dates. If both count days, add " +
                $"⟦DaysPerYear⟧ 365.25; if they are decimal years, use ⟦Time='{rules.Exit.AsOperand} - {rules.Origin.AsOperand}'⟧.");
        }
        return YearsBetween(new(origin), new(exit));
    }

    /// <summary>An expression that gives a time, or a date to be counted from the origin.</summary>
    public Operand Years(Expression when)
    {
        var value = when.EvaluateOperand(table);
        if (when.Expect(value.Column, allowDates: true).Kind == ColumnKind.Number)
        {
            RefuseIfItCouldCountDays(when, value);
            return value;
        }
        var origin = (rules.Origin ?? rules.Year)?.EvaluateOperand(table);
        InputException.RefuseIf(
            origin?.Kind != ColumnKind.Date,
            Code.MissingOption,
            $"{when} gives a date, so the date of time zero is needed too: give ⟦Origin⟧.");
        return YearsBetween(origin!.Value, value);
    }

    /// <summary>Beside an origin and an exit that count days, another number could be a day or a time in years.</summary>
    private void RefuseIfItCouldCountDays(Expression when, Operand value)
    {
        bool exitCountsDays = rules.Exit?.EvaluateOperand(table).Kind == ColumnKind.Number;
        bool isPlainlyYears = !when.ColumnNames.Any() && !(value[0] > PopulationJoin.OldestAge);
        if (!exitCountsDays || isPlainlyYears)
            return;
        string inYears = $"({rules.Exit!.AsOperand} - {rules.Origin!.AsOperand}) / {Words.Exact(rules.Options.YearLength)}";
        throw new InputException(
            Code.AmbiguousValue,
            $"{when} could count days, as ⟦Exit⟧ does, or years. Give times in years throughout: in place of ⟦Origin⟧ and ⟦Exit⟧, " +
                $"⟦Time='{inYears}'⟧, and likewise for {when.Option}.");
    }

    private Operand YearsBetween(Operand from, Operand to)
    {
        double yearLength = rules.Options.YearLength;
        return new(Operators.Combine(from, to, ColumnKind.Number, (start, end) => (end - start) / yearLength));
    }
}
