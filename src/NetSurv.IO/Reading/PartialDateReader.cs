using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>Gives days to the dates of one file whose day or month is unknown, and keeps count of them.</summary>
internal sealed class PartialDateReader(ReadJob job)
{
    /// <summary>For each column that had any, the most days by which each row's date may be off.</summary>
    private readonly Dictionary<string, byte[]> vagueness = new(StringComparer.OrdinalIgnoreCase);

    public bool IsWanted => job.Options.PartialDates == PartialDates.Middle;

    /// <summary>See <see cref="TableSource.Vagueness"/>.</summary>
    public Func<string, int, int>? Vagueness =>
        vagueness.Count == 0 ? null : (column, row) => vagueness.GetValueOrDefault(column)?[row] ?? 0;

    /// <summary>
    /// A column of numbers such as 20020215 or 15022002 as dates, if the options ask for that and every number is one. Delimited text
    /// has its whole dates typed already if the year comes first.
    /// </summary>
    public Column FromNumbers(Column column)
    {
        bool IsAsked(DateDigits digits) => digits.Order == job.Dates.Order || (IsWanted && digits == DateDigits.YearFirst);
        if (column.Kind != ColumnKind.Number)
            return column;
        if (DateDigits.All.FirstOrDefault(digits => IsAsked(digits) && digits.Spells(column.Values)) is not { } spelling)
            return column;
        PartialDate? DateOf(int row) => spelling.Read(column.Values[row]);
        bool IsReadable(PartialDate? date) =>
            date is { IsWhole: true } || (IsWanted && date is { IsPartial: true } or { IsUnknownAltogether: true });

        var rows = Enumerable.Range(0, column.Length);
        if (!rows.All(row => double.IsNaN(column.Values[row]) || IsReadable(DateOf(row))))
            return column;
        job.Dates.WasUsed |= job.Dates.Order == spelling.Order;
        job.Note($"Column {Mention.Column(column.Name)} is read as dates written {spelling.Pattern}.");
        Record(column.Name, column.Length, DateOf);
        return new(column.Name, ColumnKind.Date, [.. rows.Select(row => DateOf(row)?.Middle ?? double.NaN)]);
    }

    /// <summary>Notes a column's partial dates, if it has any.</summary>
    public void Record(string column, int rowCount, Func<int, PartialDate?> dateOf)
    {
        var days = new byte[rowCount];
        int unknown = 0;
        for (int row = 0; row < rowCount; row++)
        {
            var date = dateOf(row);
            days[row] = (byte)(date?.Vagueness ?? 0);
            unknown += date is { IsUnknownAltogether: true } ? 1 : 0;
        }
        if (unknown > 0)
        {
            job.Note(
                $"Column {Mention.Column(column)} has {Words.Count(unknown, "date")} with no known part, read as missing. " +
                "If that marks those who are still alive, they need the closing date of follow-up in its place.",
                isWarning: true);
        }

        int withoutDay = days.AsSpan().Count((byte)PartialDate.DaysOffInMonth);
        int withoutMonth = days.AsSpan().Count((byte)PartialDate.DaysOffInYear);
        if (withoutDay + withoutMonth == 0)
            return;
        vagueness[column] = days;
        List<string> counts = [];
        if (withoutDay > 0)
            counts.Add($"{Words.Count(withoutDay, "date")} without a day, placed on the 15th");
        if (withoutMonth > 0)
            counts.Add($"{Words.Count(withoutMonth, "date")} without a month, placed on 1 July");
        job.Note($"Column {Mention.Column(column)} has {string.Join(", and ", counts)}.");
    }
}
