using NetSurv.Data;

namespace NetSurv.IO;

internal sealed partial class ColumnTyper
{
    /// <summary>Numbers, unless every one of them spells a date as 20050322.</summary>
    private Column PlainNumbers()
    {
        static double Compact(double value) => value is >= 1850_01_01 and <= 2100_12_31 && double.IsInteger(value)
            ? DateText.Days((int)value / 10_000, (int)value / 100 % 100, (int)value % 100)
            : double.NaN;

        if (Array.Exists(cells, cell => !double.IsNaN(cell) && double.IsNaN(Compact(cell))) || Array.TrueForAll(cells, double.IsNaN))
            return new(name, ColumnKind.Number, cells);
        job.Note($"Column {Mention.Column(name)} is read as dates written yyyymmdd.");
        job.Dates.WasUsed |= job.Dates.Order == "ymd";
        foreach (ref double cell in cells.AsSpan())
            cell = Compact(cell);
        return new(name, ColumnKind.Date, cells);
    }

    private Column AsDates(DateParts?[] dates)
    {
        int word = FirstRow(t => dates[t] is null && !TypedText.IsMissingNumber(texts[t]));
        if (word >= 0 || parsed > 0)
            throw Stray(word >= 0 ? word : Array.FindIndex(cells, cell => !double.IsNaN(cell)), "dates");
        int shortYear = FirstRow(t => dates[t] is { HasShortYear: true });
        if (job.Dates.Century is null && shortYear >= 0)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"{Locate(shortYear)}: column {Mention.Column(name)} has {Quote(shortYear)}, a date without its century. " +
                "Save it with four-digit years; or give the order and century, as in ⟦DateFormat='dm20y'⟧ or md19y; " +
                $"or give ⟦TextColumns='{name}'⟧.");
        }

        string order = job.Dates.Order ?? OrderOfDayAndMonth(dates);
        job.Dates.WasUsed |= dates.Any(date => date?.Orders is { Length: > 1 } orders && orders.Contains(order));
        PartialDate?[] parts = [.. dates.Select(date => date is null ? null : InOrder(date, order))];
        TakePartialDates(parts);
        double[] days = [.. parts.Select(date => date?.Middle ?? double.NaN)];
        bool IsInvalid(int t) => dates[t] is not null && double.IsNaN(days[t]) && parts[t] is not { IsUnknownAltogether: true };
        int invalid = FirstRow(IsInvalid);
        if (invalid >= 0)
        {
            throw new InputException(
                Code.InvalidValue, $"{Locate(invalid)}: column {Mention.Column(name)} has {Quote(invalid)}, which is not a date" +
                (job.Dates.Order is null
                    ? ". Correct it."
                    : $" under ⟦DateFormat='{job.Options.DateFormat}'⟧. Correct the one or the other."));
        }
        if (dates.Any(date => date is { HasTime: true }))
            job.Note(StoredDates.TimeDropped(name));
        return new(name, ColumnKind.Date, Recode(t => days[t]));
    }

    private PartialDate? InOrder(DateParts date, string order) => date.Orders switch
    {
        [var only] => date.InOrder(only, job.Dates.Century ?? 0),
        var orders => orders.Contains(order) ? date.InOrder(order, job.Dates.Century ?? 0) : null,
    };

    /// <summary>Counts the dates with unknown parts, or refuses them.</summary>
    private void TakePartialDates(PartialDate?[] dates)
    {
        int first = FirstRow(t => dates[t] is { IsPartial: true } or { IsUnknownAltogether: true });
        if (first < 0)
            return;
        InputException.RefuseIf(
            !job.PartialDates.IsWanted,
            Code.PartialDates,
            $"{Locate(first)}: column {Mention.Column(name)} has {Quote(first)}, in which a part is unknown. {PartialDate.Advice}");
        job.PartialDates.Record(name, cells.Length, row => TextPool.IsText(cells[row]) ? dates[TextPool.PositionOf(cells[row])] : null);
    }

    /// <summary>A day above 12 anywhere in the column settles it.</summary>
    private string OrderOfDayAndMonth(DateParts?[] dates)
    {
        int FirstOpen(Func<int, int, bool> test) =>
            FirstRow(t => dates[t] is { Orders.Length: > 1, Values: [var a, var b, _] } && test(a, b));

        int dayFirst = FirstOpen((a, b) => a > 12 && b <= 12);
        int monthFirst = FirstOpen((a, b) => a <= 12 && b > 12);
        if (dayFirst >= 0 && monthFirst >= 0)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"{source.Name}: column {Mention.Column(name)} has the day first on {source.Place(dayFirst)} ({Quote(dayFirst)}) " +
                $"and the month first on {source.Place(monthFirst)} ({Quote(monthFirst)}). Use one order throughout.");
        }
        int open = FirstOpen((a, b) => a != b && a <= 12);
        if (dayFirst < 0 && monthFirst < 0 && open >= 0)
        {
            throw new InputException(
                Code.AmbiguousValue,
                $"{Locate(open)}: in column {Mention.Column(name)}, {Quote(open)} could have the day or the month first, " +
                "and no other row decides it. Give ⟦DateFormat='dmy'⟧ or ⟦DateFormat='mdy'⟧.");
        }
        return monthFirst >= 0 ? "mdy" : "dmy";
    }
}
