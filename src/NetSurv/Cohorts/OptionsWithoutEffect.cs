using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Cohorts;

/// <summary>Notes on cohort options that were given but change nothing, since whoever gave one expected something of it.</summary>
internal static class OptionsWithoutEffect
{
    public static IEnumerable<Note> In(CohortRules rules, Table table)
    {
        var options = rules.Options;
        bool IsDate(Expression? value) => value?.EvaluateOperand(table).Kind == ColumnKind.Date;
        bool CountsFromDate() => rules.TimesOrDates().Any(IsDate);

        if (options is { DaysPerYear: not null, Time: not null, Rounded: not TimeUnit.Day } && !CountsFromDate() && !IsDate(rules.Birth))
        {
            yield return Note.Of(
                Code.OptionWithoutEffect,
                "⟦DaysPerYear⟧ turns dates into years, and has no effect on ⟦Time⟧, which must be in years already. " +
                    $"If it counts days, give ⟦Time='{rules.Time!.AsOperand}/{Words.Exact(options.YearLength)}'⟧.");
        }

        bool needsCalendar = options.Population is { HasYears: true } || rules.Birth is not null;
        bool originPlacesPeople = rules.Birth is not null || (needsCalendar && rules.Year is null);
        if (rules is { Origin: not null, Time: not null } && !originPlacesPeople && !CountsFromDate())
            yield return Note.Of(Code.OptionWithoutEffect, "⟦Origin⟧ has no effect, since ⟦Time⟧ is counted from time zero already.");

        bool YearIsOrigin() => rules.Origin is null && (rules.Birth is not null || CountsFromDate());

        if (rules.Year is not null && options.Population is { HasYears: false } && !YearIsOrigin())
            yield return Note.Of(Code.OptionWithoutEffect, "⟦Year⟧ has no effect, since the life table is the same for all years.");
    }
}
